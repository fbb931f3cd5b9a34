use crate::prelude::*;
use chainlight_gateware::link::Receiver;

#[derive(Debug, PartialEq)]
enum Verdict {
    /// With the bytes that were pushed.
    Good(Vec<u8>),
    Damaged,
    Overflowed,
}
use Verdict::*;

fn receiver() -> Bench<Receiver> {
    let mut b = bench!(Receiver::default());
    pulse!(b.reset);
    b.until(|b| b.ready.val());
    b
}

fn feed(b: &mut Bench<Receiver>, wire: &[u8]) -> Vec<Verdict> {
    let (mut verdicts, mut pushed) = (Vec::new(), Vec::new());
    for byte in wire {
        b.data.next = byte.to_bits();
        pulse!(b.valid);
        b.data.next = (!byte).to_bits();
        for waited in 0.. {
            assert!(waited <= 12, "ready is late");
            assert!(!(b.push.val() && b.full.val()), "a push into a full FIFO");
            pushed.extend(b.push.val().then(|| b.push_data.val().to_u8()));
            let before = verdicts.len();
            verdicts.extend(b.good.val().then(|| Good(pushed.clone())));
            verdicts.extend(b.damaged.val().then_some(Damaged));
            verdicts.extend(b.overflowed.val().then_some(Overflowed));
            if verdicts.len() > before {
                pushed.clear();
            }
            if b.ready.val() {
                break;
            }
            b.tick();
        }
    }
    verdicts
}

fn packet(body: &[u8]) -> Vec<u8> {
    encode_packet(Header::Sequenced(7), body)
}

#[track_caller]
fn assert_accepts(b: &mut Bench<Receiver>, body: &[u8]) {
    assert_eq!(
        feed(b, &packet(body)),
        [Good(with_crc(&[&[7], body].concat()))]
    );
}

#[test]
fn undoes_cobs_on_both_sides_of_its_longest_block() {
    traced(|| {
        let mut b = receiver();
        for length in [0, 1, 248, 249, 250, 252, 253, 254, 510] {
            assert_accepts(&mut b, &vec![0; length]);
            assert_accepts(&mut b, &[vec![0xFF; length], vec![0]].concat());
            assert_accepts(&mut b, &vec![1; length]);
            assert_accepts(&mut b, &random_bytes(length as u64, length));
        }
    });
}

#[test]
fn any_flipped_bit_is_damage_and_spares_the_next_packet() {
    traced(|| {
        let (mut b, body) = (receiver(), [1, 0, 0, 0x80, 0xFF, 0, 9]);
        for bit in 0..8 * (packet(&body).len() - 1) {
            let mut wire = packet(&body);
            wire[bit / 8] ^= 1 << (bit % 8);
            let verdicts = feed(&mut b, &wire);
            assert!(
                matches!(verdicts[..], [Damaged] | [Damaged, Damaged]),
                "bit {bit}: {verdicts:?}"
            );
            assert_accepts(&mut b, &body);
        }
    });
}

#[test]
fn a_packet_cut_short_is_damaged() {
    traced(|| {
        let (mut b, wire) = (receiver(), packet(&[1, 0, 2]));
        for length in 1..wire.len() - 1 {
            assert_eq!(feed(&mut b, &[&wire[..length], &[0]].concat()), [Damaged]);
        }
    });
}

#[test]
fn a_right_crc_with_no_header_is_damaged() {
    traced(|| {
        // The CRC of nothing is four zeros.
        assert_eq!(feed(&mut receiver(), &[1, 1, 1, 1, 1, 0]), [Damaged]);
    });
}

#[test]
fn zeros_between_packets_give_no_pulse() {
    traced(|| {
        let mut b = receiver();
        assert_eq!(feed(&mut b, &[0; 3]), []);
        assert_accepts(&mut b, &[1]);
        assert_eq!(feed(&mut b, &[0; 3]), []);
    });
}

#[test]
fn one_byte_that_finds_the_fifo_full_loses_its_packet_alone() {
    traced(|| {
        let (mut b, wire) = (receiver(), packet(&[1, 2, 3]));
        assert_eq!(feed(&mut b, &wire[..3]), []);
        b.full.next = true;
        assert_eq!(feed(&mut b, &wire[3..4]), []);
        b.full.next = false;
        assert_eq!(feed(&mut b, &wire[4..]), [Overflowed]);
        assert_accepts(&mut b, &[4]);
    });
}
