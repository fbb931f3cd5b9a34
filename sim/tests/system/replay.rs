//! The bytes that a released command sent, played into today's gateware.

use chainlight::testing::{self, Cancelled, Channel, StoreOptions, VirtualWire, display_file};
use chainlight_sim::{
    board::{Board, VirtualBoard},
    panel::{Corner, Parameter},
};
use chainlight_spec::{display::Display, protocol::ReplyDecoder};
use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

fn stored(name: &str, extension: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../host/tests/stored/protocol-1");
    folder.join(name).with_extension(extension)
}

/// Sends a packet, and waits for its reply.
fn exchange(board: &mut Board, mut packet: &[u8]) {
    let deadline = board.now() + Duration::from_millis(100);
    let mut decoder = ReplyDecoder::default();
    let mut byte = [0];
    while board.now() < deadline {
        packet = &packet[board.write(packet)..];
        let until = board.now() + Duration::from_micros(50);
        if board.read(&mut byte, until) == 1 && decoder.push(byte[0]).is_some() {
            return;
        }
    }
    panic!("the board does not answer");
}

/// A board that has been sent the recording `name`, after `prepare`.
fn replayed(name: &str, prepare: impl FnOnce(&Display, &mut Board)) -> (Display, VirtualWire) {
    let display = display_file::load(&stored(name, "toml"), &[])
        .unwrap()
        .display;
    let wire = testing::power_on(&display);
    let mut board = wire.board();
    prepare(&display, &mut board);
    let recording = fs::read_to_string(stored(name, "txt")).unwrap();
    for line in recording.lines().filter(|line| !line.starts_with('#')) {
        if let Some(baud) = line.strip_prefix("baud ") {
            board.run(Duration::from_micros(20));
            board.set_baud(baud.parse().unwrap());
        } else {
            let byte = |at| u8::from_str_radix(&line[at..at + 2], 16).unwrap();
            exchange(
                &mut board,
                &(0..line.len()).step_by(2).map(byte).collect::<Vec<_>>(),
            );
        }
    }
    drop(board);
    (display, wire)
}

#[test]
fn what_the_first_release_sent_still_gives_its_picture() {
    assert_gives_its_picture(|_, _| (), 0);
}

#[test]
fn it_does_so_on_a_board_that_plays_a_stored_show() {
    let play = |display: &Display, board: &mut Board| {
        let frames = (0..2).map(|seed| testing::noise(display, seed)).collect();
        let clip = testing::clip(frames, Duration::from_millis(50));
        let show = testing::encode_show(display, clip, StoreOptions::default()).unwrap();
        board.flash.program(&show.boards[0].image(&[]));
        board.run(Duration::from_millis(10));
    };
    assert_gives_its_picture(play, 1);
}

/// The board shows `own_frames` after `prepare`, before the recording takes over.
fn assert_gives_its_picture(prepare: impl Fn(&Display, &mut Board), own_frames: u32) {
    // With the light of white in each recorded slot table.
    for (name, white) in [("hub75", 0.966), ("parallel16", 0.994), ("diag8", 0.996)] {
        let (display, wire) = replayed(name, &prepare);
        let exposure = wire.board().expose(Duration::from_millis(20));
        let seen = exposure.to_rgb(&display.map, white);
        let wanted = image::open(stored(name, "png")).unwrap().into_rgb8();
        // The exposure is no whole number of periods.
        let is_near = |(seen, wanted): (&u8, &u8)| seen.abs_diff(*wanted) <= 3;
        assert_eq!(seen.len(), wanted.len());
        assert!(
            seen.iter().zip(wanted.iter()).all(is_near),
            "{name}: {seen:?}"
        );
        assert_eq!(wire.board().panel.violations(), [], "{name}");

        let status = Channel::new(Box::new(wire), Cancelled::default())
            .status()
            .unwrap();
        assert_eq!(
            (status.frames, status.crc_errors, status.resends),
            (3 + own_frames, 0, 0),
            "{name}"
        );
    }
}

#[test]
fn the_slowest_corner_finds_the_short_row_gap_of_the_first_release() {
    let (_, wire) = replayed("hub75", |_, board| board.panel.set_corner(Corner::Slowest));
    let board = wire.board();
    assert_eq!(
        board.panel.violations()[0].parameter,
        Parameter::RowChangeWhileLit
    );
}
