//! The double latch, and the 74HC595's edge-triggered one.

use chainlight_sim::panel::Parameter;

use crate::commands::sequence_of;
use crate::testbench::{Testbench, US, bits, display, of_chip};

const DOUBLE: [&str; 5] = ["FM6124", "FM6126A", "FM6127", "ICN2037", "ICN2038S"];

/// A started chip on each of `lanes`, each with its own OE, and zeros in its latch.
fn bench(name: &str, lanes: usize) -> Testbench {
    let (words, clocks) = sequence_of(name);
    let mut bench = Testbench::new(&of_chip(display(lanes, lanes, 1, 16), name, 5.0));
    bench.start_up(words, 1).command(&[0; 16], clocks);
    bench
}

/// Whether ones that are latched during a pulse light any of it, and what that breaks.
fn latch_while_lit(name: &str) -> (bool, Vec<Parameter>) {
    let mut bench = bench(name, 1);
    bench.after(0, |p| p.lit = 1);
    bench.command(&[1; 16], sequence_of(name).1);
    let is_lit = bench.after(US, |p| p.lit = 0).take() != [0.0; 16];
    assert_eq!(bench.shown(), [1; 16], "{name}");
    (is_lit, bench.broken())
}

#[test]
fn a_double_latch_moves_when_oe_falls() {
    for name in DOUBLE {
        assert_eq!(latch_while_lit(name), (false, vec![]), "{name}");
    }
}

#[test]
fn a_single_latch_changes_the_light_at_once() {
    for name in [
        "MBI5026", "MBI5124", "DP3246", "DP5125", "74HC595", "generic",
    ] {
        let wanted = (true, vec![Parameter::LatchWhileLit]);
        assert_eq!(latch_while_lit(name), wanted, "{name}");
    }
}

#[test]
fn each_groups_double_latch_waits_for_its_own_oe() {
    let mut bench = bench("FM6124", 2);
    bench.after(0, |p| p.lit = 0b01).command(&[0b11; 16], 0);
    bench.after(0, |p| p.lit = 0b11).after(US, |p| p.lit = 0);
    assert_eq!(bench.take(), [0.0, 995.0].repeat(16));
    bench.after(US, |_| ()).flash(0b01, US);
    assert_eq!(bench.take(), [995.0, 0.0].repeat(16));
}

#[test]
fn oe_may_not_fall_while_le_is_high() {
    for name in DOUBLE {
        let mut bench = bench(name, 1);
        bench.after(0, |p| p.le = true).after(US, |p| p.lit = 1);
        assert_eq!(bench.broken(), [Parameter::LatchWhileLit], "{name}");
    }
}

#[test]
fn a_74hc595_latches_as_le_rises_and_misses_the_clocks_under_it() {
    let mut bench = bench("74HC595", 1);
    bench.send(&[0; 16]).command(&[1; 8], 3);
    assert_eq!(bench.shown(), bits("0000 0000 0001 1111"));
    assert_eq!(bench.broken(), []);
}

#[test]
fn a_74hc595_may_not_latch_at_the_instant_of_a_clock() {
    let mut bench = bench("74HC595", 1);
    bench.after(US, |p| (p.clk, p.le) = (true, true));
    assert_eq!(bench.broken(), [Parameter::LeHold]);
}
