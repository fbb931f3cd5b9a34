use crate::prelude::*;
use chainlight_gateware::link::PacketFifo;

fn fifo() -> Bench<PacketFifo> {
    let mut b = bench!(PacketFifo::default());
    pulse!(b.reset);
    b
}

fn push(b: &mut Bench<PacketFifo>, bytes: &[u8]) {
    for byte in bytes {
        assert!(!b.full.val());
        b.push_data.next = byte.to_bits();
        pulse!(b.push);
        b.ticks(2);
    }
}

fn commit(b: &mut Bench<PacketFifo>, packet: &[u8]) {
    push(b, &with_crc(packet));
    pulse!(b.commit);
    b.ticks(2);
}

fn discard(b: &mut Bench<PacketFifo>) {
    pulse!(b.discard);
    b.ticks(2);
}

fn read_packet(b: &mut Bench<PacketFifo>) -> Vec<u8> {
    let mut packet = Vec::new();
    b.until(|b| b.valid.val());
    loop {
        let (byte, last) = (b.data.val().to_u8(), b.last.val());
        pulse!(b.take);
        if last {
            assert_eq!(byte, 0);
            return packet;
        }
        packet.push(byte);
        assert_eq!(b.until(|b| b.valid.val()), 2);
    }
}

#[test]
fn gives_out_nothing_before_a_commit() {
    traced(|| {
        let mut b = fifo();
        b.take.next = true;
        push(&mut b, &with_crc(&[1, 2, 3]));
        b.stays(20, |b| !b.valid.val());
        b.take.next = false;
        pulse!(b.commit);
        assert_eq!(read_packet(&mut b), [1, 2, 3]);
        b.stays(20, |b| !b.valid.val());
    });
}

#[test]
fn keeps_order_and_forgets_discards_over_several_wraps() {
    traced(|| {
        let (mut b, mut rng) = (fifo(), Rng::with_seed(2));
        for _ in 0..20 {
            let packets = [(); 3].map(|()| random_bytes(rng.u64(..), rng.usize(1..400)));
            for packet in &packets {
                commit(&mut b, packet);
                push(&mut b, &random_bytes(0, rng.usize(..20)));
                discard(&mut b);
            }
            for packet in packets {
                assert_eq!(read_packet(&mut b), packet);
            }
        }
    });
}

#[test]
fn is_full_at_its_stated_size_and_an_overflow_spares_earlier_packets() {
    traced(|| {
        let (mut b, kept) = (fifo(), random_bytes(3, 99));
        commit(&mut b, &kept);
        push(&mut b, &random_bytes(4, FIFO_BYTES - kept.len() - 1));
        b.stays(10, |b| b.full.val());
        discard(&mut b);
        assert_eq!(read_packet(&mut b), kept);

        let largest = random_bytes(5, FIFO_BYTES - 4);
        commit(&mut b, &largest);
        assert_eq!(read_packet(&mut b), largest);
    });
}

#[test]
fn reset_empties_it() {
    traced(|| {
        let mut b = fifo();
        commit(&mut b, &[1]);
        pulse!(b.reset);
        b.stays(10, |b| !b.valid.val());
        commit(&mut b, &[2]);
        assert_eq!(read_packet(&mut b), [2]);
    });
}
