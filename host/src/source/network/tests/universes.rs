//! sACN and Art-Net.

use super::{Protocol::*, *};
use artnet_protocol::ArtCommand;

const ART_SYNC: &[u8] = b"Art-Net\0\x00\x52\x00\x0e\0\0";
const ART_POLL: &[u8] = b"Art-Net\0\x00\x20\x00\x0e\0\0";

fn sacn_sync(sequence: u8, address: u8) -> Vec<u8> {
    [&sacn_root(1, 8, 1)[..], &[sequence, 0, address, 0, 0]].concat()
}

/// Sends Art-Net to three universes of one pixel, and gives the first channel of each after every
/// packet that ends a frame.
fn frames_of(harness: &mut ReceiverHarness, universes: &[u16], code: u8) -> Vec<[u8; 3]> {
    let frames = universes
        .iter()
        .filter_map(|&universe| harness.send(Artnet, &artnet(universe, 0, &[code; 3])));
    let frames: Vec<_> = frames.map(|rgb| [rgb[0], rgb[3], rgb[6]]).collect();
    assert_eq!(harness.wait(25), None);
    frames
}

#[test]
fn pixel_171_keeps_its_colour_with_510_and_with_512_channels() {
    let frame = noise(3 * 400);
    for size in [510, 512] {
        for (protocol, packet, first) in [
            (Sacn, sacn as fn(u16, u8, &[u8]) -> Vec<u8>, 1),
            (Artnet, artnet, 0),
        ] {
            let mut harness = ReceiverHarness::new(400, size);
            let shown = (first..).zip(frame.chunks(size)).map(|(universe, data)| {
                let padded = [data, &vec![0xEE; 512 - data.len()]].concat();
                harness.send(protocol, &packet(universe, 1, &padded))
            });
            assert_eq!(
                Vec::from_iter(shown),
                [None, None, Some(frame.clone())],
                "{protocol} {size}"
            );
        }
    }
}

#[test]
fn start_code_dd_between_black_frames_gives_no_flash() {
    let mut harness = ReceiverHarness::new(1, 510);
    harness.send(Sacn, &sacn(1, 0, &[0; 3]));
    assert_eq!(
        harness.offer(Sacn, &with(sacn(1, 1, &[100; 3]), &[(125, 0xDD)])),
        Err(NotLevels)
    );
    assert_eq!(harness.wait(1000), None);
    assert_eq!(harness.send(Sacn, &sacn(1, 2, &[0; 3])).unwrap(), [0; 3]);
}

#[test]
fn a_sequence_step_from_minus_19_to_0_is_dropped_for_that_universe_alone() {
    for (next, is_taken) in [
        (5, false),
        (4, false),
        (242, false),
        (241, true),
        (6, true),
        (100, true),
    ] {
        let mut harness = ReceiverHarness::new(2, 3);
        harness.send(Sacn, &sacn(1, 5, &[1; 3]));
        harness.send(Sacn, &sacn(2, 4, &[1; 3]));
        assert_eq!(
            harness.offer(Sacn, &sacn(1, next, &[2; 3])).is_ok(),
            is_taken,
            "{next}"
        );
    }
    let mut harness = ReceiverHarness::new(1, 510);
    let taken = [9, 8, 9, 0, 3]
        .map(|sequence| harness.offer(Artnet, &artnet(0, sequence, &[1; 4])).is_ok());
    assert_eq!(taken, [true, false, true, true, true]);
}

#[test]
fn a_source_that_terminates_all_its_universes_lets_go_at_once() {
    let mut harness = ReceiverHarness::new(2, 3);
    harness.send(Sacn, &sacn(1, 0, &[1; 3]));
    harness.send(Sacn, &sacn(2, 0, &[1; 3]));
    for (universe, is_owned) in [(1, true), (2, false), (2, false)] {
        assert_eq!(
            harness.send(Sacn, &with(sacn(universe, 1, &[9; 3]), &[(112, 0x40)])),
            None
        );
        assert_eq!(harness.receiver.owner().is_some(), is_owned);
    }
    let weaker = with(sacn(1, 0, &[2; 3]), &[(22, 9), (108, 1)]);
    assert_eq!(
        (harness.send(Sacn, &weaker), harness.wait(200)),
        (None, Some(vec![2, 2, 2, 0, 0, 0]))
    );
}

#[test]
fn sacn_waits_for_sync_from_the_first_sync_packet_on() {
    let data = |number, options| with(sacn(1, number, &[number; 3]), &[(110, 77), (112, options)]);
    let mut harness = ReceiverHarness::new(1, 510);
    assert_eq!(harness.offer(Sacn, &data(1, 0)), Ok(Response::Follow(77)));
    assert_eq!(harness.send(Sacn, &sacn_sync(1, 77)).unwrap(), [1; 3]);
    assert_eq!(
        (harness.send(Sacn, &data(2, 0)), harness.wait(2000)),
        (None, None)
    );
    assert_eq!(harness.offer(Sacn, &sacn_sync(2, 78)), Err(OutOfRange));
    assert_eq!(harness.send(Sacn, &sacn_sync(2, 77)).unwrap(), [2; 3]);
    assert_eq!(harness.receiver.frames, 2);

    // The sync packets stop. Only the force-sync option lets the levels through then.
    for number in 3..6 {
        assert_eq!(
            (harness.send(Sacn, &data(number, 0)), harness.wait(2000)),
            (None, None)
        );
    }
    assert_eq!(harness.send(Sacn, &data(6, 0x20)).unwrap(), [6; 3]);
}

#[test]
fn artsync_holds_frames_until_four_seconds_pass_without_one() {
    let mut harness = ReceiverHarness::new(1, 510);
    harness.send(Artnet, &artnet(0, 0, &[1; 4]));
    harness.send(Artnet, ART_SYNC);
    assert_eq!(harness.send(Artnet, &artnet(0, 0, &[2; 4])), None);
    assert_eq!(harness.send(Artnet, ART_SYNC).unwrap(), [2; 3]);
    for (ms, wanted) in [(2000, None), (1999, None), (1, Some(vec![3; 3]))] {
        harness.wait(ms);
        assert_eq!(harness.send(Artnet, &artnet(0, 0, &[3; 4])), wanted);
    }
}

#[test]
fn a_receiver_that_joins_in_mid_frame_or_loses_a_packet_gets_back_in_step() {
    let mut harness = ReceiverHarness::new(3, 3);
    assert_eq!(frames_of(&mut harness, &[1, 2], 1), [[0; 3]; 0]);
    assert_eq!(frames_of(&mut harness, &[0, 1, 2], 2), [[2; 3]]);
    assert_eq!(frames_of(&mut harness, &[0, 1], 3), [[0; 3]; 0]);
    assert_eq!(frames_of(&mut harness, &[0, 1, 2], 4), [[3, 3, 2], [4; 3]]);
    assert_eq!(frames_of(&mut harness, &[2, 1, 0], 5), [[5; 3]]);
}

#[test]
fn a_sender_that_leaves_a_universe_out_is_soon_not_waited_for() {
    let mut harness = ReceiverHarness::new(3, 3);
    let shown = [1, 2, 3, 4].map(|code| frames_of(&mut harness, &[0, 1], code));
    assert_eq!(
        shown,
        [
            vec![],
            vec![[1, 1, 0]],
            vec![[2, 2, 0], [3, 3, 0]],
            vec![[4, 4, 0]]
        ]
    );
}

#[test]
fn a_poll_is_answered_with_every_universe_and_not_too_often() {
    let mut harness = ReceiverHarness::new(1, 510);
    let answers = [0, 99, 1].map(|ms| {
        harness.wait(ms);
        harness.offer(Artnet, ART_POLL) == Ok(Response::Announce)
    });
    assert_eq!(answers, [true, false, true]);

    let span = Span {
        first: 0x12E,
        size: 510,
        channels: 510 * 7,
    };
    let replies = crate::source::network::artnet::poll_replies(span, [127, 0, 0, 1].into(), false);
    let ports = replies.iter().map(|bytes| {
        assert!(matches!(
            ArtCommand::from_buffer(bytes),
            Ok(ArtCommand::PollReply(_))
        ));
        assert_eq!(bytes[10..16], [127, 0, 0, 1, 0x36, 0x19]);
        assert_eq!(bytes[173], 1, "xLights reads only the first port");
        u16::from_be_bytes([bytes[18], bytes[19] << 4 | bytes[190]])
    });
    assert_eq!(Vec::from_iter(ports), Vec::from_iter(0x12E..0x135));
}

#[test]
fn one_counter_for_all_universes_is_in_order_however_many_there_are() {
    for (sent, taken) in (230..=260).flat_map(|sent| [(sent, sent), (sent, 2)]) {
        // LedFx's counter passes through 0, and others leave it out.
        for least in [0, 1] {
            let mut harness = ReceiverHarness::new(taken, 3);
            let mut numbers = (least..=u8::MAX).cycle();
            for code in 1..=3 {
                for universe in 0..sent as u16 {
                    let outcome = harness.offer(
                        Artnet,
                        &artnet(universe, numbers.next().unwrap(), &[code; 3]),
                    );
                    assert_ne!(outcome, Err(OutOfOrder), "{universe} of {sent}");
                }
                assert_eq!(harness.wait(25), Some(vec![code; 3 * taken]), "{sent}");
            }
        }
    }
}

#[test]
fn a_late_packet_of_art_net_is_still_dropped_with_either_kind_of_counter() {
    for (numbers, late) in [([1, 1, 2, 2], 1), ([1, 2, 3, 4], 1)] {
        let mut harness = ReceiverHarness::new(2, 3);
        for (universe, number) in [0, 1, 0, 1].into_iter().zip(numbers) {
            harness.send(Artnet, &artnet(universe, number, &[1; 3]));
        }
        assert_eq!(
            harness.offer(Artnet, &artnet(0, late, &[2; 3])),
            Err(OutOfOrder)
        );
    }
}
