use crate::prelude::*;
use chainlight_gateware::Reset;

#[test]
fn lasts_until_the_pll_has_been_locked_for_1024_clocks() {
    traced(|| {
        let mut b = bench!(Reset::default());
        b.stays(2000, |b| b.reset.val());
        b.locked.next = true;
        assert!((1024..=1027).contains(&b.until(|b| !b.reset.val())));
        b.stays(5000, |b| !b.reset.val());
    });
}

#[test]
fn one_clock_without_lock_starts_it_again() {
    traced(|| {
        let mut b = bench!(Reset::default());
        b.locked.next = true;
        b.until(|b| !b.reset.val());
        b.locked.next = false;
        b.tick();
        b.locked.next = true;
        assert_eq!(1 + b.until(|b| b.reset.val()), 3);
        assert!(b.until(|b| !b.reset.val()) >= 1024);
    });
}
