//! Packets are written out here from the specifications. `tests/cli` has senders by other authors.

mod datagrams;
mod universes;

use super::{Ignored::*, *};
use std::{net::SocketAddr, time::Duration};

/// A receiver for one row of pixels, and its clock.
struct ReceiverHarness {
    receiver: Receiver,
    now: Duration,
    /// The last byte of the sender's address.
    sender: u8,
}

impl ReceiverHarness {
    fn new(width: usize, size: usize) -> Self {
        let pixels = Pixels {
            width,
            height: 1,
            ..Pixels::default()
        };
        let span = |first| Span {
            first,
            size,
            channels: 3 * width,
        };
        Self {
            receiver: Receiver::new(pixels, span(1), span(0)),
            now: Duration::ZERO,
            sender: 1,
        }
    }

    fn from(&self) -> SocketAddr {
        ([127, 0, 0, self.sender], 9).into()
    }

    fn offer(&mut self, protocol: Protocol, bytes: &[u8]) -> Result<Response, Ignored> {
        self.receiver.packet(protocol, self.from(), bytes, self.now)
    }

    /// Sends a packet that must be taken, and gives the frame that is then ready.
    #[track_caller]
    fn send(&mut self, protocol: Protocol, bytes: &[u8]) -> Option<Vec<u8>> {
        self.offer(protocol, bytes).unwrap();
        self.receiver.take()
    }

    fn wait(&mut self, ms: u64) -> Option<Vec<u8>> {
        self.now += Duration::from_millis(ms);
        self.receiver.tick(self.now);
        self.receiver.take()
    }
}

fn noise(bytes: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(bytes as u64);
    (0..bytes).map(|_| random.u8(..)).collect()
}

fn ddp(flags: u8, offset: u32, data: &[u8]) -> Vec<u8> {
    [
        &[flags, 1, 0x0B, 1][..],
        &offset.to_be_bytes(),
        &(data.len() as u16).to_be_bytes(),
        data,
    ]
    .concat()
}

fn opc(channel: u8, data: &[u8]) -> Vec<u8> {
    [&[channel, 0][..], &(data.len() as u16).to_be_bytes(), data].concat()
}

fn artnet(universe: u16, sequence: u8, data: &[u8]) -> Vec<u8> {
    let head = &b"Art-Net\0\x00\x50\x00\x0e"[..];
    [
        head,
        &[sequence, 0],
        &universe.to_le_bytes(),
        &(data.len() as u16).to_be_bytes(),
        data,
    ]
    .concat()
}

fn sacn_root(source: u8, root: u8, framing: u8) -> Vec<u8> {
    [
        &b"\0\x10\0\0ASC-E1.17\0\0\0"[..],
        &[0x70, 0, 0, 0, 0, root],
        &[source; 16],
        &[0x70, 0, 0, 0, 0, framing],
    ]
    .concat()
}

/// From source 1 at priority 100, with no sync address and no options.
fn sacn(universe: u16, sequence: u8, data: &[u8]) -> Vec<u8> {
    let count = (data.len() as u16 + 1).to_be_bytes();
    let dmp = [0x70, 0, 2, 0xA1, 0, 0, 0, 1, count[0], count[1], 0];
    [
        &sacn_root(1, 4, 2)[..],
        b"desk\x1b",
        &[0; 59],
        &[100, 0, 0, sequence, 0],
        &universe.to_be_bytes(),
        &dmp,
        data,
    ]
    .concat()
}

fn with(mut packet: Vec<u8>, changes: &[(usize, u8)]) -> Vec<u8> {
    changes.iter().for_each(|&(at, byte)| packet[at] = byte);
    packet
}

#[test]
fn pixels_run_as_drawn() {
    use {Corner::*, PixelOrder::*};
    let channels: Vec<_> = (0..6).flat_map(|pixel| [pixel; 3]).collect();
    for (order, corner, wanted) in [
        (Rows, TopLeft, [0, 1, 2, 3, 4, 5]),
        (Rows, BottomRight, [5, 4, 3, 2, 1, 0]),
        (RowsSerpentine, TopLeft, [0, 1, 2, 5, 4, 3]),
        (RowsSerpentine, BottomLeft, [5, 4, 3, 0, 1, 2]),
        (Columns, TopRight, [4, 2, 0, 5, 3, 1]),
        (ColumnsSerpentine, BottomLeft, [1, 2, 5, 0, 3, 4]),
    ] {
        let pixels = Pixels {
            width: 3,
            height: 2,
            order,
            corner,
            colors: ColorOrder::Rgb,
        };
        assert_eq!(
            pixels.to_rgb(&channels),
            wanted.map(|pixel| [pixel; 3]).as_flattened(),
            "{order:?} {corner:?}"
        );
    }
}

#[test]
fn red_is_red_in_every_colour_order() {
    for &colors in <ColorOrder as clap::ValueEnum>::value_variants() {
        let pixels = Pixels {
            width: 1,
            height: 1,
            colors,
            ..Pixels::default()
        };
        assert_eq!(
            pixels.to_rgb(format!("{colors:?}").to_lowercase().as_bytes()),
            b"rgb"
        );
    }
}

#[test]
fn the_first_sender_keeps_the_display_until_it_is_silent_or_outranked() {
    let mut harness = ReceiverHarness::new(2, 510);
    harness.send(Protocol::Ddp, &ddp(0x41, 0, &[1; 6]));
    harness.wait(2499);
    assert_eq!(
        harness.offer(Protocol::Sacn, &sacn(1, 0, &[2; 6])),
        Err(Busy)
    );
    harness.sender = 2;
    assert_eq!(
        harness.offer(Protocol::Ddp, &ddp(0x41, 0, &[2; 6])),
        Err(Busy)
    );
    harness.wait(1);
    assert_eq!(harness.receiver.owner(), None);
    // Nothing of the sender before it shows through.
    assert_eq!(
        harness.send(Protocol::Opc, &opc(0, &[3; 3])).unwrap(),
        [3, 3, 3, 0, 0, 0]
    );

    let urgent = with(sacn(1, 0, &[4; 6]), &[(108, 101)]);
    assert_eq!(harness.send(Protocol::Sacn, &urgent).unwrap(), [4; 6]);
    assert_eq!(
        harness.receiver.owner(),
        Some("sACN from 127.0.0.2 (desk )")
    );
    assert_eq!(
        harness.offer(Protocol::Sacn, &with(urgent.clone(), &[(22, 9)])),
        Err(Busy)
    );
    harness.receiver.reserved = true;
    assert_eq!(
        harness.offer(Protocol::Sacn, &with(urgent, &[(111, 1)])),
        Err(Busy)
    );
}

#[test]
fn the_newest_frame_wins_and_none_is_taken_past_the_limit() {
    let mut harness = ReceiverHarness::new(1, 510);
    harness.receiver.limit = 3;
    (1..=5).for_each(|code| drop(harness.offer(Protocol::Ddp, &ddp(0x41, 0, &[code; 3]))));
    assert_eq!(
        (harness.wait(0), harness.wait(0), harness.receiver.frames),
        (Some(vec![3; 3]), None, 3)
    );
}

#[test]
fn a_packet_that_is_cut_anywhere_is_ignored_and_one_that_is_spoilt_does_no_harm() {
    let mut random = fastrand::Rng::with_seed(1);
    for (protocol, whole) in [
        (Protocol::Ddp, ddp(0x41, 0, &[9; 6])),
        (Protocol::Sacn, sacn(1, 0, &[9; 6])),
        (Protocol::Artnet, artnet(0, 0, &[9; 6])),
    ] {
        let mut harness = ReceiverHarness::new(2, 510);
        for length in 0..whole.len() {
            assert_eq!(
                harness.offer(protocol, &whole[..length]),
                Err(Short),
                "{protocol} {length}"
            );
        }
        assert_eq!(harness.wait(1000), None);
        for _ in 0..20_000 {
            let changes = [(); 2].map(|()| (random.usize(..whole.len()), random.u8(..)));
            let _ = harness.offer(protocol, &with(whole.clone(), &changes));
        }
        harness.wait(5000);
        assert_eq!(
            harness.send(protocol, &whole).unwrap(),
            [9; 6],
            "{protocol}"
        );
    }
}

#[test]
fn each_wrong_packet_has_its_reason() {
    use Protocol::*;
    let mut harness = ReceiverHarness::new(2, 510);
    for (protocol, packet, reason) in [
        (Ddp, ddp(0x41, 6, &[1; 3]), OutOfRange),
        (Ddp, ddp(0x41, u32::MAX, &[1; 3]), OutOfRange),
        (Ddp, ddp(0x81, 0, &[1; 3]), Unknown),
        (Ddp, ddp(0x45, 0, &[1; 3]), Unknown),
        (Ddp, with(ddp(0x41, 0, &[1; 4]), &[(2, 0x1B)]), Unknown),
        (Ddp, with(ddp(0x41, 0, b"{}"), &[(3, 246)]), Unknown),
        (Ddp, with(ddp(0x41, 0, b"{}"), &[(3, 250)]), Unknown),
        (Ddp, with(ddp(0x41, 0, b"{}"), &[(3, 251)]), Unknown),
        (Sacn, sacn(1, 0, &[1; 513]), Oversize),
        (Sacn, sacn(0, 0, &[1; 6]), OutOfRange),
        (Sacn, sacn(2, 0, &[1; 6]), OutOfRange),
        (Sacn, with(sacn(1, 0, &[1; 6]), &[(108, 201)]), OutOfRange),
        (Sacn, with(sacn(1, 0, &[1; 6]), &[(112, 0x80)]), NotLevels),
        (Artnet, artnet(0, 0, &[1; 514]), Oversize),
        (Artnet, artnet(256, 0, &[1; 6]), OutOfRange),
        (Artnet, with(artnet(0, 0, &[1; 6]), &[(9, 0x97)]), Unknown),
        (Opc, opc(2, &[1; 6]), OutOfRange),
        (Opc, opc(0, &[1; 2]), Short),
        (Opc, with(opc(0, &[1; 6]), &[(1, 255)]), Unknown),
    ] {
        assert_eq!(
            harness.offer(protocol, &packet),
            Err(reason),
            "{protocol} {packet:?}"
        );
    }
    assert_eq!((harness.wait(1000), harness.receiver.owner()), (None, None));
}

#[test]
fn a_frame_that_waits_keeps_the_time_at_which_it_arrived() {
    let mut harness = ReceiverHarness::new(2, 510);
    for (ms, flags) in [(5, 0x40), (7, 0x41), (20, 0x40)] {
        harness.now = Duration::from_millis(ms);
        harness
            .offer(Protocol::Ddp, &ddp(flags, 0, &[9; 3]))
            .unwrap();
    }
    assert_eq!(harness.receiver.arrival, Duration::from_millis(7));
}
