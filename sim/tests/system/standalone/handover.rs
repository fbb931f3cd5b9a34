//! A host that comes to a board with a show, and goes again.

use super::{FRAME_TIME, MS, NO_FRAMES, Sign, image, is_in_order, small, speckles};
use chainlight::testing::{Frame, Screen, ShowState, Wire};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::protocol::{Command, Header, Show, encode_packet};
use std::time::Duration;

/// The show has the first four of the frames, and a host sends the last two.
fn signs(keys: &str) -> (Vec<Frame>, [Sign; 2]) {
    let display = small(keys);
    let frames = speckles(&display, 6);
    let image = image(&display, &frames[..4], FRAME_TIME);
    (frames, Sign::both(&display, &image))
}

/// Lets time pass until the Verilog's flash is being read, and then `more`.
fn run_into_a_packet(sign: &Sign, more: Duration) {
    if let Some(wire) = &sign.verilog {
        let mut board = wire.board();
        while !board.outputs().flash().select {
            board.run(Duration::from_nanos(100));
        }
    }
    sign.wire.board().run(more);
}

#[test]
fn status_and_a_trial_of_the_baud_rate_leave_the_show_playing() {
    let (frames, signs) = signs("");
    for sign in signs {
        let mut seen = sign.frames_in(&frames, FRAME_TIME);
        for step in 0..6 {
            run_into_a_packet(&sign, step * Duration::from_micros(9));
            let show = sign.stored_show();
            assert_eq!((show.state, show.damaged), (ShowState::Playing, false));
            assert_eq!(show.header.unwrap().frames, 4);
            let mut channel = sign.channel();
            let core_hz = channel.identify().unwrap().core_hz;
            let rate = channel.fastest_clean_rate(core_hz, u32::MAX).unwrap();
            assert_eq!(rate, Some(12_000_000));
            let status = channel.status().unwrap();
            assert_eq!((status.crc_errors, status.overflows), (0, 0));
            seen.extend(sign.frames_in(&frames, FRAME_TIME));
        }
        assert!(seen.len() > 12 && is_in_order(&seen, 4), "{seen:?}");
        assert_ne!(sign.error_led(), Some(true));
    }
}

#[test]
fn a_byte_at_12_mbaud_is_not_lost_wherever_it_interrupts_a_stored_packet() {
    let display = small("");
    let frames = speckles(&display, 4);
    // The frames follow each other at once, so the flash is nearly always being read.
    let sign = Sign::verilog(&display, &image(&display, &frames, MS / 2));
    let mut channel = sign.channel();
    let core_hz = channel.identify().unwrap().core_hz;
    channel.raise_rate(core_hz, u32::MAX).unwrap();
    let before = channel.traffic().bytes;
    for step in 0..300 {
        run_into_a_packet(&sign, step * Duration::from_nanos(61));
        assert_eq!(channel.status().unwrap().crc_errors, 0);
    }
    // No request had to be sent twice.
    assert_eq!(channel.traffic().bytes - before, 300 * 14);
    sign.frames_in(&frames, MS);
    assert!(!sign.stored_show().damaged);
}

#[test]
fn a_host_takes_over_at_any_moment_with_no_wrong_frame() {
    for step in 0..8 {
        let (frames, signs) = signs("");
        for sign in signs {
            sign.wire.board().run(step * Duration::from_micros(730));
            let mut device = sign.connect();
            let mut seen = sign.frames_in(&frames, 2 * FRAME_TIME);
            assert!(seen.len() <= 3 && is_in_order(&seen, 4), "{seen:?}");
            assert_eq!(sign.lit_frame(&frames), seen.last().copied());
            for frame in &frames[4..] {
                device.show(frame).unwrap();
                device.idle(device.now() + FRAME_TIME).unwrap();
            }
            seen = sign.frames_in(&frames, 2 * FRAME_TIME);
            assert_eq!((seen, sign.lit_frame(&frames)), (vec![4, 5], Some(5)));
            assert_eq!(sign.stored_show().state, ShowState::Stopped);
        }
    }
}

#[test]
fn a_host_that_never_opens_the_link_takes_over_too() {
    let write = |address| Command::Write {
        address,
        words: &[0],
    };
    let fill = Command::Fill {
        cell: 0,
        phase: 0,
        columns: 9,
        rgb: [255; 3],
    };
    for command in [
        write(16),
        write(0x0800),
        fill,
        Command::Show(Show::default()),
    ] {
        let (frames, signs) = signs("");
        for mut sign in signs {
            sign.run(FRAME_TIME);
            let packet = encode_packet(Header::Tagged(0), &Command::body(&[command]));
            sign.wire.write(&packet).unwrap();
            sign.frames_in(&frames, FRAME_TIME);
            assert_eq!(
                sign.frames_in(&frames, 2 * FRAME_TIME),
                NO_FRAMES,
                "{command:?}"
            );
        }
    }
}

#[test]
fn half_a_packet_from_a_host_holds_the_show_up_only_for_a_moment() {
    let (frames, signs) = signs("");
    for mut sign in signs {
        let mut seen = sign.frames_in(&frames, FRAME_TIME);
        run_into_a_packet(&sign, Duration::ZERO);
        sign.wire.write(&[9, 1, 2]).unwrap();
        seen.extend(sign.frames_in(&frames, 5 * FRAME_TIME));
        assert!(seen.len() == 6 && is_in_order(&seen, 4), "{seen:?}");
    }
}

#[test]
fn the_show_comes_back_when_the_host_has_gone_and_gives_way_to_it_again() {
    let (frames, signs) = signs("board.timeout_ms=50");
    for mut sign in signs {
        // The show's own waits do not time out.
        assert_eq!(sign.frames_in(&frames, 16 * FRAME_TIME).len(), 16);
        let mut device = sign.connect();
        device.recovery.patience = Duration::from_secs(1);
        device.show(&frames[5]).unwrap();
        device.show(&frames[4]).unwrap();
        device.idle(device.now() + 70 * MS).unwrap();
        assert_eq!(sign.frames_in(&frames, Duration::ZERO).last(), Some(&4));

        // It goes in the middle of a packet.
        device.flush().unwrap();
        sign.wire.write(&[9, 1, 2]).unwrap();
        let seen = sign.frames_in(&frames, 85 * MS);
        assert!(
            seen.len() > 4 && seen[0] == 0 && is_in_order(&seen, 4),
            "{seen:?}"
        );

        // It knows nothing of the show, and takes this frame to be in the back buffer still.
        device.show(&frames[5]).unwrap();
        device.idle(device.now() + 2 * FRAME_TIME).unwrap();
        assert_eq!(sign.frames_in(&frames, Duration::ZERO).last(), Some(&5));
        assert_eq!(sign.lit_frame(&frames), Some(5));
    }
}

#[test]
fn off_stays_off_until_the_power_is_cut() {
    let (frames, signs) = signs("board.timeout_ms=20");
    for sign in signs {
        sign.run(FRAME_TIME);
        let mut channel = sign.channel();
        channel.identify().unwrap();
        channel.stop().unwrap();
        sign.run(FRAME_TIME);
        drop(sign.connect());
        assert_eq!(sign.frames_in(&frames, 50 * MS), NO_FRAMES);
        assert_eq!(sign.lit_frame(&frames), None);
        assert_eq!(sign.stored_show().state, ShowState::Stopped);

        if let Some(wire) = &sign.verilog {
            wire.board().unplug(Duration::ZERO);
            assert!(wire.board().replug());
            assert_eq!(sign.frames_in(&frames, 2 * FRAME_TIME), [0, 1]);
        }
    }
}
