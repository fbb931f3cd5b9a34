//! What the board does with a host that is early, wrong or badly heard.

use super::{is_dark, speckle};
use chainlight::testing::{self, Device, LinkOptions, Rig, SMALL_HUB75, SMALL_STATIC};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::{
    plan::Plan,
    protocol::{Command, Header, Show, encode_packet},
};
use std::time::Duration;

const FLIP: Command = Command::Show(Show {
    flip: true,
    bank: false,
    restart: false,
});

/// Every position of [`SMALL_STATIC`].
const FILL_WHITE: Command = Command::Fill {
    cell: 0,
    phase: 0,
    columns: 32,
    rgb: [255; 3],
};

/// Puts bytes on the wire behind the device's back, and lets the board act on them.
fn inject(rig: &Rig, bytes: &[u8]) {
    let mut board = rig.board();
    assert_eq!(board.write(bytes), bytes.len());
    board.run(rig.period() * 4 + Duration::from_micros(100));
}

fn packet(commands: &[Command]) -> Vec<u8> {
    encode_packet(Header::Tagged(100), &Command::body(commands))
}

#[test]
fn the_board_is_dark_from_power_on_until_a_configuration_and_a_whole_frame() {
    let display = testing::display(SMALL_STATIC, "");
    let wire = testing::power_on(&display);
    wire.board().panel.record(true);
    wire.board().run(Duration::from_millis(2));
    let plan = Plan::new(&display).unwrap();
    let mut rig = Rig::connect(wire, display, plan);
    let has_lit = |rig: &Rig| rig.board().panel.recording().peak_groups() > 0;
    assert!(!has_lit(&rig), "lit by power-on or the greeting");

    inject(&rig, &packet(&[FLIP]));
    assert!(!has_lit(&rig), "lit with no configuration");
    rig.device.load().unwrap();
    inject(&rig, &[]);
    assert!(!has_lit(&rig), "lit with no frame");
    inject(&rig, &packet(&[FILL_WHITE]));
    assert!(!has_lit(&rig), "lit before the frame's end");
    inject(&rig, &packet(&[FLIP]));
    assert!(has_lit(&rig));
    // What the chips held at power-on never shows.
    let first = rig.exposures().remove(0);
    assert!(rig.picture(&first).rgb.iter().all(|&code| code == 255));
    assert_eq!(rig.violations(), []);
}

#[test]
fn a_packet_with_a_bad_crc_changes_nothing() {
    let mut rig = Rig::new(testing::display(SMALL_STATIC, ""));
    let [back, front] = [1, 2].map(|seed| speckle(&rig, seed));
    rig.show(&back);
    rig.show(&front);
    let before = rig.device.channel.status().unwrap();

    let good = packet(&[FILL_WHITE, FLIP, Command::Stop]);
    for place in 0..good.len() - 1 {
        let mut bad = good.clone();
        // A zero would make it two packets.
        bad[place] ^= if bad[place] == 0x10 { 0x01 } else { 0x10 };
        inject(&rig, &bad);
    }
    let mut wanted = before;
    wanted.crc_errors += good.len() as u16 - 1;
    assert_eq!(rig.device.channel.status().unwrap(), wanted);
    // The device sends no pixels for these, so both buffers are as they were.
    for frame in [front, back] {
        let exposure = rig.show(&frame);
        assert_eq!(rig.picture(&exposure), frame);
    }

    inject(&rig, &good);
    assert!(is_dark(&rig.board().expose(rig.period())));
}

#[test]
fn a_packet_spoilt_by_noise_is_sent_again() {
    let mut rig = Rig::new(testing::display(SMALL_STATIC, "panel.width=128"));
    rig.device.load().unwrap();
    inject(&rig, &[0x55; 3]);
    let frame = speckle(&rig, 1);
    let exposure = rig.show(&frame);
    assert_eq!(rig.picture(&exposure), frame);
    let status = rig.device.channel.status().unwrap();
    assert!(status.crc_errors == 1 && status.resends > 0, "{status:?}");
}

#[test]
fn a_board_that_was_reset_goes_dark_and_is_reported() {
    let mut rig = Rig::new(testing::display(SMALL_STATIC, ""));
    rig.show(&speckle(&rig, 1));
    for locked in [false, true] {
        rig.board().set_locked(locked);
        inject(&rig, &[]);
    }
    assert!(is_dark(&rig.board().expose(rig.period())));
    assert!(!rig.device.channel.greet().unwrap().configured);
    let sent = rig.device.show(&speckle(&rig, 2));
    let error = sent.and_then(|()| rig.device.channel.drain()).unwrap_err();
    assert!(error.to_string().contains("was reset"), "{error}");
}

#[test]
fn a_bitstream_for_another_layout_or_clock_is_told_to_reflash() {
    let wire = testing::power_on(&testing::display(SMALL_STATIC, ""));
    for (text, overrides, needs) in [
        (SMALL_HUB75, "", "hub75 at 49.5 MHz"),
        (SMALL_STATIC, "board.clock_mhz=48", "parallel16 at 48 MHz"),
    ] {
        let display = testing::display(text, overrides);
        let plan = Plan::new(&display).unwrap();
        let device = Device::connect(
            Box::new(wire.clone()),
            display,
            plan,
            LinkOptions::default(),
        );
        let message = device.err().unwrap().to_string();
        for part in ["for layout parallel16 at 49.5", needs, "chainlight flash"] {
            assert!(message.contains(part), "{message}");
        }
    }
}

#[test]
fn the_manuals_packet_gets_the_manuals_reply() {
    let manual = include_str!("../../../docs/protocol.md");
    let example = manual.split_once("### An example").unwrap().1;
    let mut lines = example.split("```text\n").skip(1).map(|block| {
        let digits = block.lines().next().unwrap().split(' ');
        digits
            .map(|byte| u8::from_str_radix(byte, 16).unwrap())
            .collect::<Vec<_>>()
    });
    let (sent, wanted) = lines.next().zip(lines.next()).unwrap();
    let read = Command::body(&[Command::Read { first: 0, count: 2 }]);
    assert_eq!(sent, encode_packet(Header::Sequenced(5), &read));

    let wire = testing::power_on(&testing::display(SMALL_HUB75, ""));
    let exchange = |packet: &[u8]| {
        let mut board = wire.board();
        assert_eq!(board.write(packet), packet.len());
        board.run(Duration::from_millis(1));
        let mut reply = vec![0; 64];
        let length = board.read(&mut reply, Duration::ZERO);
        reply.truncate(length);
        reply
    };
    exchange(&packet(&[Command::Open]));
    for number in 0..5 {
        exchange(&encode_packet(Header::Sequenced(number), &read));
    }
    assert_eq!(exchange(&sent), wanted);
}
