use crate::prelude::*;
use chainlight_gateware::picture::{Drive, guards::Guard};

const LIMIT: usize = 1 << ROW_LIMIT_BITS;

fn guard(row_pins: usize) -> Bench<Guard> {
    let mut b = bench!(Guard::new(row_pins));
    b.allow(3 * LIMIT);
    b.enable.next = true;
    b
}

fn is_lit(b: &Guard) -> bool {
    b.safe.val().lit.any()
}

#[test]
fn passes_all_that_is_safe_and_nothing_else() {
    traced(|| {
        let (mut b, mut rng) = (guard(5), Rng::with_seed(1));
        let (mut row, mut lit_clocks) = (0, 0);
        for _ in 0..20_000 {
            if rng.u8(..8) == 0 {
                row = rng.u64(..256);
            }
            let (enable, sdi, before) = (rng.u8(..16) != 0, rng.u64(..1 << 16), b.safe.val());
            let wanted = Drive {
                clk: rng.bool(),
                le: rng.u8(..6) == 0,
                lit: bits(rng.u64(..16)),
                row: bits(row),
                bias: rng.bool(),
            };
            (b.enable.next, b.wanted.next, b.wanted_sdi.next) = (enable, wanted, bits(sdi));
            b.tick();

            let mut safe = Drive {
                row: bits(row % 32),
                bias: wanted.bias && enable,
                ..wanted
            };
            if !enable || wanted.le || before.le || safe.row != before.row {
                safe.lit = bits(0);
            }
            if before.lit.any() {
                (safe.le, safe.row) = (false, before.row);
            }
            assert_eq!((b.safe.val(), b.sdi.val().to_u64()), (safe, sdi));
            lit_clocks += usize::from(is_lit(&b));
        }
        assert!(lit_clocks > 5000);
    });
}

#[test]
fn a_row_that_has_had_its_light_stays_dark_until_its_pins_change() {
    traced(|| {
        let mut b = guard(5);
        // Pauses do not start the count again.
        let mut lit_clocks = 0;
        for clock in 0..LIMIT + LIMIT / 8 {
            b.wanted.next.lit = bits(u64::from(clock % 64 != 0));
            b.tick();
            lit_clocks += usize::from(is_lit(&b));
        }
        assert!((LIMIT..=LIMIT + 4).contains(&lit_clocks), "{lit_clocks}");
        b.wanted.next.row = bits(32);
        b.stays(100, |b| !is_lit(b));
        b.wanted.next.row = bits(1);
        assert!(b.until(is_lit) <= 4);
        b.stays(1000, is_lit);
    });
}

#[test]
fn a_static_display_has_no_row_limit() {
    traced(|| {
        let mut b = guard(0);
        b.wanted.next.lit = bits(15);
        b.tick();
        b.stays(LIMIT + 100, is_lit);
    });
}
