//! DDP and OPC, which carry a frame as one run of bytes.

use super::{Protocol::*, *};

#[test]
fn ddp_shows_479_480_and_481_pixels_with_and_without_a_push() {
    for (pixels, pushes) in [479, 480, 481]
        .into_iter()
        .flat_map(|pixels| [(pixels, true), (pixels, false)])
    {
        let mut harness = ReceiverHarness::new(pixels, 510);
        let frame = noise(3 * pixels);
        let shown = (0..)
            .step_by(1440)
            .zip(frame.chunks(1440))
            .map(|(offset, data)| {
                let is_last = offset + data.len() == frame.len();
                harness.send(
                    Ddp,
                    &ddp(0x40 | u8::from(pushes && is_last), offset as u32, data),
                )
            });
        assert_eq!(shown.last().flatten(), Some(frame), "{pixels} {pushes}");
        harness.wait(200);
        assert_eq!(harness.receiver.frames, 1, "{pixels} {pushes}");
    }
}

#[test]
fn once_a_sender_has_pushed_only_a_push_shows_and_each_one_counts() {
    let mut harness = ReceiverHarness::new(2, 510);
    harness.send(Ddp, &ddp(0x41, 0, &[1; 6]));
    assert_eq!(
        (
            harness.send(Ddp, &ddp(0x40, 3, &[2; 3])),
            harness.wait(1000)
        ),
        (None, None)
    );
    for _ in 0..2 {
        assert_eq!(
            harness.send(Ddp, &ddp(0x41, 0, &[])).unwrap(),
            [1, 1, 1, 2, 2, 2]
        );
    }
    assert_eq!(harness.receiver.frames, 3);
}

#[test]
fn without_pushes_a_frame_ends_where_the_offset_goes_back() {
    let mut harness = ReceiverHarness::new(2, 510);
    harness.receiver.limit = 2;
    for (code, offset) in (1..).zip([0, 3, 0, 3, 0, 3]) {
        harness.offer(Ddp, &ddp(0x40, offset, &[code; 3])).unwrap();
    }
    assert_eq!(harness.wait(0).unwrap(), [3, 3, 3, 4, 4, 4]);
}

#[test]
fn a_timecode_is_skipped_and_every_name_for_rgb_is_taken() {
    let mut harness = ReceiverHarness::new(1, 510);
    for kind in [0x00, 0x01, 0x0B, 0x0D] {
        let packet = with(
            ddp(0x51, 0, &[9, 9, 9, 9, 1, 2, kind]),
            &[(2, kind), (9, 3)],
        );
        assert_eq!(harness.send(Ddp, &packet).unwrap(), [1, 2, kind]);
    }
}

#[test]
fn a_sender_that_stops_pushing_is_shown_as_its_data_comes_until_it_pushes_again() {
    let mut harness = ReceiverHarness::new(1, 510);
    harness.send(Ddp, &ddp(0x41, 0, &[1; 3]));
    let shown = (2..=40).filter_map(|code| {
        harness.wait(50);
        harness.send(Ddp, &ddp(0x40, 0, &[code; 3]))
    });
    assert_eq!(
        shown.map(|rgb| rgb[0]).collect::<Vec<_>>(),
        Vec::from_iter(32..=40)
    );
    harness.send(Ddp, &ddp(0x41, 0, &[]));
    assert_eq!(harness.send(Ddp, &ddp(0x40, 0, &[50; 3])), None);
    // A last frame that no push follows is shown too.
    assert_eq!(
        (harness.wait(1499), harness.wait(1)),
        (None, Some(vec![50; 3]))
    );
}

#[test]
fn channels_past_the_canvas_are_cut_off_and_counted() {
    let surplus = |sender: &str, sent| {
        Some(Surplus {
            sender: sender.into(),
            sent,
            shown: 6,
        })
    };
    let mut harness = ReceiverHarness::new(2, 510);
    assert_eq!(harness.send(Ddp, &ddp(0x41, 0, &[1; 6])).unwrap(), [1; 6]);
    assert_eq!(harness.receiver.surplus, None);
    for (offset, flags, shown) in [
        (0, 0x40, None),
        (4, 0x40, None),
        (8, 0x41, Some(vec![2; 6])),
    ] {
        assert_eq!(harness.send(Ddp, &ddp(flags, offset, &[2; 4])), shown);
    }
    assert_eq!(harness.receiver.surplus, surplus("DDP from 127.0.0.1", 12));

    let mut harness = ReceiverHarness::new(2, 510);
    assert_eq!(harness.send(Opc, &opc(0, &[3; 9])).unwrap(), [3; 6]);
    assert_eq!(harness.receiver.surplus, surplus("OPC from 127.0.0.1:9", 9));
}

#[test]
fn a_query_is_answered_and_takes_nothing() {
    let mut harness = ReceiverHarness::new(7, 510);
    for (id, path, wanted) in [
        (251, "/status/man", r#""chainlight""#),
        (250, "/config/ports/0/l", "7"),
    ] {
        let Ok(Response::Reply(reply)) = harness.offer(Ddp, &with(ddp(0x42, 0, &[]), &[(3, id)]))
        else {
            panic!("no reply")
        };
        assert_eq!(
            reply[..10],
            [0x45, 1, 0, id, 0, 0, 0, 0, 0, reply.len() as u8 - 10]
        );
        let body: serde_json::Value = serde_json::from_slice(&reply[10..]).unwrap();
        assert_eq!(body.pointer(path).unwrap().to_string(), wanted);
    }
    assert_eq!(harness.receiver.owner(), None);
}

#[test]
fn opc_messages_are_the_same_however_reads_split_and_join_them() {
    let messages = [
        opc(0, &noise(300)),
        opc(7, &[]),
        opc(1, &noise(65_535)),
        opc(1, &[5; 3]),
    ];
    for size in [1, 3, 5, 304, 1 << 20] {
        let mut splitter = Splitter::default();
        let mut found = Vec::new();
        for bytes in messages.concat().chunks(size) {
            splitter.push(bytes, |message| found.push(message.to_vec()));
        }
        assert!(
            found == messages && !splitter.is_inside_a_message(),
            "{size}"
        );
    }
}

#[test]
fn opc_keeps_the_pixels_that_it_leaves_out_and_frees_the_display_at_a_hang_up() {
    let mut harness = ReceiverHarness::new(2, 510);
    assert_eq!(harness.send(Opc, &opc(0, &[1; 9])).unwrap(), [1; 6]);
    assert_eq!(
        harness.send(Opc, &opc(1, &[2; 4])).unwrap(),
        [2, 2, 2, 1, 1, 1]
    );
    harness.receiver.hang_up(harness.from());
    assert_eq!(harness.send(Ddp, &ddp(0x41, 0, &[3; 6])).unwrap(), [3; 6]);
}

#[test]
fn a_sender_that_pushes_seldom_is_never_torn() {
    // The pause comes between its frames, between its packets, or before its push.
    for pauses in [[3500, 0, 0], [1100, 1200, 1200], [0, 0, 3500]] {
        let mut harness = ReceiverHarness::new(2, 510);
        harness.send(Ddp, &ddp(0x41, 0, &[0; 6]));
        let mut shown = Vec::new();
        for code in 1..=3 {
            let packets = [
                ddp(0x40, 0, &[code; 3]),
                ddp(0x40, 3, &[code; 3]),
                ddp(0x41, 0, &[]),
            ];
            for (pause, packet) in pauses.into_iter().zip(packets) {
                shown.extend(harness.wait(pause));
                shown.extend(harness.send(Ddp, &packet));
            }
        }
        shown.dedup();
        assert_eq!(shown, [[1; 6], [2; 6], [3; 6]], "{pauses:?}");
    }
}

#[test]
fn a_frame_is_dropped_only_if_it_was_never_taken() {
    for push in [0x40, 0x41] {
        let mut harness = ReceiverHarness::new(2, 510);
        let mut counts = Vec::new();
        for is_taken in [true, false, false, true, true] {
            for (flags, offset) in [(0x40, 0), (push, 3)] {
                harness.offer(Ddp, &ddp(flags, offset, &[1; 3])).unwrap();
                counts.push(harness.receiver.dropped);
                is_taken.then(|| harness.receiver.take());
            }
        }
        harness.wait(200);
        assert!(counts.is_sorted(), "{counts:?}");
        // With pushes, the third frame is taken while the fourth arrives.
        let dropped = if push == 0x41 { 1 } else { 2 };
        assert_eq!(
            (harness.receiver.frames, harness.receiver.dropped),
            (5, dropped)
        );
    }
}
