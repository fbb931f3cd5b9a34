//! Each limit, just kept and just broken.

use chainlight_sim::panel::{Corner, MAX_VIOLATIONS, Panel, Parameter};
use chainlight_spec::chip::{CHIPS, Chip};

use crate::testbench::{NS, Testbench, US, at_supply, display, of_chip};

fn bench(vdd: f64) -> Testbench {
    Testbench::new(&at_supply(display(4, 2, 4, 16), vdd))
}

/// `drive` makes an interval of the given ps. It must pass at the limit, also after rounding,
/// and break only `parameter` just under it.
fn assert_limit_at(vdd: f64, parameter: Parameter, ns: u64, drive: impl Fn(&mut Testbench, u64)) {
    let run = |ps| {
        let mut bench = bench(vdd);
        drive(&mut bench, ps);
        bench
    };
    assert_eq!(run(ns * NS).broken(), []);
    assert_eq!(run(ns * NS - 2).broken(), []);
    let short = run(ns * NS - 3);
    assert_eq!(short.broken(), [parameter]);
    let violation = &short.panel.violations()[0];
    assert_eq!(violation.time_ps, short.now);
    assert_eq!(violation.limit, ns as f64);
    assert_eq!(violation.measured, (ns * NS - 3) as f64 / 1e3);
}

fn assert_limit(parameter: Parameter, ns: u64, drive: impl Fn(&mut Testbench, u64)) {
    assert_limit_at(5.0, parameter, ns, &drive);
    assert_limit_at(3.3, parameter, ns, &drive);
}

#[test]
fn the_clock_may_run_at_25_mhz_and_no_faster() {
    for vdd in [5.0, 3.3] {
        assert_eq!(bench(vdd).shift(&[1, 2, 3]).broken(), []);

        // Each half is short by no more than rounding; together they are not.
        let mut bench = bench(vdd);
        bench
            .after(0, |p| p.clk = true)
            .after(19_998, |p| p.clk = false)
            .after(19_998, |p| p.clk = true);
        assert_eq!(bench.broken(), [Parameter::ClockFrequency]);
        assert_eq!(
            bench.panel.violations()[0].to_string(),
            "MBI5025 clock frequency at 39.996 ns: 25.003 MHz, at most 25 allowed"
        );
    }
}

#[test]
fn clk_is_high_for_20_ns() {
    assert_limit(Parameter::ClockHigh, 20, |bench, ps| {
        bench
            .after(0, |p| p.clk = true)
            .after(ps, |p| p.clk = false);
    });
}

#[test]
fn clk_is_low_for_20_ns() {
    assert_limit(Parameter::ClockLow, 20, |bench, ps| {
        bench
            .after(0, |p| p.clk = true)
            .after(US, |p| p.clk = false);
        bench.after(ps, |p| p.clk = true);
    });
}

#[test]
fn le_is_high_for_20_ns() {
    assert_limit(Parameter::LeWidth, 20, |bench, ps| {
        bench.after(0, |p| p.le = true).after(ps, |p| p.le = false);
    });
}

#[test]
fn each_oe_lasts_70_ns_at_5_v_and_100_at_3_3() {
    let second_group = |bench: &mut Testbench, ps| {
        bench.after(0, |p| p.lit = 0b01).after(US, |p| p.lit = 0b11);
        bench.after(ps, |p| p.lit = 0);
    };
    assert_limit_at(5.0, Parameter::OeWidth, 70, second_group);
    assert_limit_at(3.3, Parameter::OeWidth, 100, second_group);
}

#[test]
fn sdi_is_set_up_for_3_ns() {
    assert_limit(Parameter::SdiSetup, 3, |bench, ps| {
        bench.after(0, |p| p.sdi = 8).after(ps, |p| p.clk = true);
    });
}

#[test]
fn sdi_is_held_for_5_ns() {
    assert_limit(Parameter::SdiHold, 5, |bench, ps| {
        bench.after(0, |p| p.clk = true).after(ps, |p| p.sdi = 8);
    });
}

#[test]
fn le_rises_30_ns_after_a_clock() {
    assert_limit(Parameter::LeHold, 30, |bench, ps| {
        bench.after(0, |p| p.clk = true).after(ps, |p| p.le = true);
    });
}

#[test]
fn le_falls_30_ns_before_a_clock() {
    assert_limit(Parameter::LeSetup, 30, |bench, ps| {
        bench.latch().after(ps, |p| p.clk = true);
    });
}

#[test]
fn a_clock_inside_the_le_pulse_keeps_30_ns_from_both_edges() {
    assert_limit(Parameter::LeSetup, 30, |bench, ps| {
        bench.after(0, |p| p.le = true).after(ps, |p| p.clk = true);
    });
    assert_limit(Parameter::LeHold, 30, |bench, ps| {
        bench.after(0, |p| p.le = true).after(US, |p| p.clk = true);
        bench.after(ps, |p| p.le = false);
    });
}

#[test]
fn an_edge_together_with_the_clock_has_no_setup() {
    let mut bench = bench(5.0);
    bench.after(0, |p| (p.clk, p.sdi, p.le) = (true, 1, true));
    assert_eq!(bench.broken(), [Parameter::SdiSetup, Parameter::LeSetup]);
}

#[test]
fn a_latch_may_touch_the_light_but_not_overlap_it() {
    let mut bench = bench(5.0);
    bench
        .after(0, |p| p.lit = 2)
        .after(US, |p| (p.lit, p.le) = (0, true))
        .after(US, |p| (p.lit, p.le) = (2, false));
    assert_eq!(bench.broken(), []);

    bench.after(US, |p| p.le = true).after(1, |p| p.lit = 0);
    assert_eq!(bench.broken(), [Parameter::LatchWhileLit]);
    bench.after(US, |p| p.lit = 1).after(1, |p| p.le = false);
    assert_eq!(bench.broken(), [Parameter::LatchWhileLit; 2]);
}

#[test]
fn the_row_changes_only_in_the_dark() {
    let mut bench = bench(5.0);
    bench
        .after(0, |p| (p.lit, p.row) = (1, 1))
        .after(US, |p| (p.lit, p.row) = (0, 2));
    assert_eq!(bench.broken(), []);

    bench.after(US, |p| p.lit = 1).after(1, |p| p.row = 3);
    assert_eq!(bench.broken(), [Parameter::RowChangeWhileLit]);
}

#[test]
fn at_the_slowest_corner_the_row_waits_for_the_longest_off_delay() {
    for (chip, ns) in [
        ("MBI5025", 70),
        ("MBI5167", 140),
        ("MBI5168", 100),
        ("MBI5169", 150),
        ("MBI5368", 150),
    ] {
        let broken = |ps| {
            let mut bench = Testbench::new(&of_chip(display(1, 1, 4, 16), chip, 5.0));
            bench.panel.set_corner(Corner::Slowest);
            bench.flash(1, US).after(ps, |p| p.row = 1).broken()
        };
        assert_eq!(broken(ns * NS), [], "{chip}");
        assert_eq!(
            broken(ns * NS - 3),
            [Parameter::RowChangeWhileLit],
            "{chip}"
        );
    }
}

#[test]
fn a_violation_gives_the_parameter_time_value_and_limit() {
    let mut bench = bench(5.0);
    bench.after(US, |_| {}).flash(1, 60_606);
    assert_eq!(
        bench.panel.violations()[0].to_string(),
        "MBI5025 OE width tw(OE) at 1060.606 ns: 60.606 ns, at least 70 needed"
    );
}

#[test]
fn the_list_of_violations_is_bounded() {
    let mut bench = bench(5.0);
    for _ in 0..10 * MAX_VIOLATIONS {
        bench.flash(1, NS);
    }
    assert_eq!(bench.broken(), [Parameter::OeWidth; MAX_VIOLATIONS]);
}

#[test]
fn every_chip_that_can_be_chosen_has_a_model() {
    let mut display = display(1, 1, 1, 16);
    for chip in CHIPS {
        display.driver.chip = chip.clone();
        assert_eq!(Panel::new(&display).violations(), []);
    }
    let overdriven = Chip {
        vdd: 12.0,
        ..CHIPS[0].clone()
    };
    display.driver.chip = overdriven;
    assert_eq!(Testbench::new(&display).broken(), [Parameter::Supply]);
}
