use crate::{bench::decoded, prelude::*};
use chainlight_gateware::parts::{BusDecoder, Setting, TableRam};

#[test]
fn the_decoder_strobes_one_setting_or_page_for_one_clock() {
    traced(|| {
        let mut b = bench!(BusDecoder::default());
        for address in (0..24).chain((0..8192).step_by(61)) {
            (b.address.next, b.data.next) = (bits(address as u64), bits(0xBEEF));
            pulse!(b.strobe);
            assert_eq!(b.bus.val(), decoded(address, 0xBEEF));
            b.tick();
            assert_eq!(b.bus.val().strobes, 0);
        }
    });
}

#[test]
fn a_setting_keeps_the_low_bits_written_to_its_own_address() {
    traced(|| {
        let mut b = bench!(Setting::<5, 12>::default(), bus);
        b.write(5, 0xFABC);
        assert_eq!(b.value.val(), 0xABC);
        for bit in 0..13 {
            b.write(5 ^ 1 << bit, 0);
        }
        b.stays(10, |b| b.value.val() == 0xABC);
    });
}

#[test]
fn a_table_keeps_the_words_written_to_its_own_page() {
    traced(|| {
        let mut b = bench!(TableRam::<0x0400, 4, 9>::default(), bus);
        let word = |index: usize| 0xFF00 + 7 * index as u16;
        for index in 0..16 {
            b.write(0x0400 + index, word(index));
        }
        for bit in 10..13 {
            b.write(0x0403 ^ 1 << bit, 0);
        }
        b.read.next = true;
        for index in 0..16_usize {
            b.index.next = index.to_bits();
            b.tick();
            assert_eq!(b.value.val().to_u16(), word(index) & 0x1FF);
        }
    });
}
