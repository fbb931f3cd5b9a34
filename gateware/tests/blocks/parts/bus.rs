use crate::prelude::*;
use chainlight_gateware::parts::{Setting, TableRam};

#[test]
fn a_setting_keeps_the_low_bits_written_to_its_own_address() {
    traced(|| {
        let mut b = bench!(Setting::<5, 12>::default(), bus);
        b.write(5, 0xFABC);
        assert_eq!(b.value.val(), 0xABC);
        for bit in 0..13 {
            b.write(5 ^ 1 << bit, 0);
        }
        b.bus.next.address = bits(5);
        b.stays(10, |b| b.value.val() == 0xABC);
    });
}

#[test]
fn a_table_keeps_the_words_written_to_its_own_addresses() {
    traced(|| {
        let mut b = bench!(TableRam::<0x0400, 4, 9>::default(), bus);
        let word = |index: usize| 0xFF00 + 7 * index as u16;
        for index in 0..16 {
            b.write(0x0400 + index, word(index));
        }
        for bit in 4..13 {
            b.write(0x0403 ^ 1 << bit, 0);
        }
        for index in 0..16_usize {
            b.index.next = index.to_bits();
            b.tick();
            assert_eq!(b.value.val().to_u16(), word(index) & 0x1FF);
        }
    });
}
