//! The Verilog's decoder against the encoder and the model, and under bytes that no encoder makes.

use super::{speckle, tap::Tap, works};
use chainlight::testing::{self, Rig, SMALL_HUB75, SMALL_STATIC, Screen};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::protocol::{CommandHeader, Op};
use chainlight_spec::{
    plan::Plan,
    protocol::{
        Command, FIFO_BYTES, Header, Register, ReplyDecoder, Show,
        compression::{self, Coding, Outputs},
        encode_packet,
    },
};
use fastrand::Rng;
use std::time::Duration;

const MS: Duration = Duration::from_millis(1);

/// Eight linear planes give each code a light of its own, and plain ones repeat soon.
fn loaded(text: &str, overrides: &str) -> Rig {
    let overrides = format!("timing.planes=8 color.curve=linear {overrides}");
    let display = testing::display(text, &overrides);
    let plan = Plan::plain(&display);
    let mut rig = Rig::connect(testing::power_on(&display), display, plan);
    rig.device.load().unwrap();
    rig
}

/// Runs `body` on a black back buffer, and gives the light of the result.
fn light_of(rig: &mut Rig, body: &[u8]) -> Vec<f64> {
    let map = rig.display.pin_map();
    let clear = Command::Fill {
        cell: 0,
        phase: 0,
        columns: (map.rows * map.positions) as u16,
        rgb: [0; 3],
    };
    let flip = Command::Show(Show {
        flip: true,
        ..Show::default()
    });
    for body in [&Command::body(&[clear])[..], body, &Command::body(&[flip])] {
        rig.device.channel.send(body, 2 * MS, "a test").unwrap();
    }
    rig.exposures().pop().unwrap().light
}

#[test]
fn the_verilog_writes_what_the_model_decodes_from_the_encoder_or_from_any_bytes() {
    for (text, overrides) in [
        (SMALL_STATIC, ""),
        (SMALL_HUB75, ""),
        (SMALL_HUB75, "panel.lanes=2 panel.color_wiring=interleaved"),
    ] {
        let mut rig = loaded(text, overrides);
        let (map, plan) = (rig.display.pin_map().into_owned(), rig.plan.clone());
        let lanes = map.lanes;
        for seed in 0..24 {
            let random = &mut Rng::with_seed(seed);
            let first = random.usize(..map.positions / 2);
            let columns = map.positions * map.rows - first;
            let (cell, phase) = (
                (first * plan.planes) as u16,
                (first % plan.selects.phases.len()) as u8,
            );
            let table = |column: usize, lane: usize| plan.selects.table(first + column, lane);
            let mut data = vec![0; random.usize(3..columns * lanes)];
            data.fill_with(|| random.u8(..) & random.u8(..));
            if seed % 2 == 0 {
                let coding = Coding::from_bytes([data[0], data[1], data[2] & !0b1_1100]);
                let tables =
                    &Vec::from_iter((0..columns * lanes).map(|at| table(at / lanes, at % lanes)));
                let picture = testing::footage(&rig.display, seed as usize, 3.0);
                let codes = &Vec::from_iter(picture.rgb.into_iter().cycle().take(tables.len()));
                let outputs = Outputs {
                    lanes,
                    codes,
                    tables,
                };
                data = compression::encode(coding, outputs, FIFO_BYTES / 2).0;
            }
            let model = compression::decode(&data, lanes, columns, table);
            let raw = Command::body(&[Command::Pixels {
                cell,
                phase,
                columns: (model.codes.len() / lanes) as u16,
                codes: &model.codes,
            }]);
            // A command behind it shows that the decoder took its own bytes and no more.
            let whole = model.codes.len() == columns * lanes;
            assert!(whole || seed % 2 == 1);
            let next = Command::body(&[Command::Fill {
                cell: 0,
                phase: 0,
                columns: 1,
                rgb: [200; 3],
            }]);
            let next = if whole { &next[..] } else { &[] };
            let header = CommandHeader::new(Op::Compressed, phase, cell, columns as u16).to_bytes();
            let seen = light_of(&mut rig, &[&header, &data[..model.bytes], next].concat());
            let wanted = light_of(&mut rig, &[&raw, next].concat());
            let wrong = (0..seen.len()).find(|&at| (seen[at] - wanted[at]).abs() > 1e-4);
            assert_eq!(
                wrong.map(|at| (at, seen[at], wanted[at])),
                None,
                "{overrides}, seed {seed}"
            );
        }
    }
}

/// Sends `packets` back to back, with no regard for the board, and gives the number that it answers in time.
fn flood(rig: &Rig, packets: &[Vec<u8>]) -> usize {
    let mut board = rig.board();
    let bytes = packets.concat();
    let mut rest = &bytes[..];
    let mut decoder = ReplyDecoder::default();
    let (mut buffer, mut replies) = ([0; 256], 0);
    // A packet runs once all of it has come, and may then take as long again.
    let longest = packets.iter().map(Vec::len).max().unwrap();
    let end = board.now() + Duration::from_secs(10 * (bytes.len() + longest) as u64) / 12_000_000;
    while replies < packets.len() && board.now() < end + MS / 10 {
        rest = &rest[board.write(rest)..];
        let until = board.now() + MS / 50;
        let count = board.read(&mut buffer, until);
        replies += buffer[..count]
            .iter()
            .filter_map(|&byte| decoder.push(byte))
            .count();
    }
    replies
}

#[test]
fn no_data_is_slower_to_decode_than_to_receive() {
    let random = &mut Rng::with_seed(1);
    let mut rig = loaded(SMALL_STATIC, "");
    for lanes in [1, 16] {
        for (register, value) in [(Register::LastLane, lanes - 1), (Register::Planes, 16)] {
            let write = Command::Write {
                address: register as u16,
                words: &[value],
            };
            rig.device
                .channel
                .send(&Command::body(&[write]), MS, "a test")
                .unwrap();
        }
        rig.device.channel.drain().unwrap();
        // Packets that nearly fill the FIFO overflow it if the decoder is 3 % slow. Short ones have the most
        // work that is not decoding. Zeros are the shortest words, and ones never end.
        for (length, count) in [(FIFO_BYTES - 128, 2), (12, 100)] {
            for byte in [Some(0), Some(0xFF), Some(0x55), None] {
                let mut packet = |_| {
                    let mut body = CommandHeader::new(Op::Compressed, 0, 0, u16::MAX)
                        .to_bytes()
                        .to_vec();
                    body.extend(
                        (0..length).map(|_| byte.unwrap_or_else(|| random.u8(..) & random.u8(..))),
                    );
                    if length < 100 {
                        body.truncate(random.usize(5..=body.len()));
                    }
                    encode_packet(Header::Tagged(100), &body)
                };
                let packets = Vec::from_iter((0..count).map(&mut packet));
                assert_eq!(
                    flood(&rig, &packets),
                    count,
                    "{lanes} lanes, {length} of {byte:?}"
                );
            }
        }
    }
    assert_eq!(rig.device.channel.status().unwrap().overflows, 0);
    let tap = Tap::connect(&mut rig);
    assert!(works(&mut rig) && tap.compressed_packets() > 0);
}

#[test]
fn a_frame_with_a_tolerance_takes_under_two_thirds_of_its_bytes() {
    let mut rig = loaded(SMALL_HUB75, "");
    let frame = speckle(&rig, 2);
    rig.device.tolerance = 2;
    let before = rig.device.bytes();
    rig.device.show_by(&frame, Some(Duration::ZERO)).unwrap();
    let exposure = rig.exposures().pop().unwrap();
    assert!(super::shows_speckle(&rig, &exposure, &frame));
    assert!(((rig.device.bytes() - before) as usize) < frame.rgb.len() * 2 / 3);
}
