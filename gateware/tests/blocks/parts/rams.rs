use crate::prelude::*;
use chainlight_gateware::parts::{Ram, Spram};

#[test]
fn block_ram_starts_as_zeros_and_reads_while_it_writes() {
    traced(|| {
        let (mut b, mut rng) = (bench!(Ram::<4, 9>::default()), Rng::with_seed(1));
        let mut words = [0; 16];
        b.read.next = true;
        for _ in 0..2000 {
            let (from, to, word, write) =
                (rng.usize(..16), rng.usize(..16), rng.u64(..512), rng.bool());
            b.read_address.next = from.to_bits();
            b.write_address.next = to.to_bits();
            b.write_data.next = bits(word);
            b.write.next = write;
            b.tick();
            if write {
                words[to] = word;
            }
            if write && from == to {
                assert_ne!(
                    b.read_data.val(),
                    word,
                    "a collision must not look like a good read"
                );
            } else {
                assert_eq!(b.read_data.val(), words[from]);
            }
        }
    });
}

#[test]
fn block_ram_keeps_the_word_that_it_last_read() {
    traced(|| {
        let mut b = bench!(Ram::<4, 9>::default());
        b.write_data.next = bits(77);
        pulse!(b.write);
        pulse!(b.read);
        b.write_data.next = bits(5);
        pulse!(b.write);
        b.read_address.next = bits(1);
        b.stays(5, |b| b.read_data.val() == 77);
    });
}

fn store(b: &mut Bench<Spram>, address: u64, mask: u64, word: u64) {
    b.address.next = bits(address);
    b.write_mask.next = bits(mask);
    b.write_data.next = bits(word);
    pulse!(b.write);
}

fn load(b: &mut Bench<Spram>, address: u64) -> u64 {
    b.address.next = bits(address);
    b.tick();
    b.read_data.val().to_u64()
}

#[test]
fn spram_holds_16k_separate_words() {
    traced(|| {
        let mut b = bench!(Spram::default());
        for address in 0..1 << 14 {
            store(&mut b, address, 15, 3 * address);
        }
        for address in 0..1 << 14 {
            assert_eq!(load(&mut b, address), 3 * address);
        }
    });
}

#[test]
fn spram_writes_only_the_enabled_nibbles() {
    traced(|| {
        let mut b = bench!(Spram::default());
        for (mask, word) in [
            (0, 0x1234),
            (1, 0x123D),
            (2, 0x12C4),
            (4, 0x1B34),
            (8, 0xA234),
        ] {
            store(&mut b, 9, 15, 0x1234);
            store(&mut b, 9, mask, 0xABCD);
            assert_eq!(load(&mut b, 9), word);
        }
    });
}

#[test]
fn spram_gives_rubbish_where_the_chip_is_undefined() {
    traced(|| {
        let mut b = bench!(Spram::default());
        assert_ne!(load(&mut b, 0), load(&mut b, 1));
        store(&mut b, 0, 15, 0x1234);
        assert_ne!(b.read_data.val(), 0x1234);
    });
}
