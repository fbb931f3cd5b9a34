use crate::prelude::*;
use chainlight_gateware::picture::{Drive, scanning::Stagger};

/// Checks random signals against a delay of three clocks, and `skew` more for each group.
fn assert_delays(skew: usize) {
    let (mut b, mut rng) = (bench!(Stagger::default(), bus), Rng::with_seed(1));
    b.set(Register::Stagger, skew as u16);
    let mut past = vec![Drive::default(); 6];
    for _ in 0..500 {
        b.early.next = Drive {
            clk: rng.bool(),
            le: rng.bool(),
            lit: bits(rng.u64(..16)),
            row: bits(rng.u64(..256)),
            bias: rng.bool(),
        };
        past.push(b.early.next);
        b.tick();
        let ago = |clocks: usize| past[past.len() - clocks];
        let lit = (0..4).map(|group| ago(3 + skew * group).lit.to_u64() & 1 << group);
        assert_eq!(
            b.late.val(),
            Drive {
                lit: bits(lit.sum()),
                ..ago(3)
            }
        );
    }
}

#[test]
fn delays_everything_by_three_clocks() {
    traced(|| {
        assert_delays(0);
    });
}

#[test]
fn moves_both_edges_of_each_group_one_clock_more() {
    traced(|| {
        assert_delays(1);
    });
}
