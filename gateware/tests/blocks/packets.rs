//! The link blocks together, as the core wires them.

use crate::prelude::*;
use chainlight_gateware::{Core, Target, hash_of};

fn core() -> Bench<Core> {
    let pinout = ports(16, 0);
    let mut b = bench!(Core::new(
        &pinout,
        identity(),
        hash_of(&pinout),
        Target::Portable
    ));
    b.tx_ready.next = true;
    pulse!(b.reset);
    b
}

/// Sends `wire`, and gives the replies up to the time when the longest would have ended.
fn exchange(b: &mut Bench<Core>, mut wire: &[u8]) -> Vec<Reply> {
    let (mut decoder, mut replies, mut quiet) = (ReplyDecoder::default(), Vec::new(), 0);
    while quiet < 1000 {
        b.rx_valid.next = !wire.is_empty();
        match wire {
            [] => quiet += 1,
            [byte, rest @ ..] => {
                b.rx_data.next = byte.to_bits();
                if b.rx_ready.val() {
                    wire = rest;
                }
            }
        }
        if b.tx_valid.val() {
            replies.extend(decoder.push(b.tx_data.val().to_u8()));
        }
        b.tick();
        assert_eq!(b.pins.val().lit, 0, "lit with no frame");
    }
    replies
}

fn status(b: &mut Bench<Core>) -> Status {
    let body = Command::body(&[Command::Read {
        first: 0,
        count: STATUS_WORDS,
    }]);
    Status::parse(&exchange(b, &encode_packet(Header::Tagged(1), &body))[0].data).unwrap()
}

#[test]
fn a_bad_crc_changes_nothing_in_the_core_but_its_counter() {
    traced(|| {
        let mut b = core();
        let before = status(&mut b);
        let configure = Command::Write {
            address: Register::Configured as u16,
            words: &[1],
        };
        let good = encode_packet(
            Header::Tagged(2),
            &Command::body(&[Command::Open, configure]),
        );
        let mut bad = good.clone();
        bad[1] ^= 1;
        assert_eq!(exchange(&mut b, &bad), []);
        assert_eq!(
            status(&mut b),
            Status {
                crc_errors: 1,
                ..before
            }
        );
        assert!(!exchange(&mut b, &encode_packet(Header::Tagged(3), &[]))[0].open);

        assert!(exchange(&mut b, &good)[0].open);
        assert!(status(&mut b).configured);
    });
}

#[test]
fn the_core_reports_a_hash_that_follows_its_logic() {
    traced(|| {
        let first = chainlight_spec::protocol::HASH_WORD;
        let body = Command::body(&[Command::Read { first, count: 2 }]);
        let replies = exchange(&mut core(), &encode_packet(Header::Tagged(1), &body));
        let hash = hash_of(&ports(16, 0));
        assert_eq!(replies[0].data, hash.to_le_bytes());
        assert_ne!(hash, hash_of(&ports(8, 0)));
    });
}
