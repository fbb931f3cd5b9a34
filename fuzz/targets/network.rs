//! No run of packets, of any protocol and from any sender, panics or gives a frame of another size.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../host/src/source/network/mod.rs"]
mod network;

use network::{Pixels, Protocol, Receiver, Span, Splitter};
use std::time::Duration;

/// A fuzzer is slow to guess these, so a packet may begin with one.
const STARTS: [&[u8]; 4] = [
    b"",
    b"Art-Net\0",
    b"\0\x10\0\0ASC-E1.17\0\0\0",
    b"\x41\0\x0B\x01\0\0",
];

libfuzzer_sys::fuzz_target!(|packets: Vec<(u8, u8, &[u8])>| {
    let pixels = Pixels {
        width: 20,
        height: 20,
        ..Pixels::default()
    };
    let span = |first| Span {
        first,
        size: 510,
        channels: pixels.channels(),
    };
    let (mut receiver, mut splitter) =
        (Receiver::new(pixels, span(1), span(0)), Splitter::default());
    let mut now = Duration::ZERO;
    for (choice, pause, bytes) in packets {
        let protocol = [
            Protocol::Ddp,
            Protocol::Sacn,
            Protocol::Artnet,
            Protocol::Opc,
        ][usize::from(choice & 3)];
        let bytes = [STARTS[usize::from(choice >> 2 & 3)], bytes].concat();
        let from = ([127, 0, 0, choice >> 7], 1).into();
        now += Duration::from_millis(pause.into()) * 20;
        let mut take = |packet: &[u8]| drop(receiver.packet(protocol, from, packet, now));
        match protocol {
            Protocol::Opc => splitter.push(&bytes, take),
            _ => take(&bytes),
        }
        assert!(
            receiver
                .take()
                .is_none_or(|rgb| rgb.len() == pixels.channels())
        );
    }
});
