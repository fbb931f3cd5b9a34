use crate::prelude::*;
use chainlight_gateware::parts::Crc32;

fn remainder(b: &mut Bench<Crc32>, message: &[u8]) -> u32 {
    pulse!(b.clear);
    for byte in message {
        b.data.next = byte.to_bits();
        pulse!(b.start);
        b.data.next = (!byte).to_bits();
        assert_eq!(b.until(|b| !b.busy.val()), 8);
    }
    b.remainder.val().to_u32()
}

#[test]
fn gives_the_standard_crc_32_in_eight_clocks_a_byte() {
    traced(|| {
        let mut b = bench!(Crc32::default());
        assert_eq!(!remainder(&mut b, b"123456789"), 0xCBF4_3926);
        for length in 0..20 {
            let message = random_bytes(length as u64, length);
            assert_eq!(!remainder(&mut b, &message), CRC32.checksum(&message));
            assert_eq!(remainder(&mut b, &with_crc(&message)), CRC_RESIDUE);
        }
    });
}

#[test]
fn clear_abandons_a_byte() {
    traced(|| {
        let mut b = bench!(Crc32::default());
        pulse!(b.start);
        b.ticks(3);
        pulse!(b.clear);
        b.stays(10, |b| !b.busy.val() && b.remainder.val().all());
    });
}
