//! The mode switch.

use chainlight_sim::panel::Parameter;

use crate::testbench::{NS, Testbench, US, bits, display, of_chip};

fn bench(name: &str) -> Testbench {
    Testbench::new(&of_chip(display(1, 1, 1, 8), name, 5.0))
}

#[test]
fn le_at_the_fourth_edge_chooses_the_mode_and_latches_nothing() {
    for name in ["MBI5169", "MBI5368", "TLC5916", "TLC5926"] {
        let mut bench = bench(name);
        bench.send(&bits("1100 1010")).latch().switch(1, true);
        assert!(bench.panel.is_special());
        assert_eq!(bench.shown(), bits("1100 1010"));
        assert!(!bench.switch(1, false).panel.is_special());
        assert_eq!((bench.panel.mode_switches(), bench.broken()), (2, vec![]));
    }
}

#[test]
fn a_chip_without_modes_latches_during_the_same_edges() {
    let mut bench = bench("MBI5168");
    bench.panel.force_special();
    bench.send(&[1; 8]).latch().send(&[0; 8]).switch(1, true);
    assert_eq!(bench.shown(), [0; 8]);
    assert_eq!(
        (bench.panel.is_special(), bench.panel.mode_switches()),
        (false, 0)
    );
}

#[test]
fn each_group_has_a_mode_of_its_own() {
    let mut bench = Testbench::new(&of_chip(display(2, 2, 1, 8), "MBI5368", 5.0));
    bench.panel.force_special();
    assert!(bench.switch(0b01, false).panel.is_special());
    bench.send(&[0; 8]).latch();
    assert_eq!(
        [0, 1].map(|lane| bench.panel.configuration(lane, 0)),
        [0xFF, 0]
    );
    assert!(!bench.switch(0b11, false).panel.is_special());
    assert_eq!(bench.panel.mode_switches(), 2);
}

#[test]
fn only_a_pulse_of_one_edge_starts_a_switch() {
    for edges in 0..5 {
        let mut bench = bench("MBI5169");
        bench.after(0, |p| p.lit = 1).send(&vec![0; edges]);
        bench.after(US, |p| p.lit = 0).send(&[0; 4]);
        assert_eq!(bench.panel.mode_switches(), u64::from(edges == 1));
        assert_eq!(bench.broken(), []);
    }
}

#[test]
fn a_switch_swallows_a_latch_between_its_third_and_fifth_edges() {
    for (last_edge, swallowed) in [(2, false), (3, true), (4, true), (5, false)] {
        let mut bench = bench("MBI5169");
        bench
            .send(&[0; 8])
            .latch()
            .send(&[1; 8])
            .clock_cycle(|p| p.lit = 1);
        bench
            .after(0, |p| p.lit = 0)
            .send(&vec![1; last_edge - 2])
            .latch();
        assert_eq!(bench.shown(), [u16::from(!swallowed); 8]);
        assert_eq!(
            bench.broken(),
            swallowed
                .then_some(Parameter::SwallowedLatch)
                .into_iter()
                .collect::<Vec<_>>()
        );
    }
}

/// What a pulse from `start` to `end` ns breaks, where CLK rises at every whole microsecond.
fn pulse(start: u64, end: u64) -> Vec<Parameter> {
    let mut bench = bench("MBI5169");
    let mut times: Vec<_> = (1..16).map(|half| half * 500).chain([start, end]).collect();
    times.sort();
    for ns in times {
        bench.after(ns * NS - bench.now, |p| {
            p.clk = ns % 1000 < 500;
            p.lit = (start..end).contains(&ns).into();
        });
    }
    bench.broken()
}

#[test]
fn oe_may_meet_a_clock_edge_unless_that_could_make_a_pulse_of_one_edge() {
    use Parameter::{OeHold, OeSetup};
    for (start, end, broken) in [
        (2000, 5000, None),
        (2000, 4300, None),
        (1700, 4000, None),
        (1995, 2300, None),
        (1996, 2300, Some(OeSetup)),
        (2009, 2300, Some(OeHold)),
        (2010, 2300, None),
        (2000, 3300, Some(OeSetup)),
        (1700, 2000, Some(OeSetup)),
        (1700, 2009, Some(OeHold)),
        (1700, 2010, None),
        (1700, 3000, Some(OeSetup)),
        (1700, 3009, Some(OeHold)),
        (2000, 4000, Some(OeSetup)),
    ] {
        assert_eq!(
            pulse(start, end),
            broken.into_iter().collect::<Vec<_>>(),
            "{start} to {end}"
        );
    }
}

#[test]
fn only_the_pulse_of_a_switch_may_be_as_short_as_20_ns() {
    assert_eq!(pulse(1990, 2010), []);
    assert_eq!(pulse(1991, 2010), [Parameter::OeWidth]);
    assert_eq!(pulse(2100, 2120), [Parameter::OeWidth]);
}

#[test]
fn le_must_be_steady_round_the_fourth_edge() {
    let mut bench = bench("MBI5368");
    bench.clock_cycle(|p| p.lit = 1).clock_cycle(|p| p.lit = 0);
    bench
        .after(0, |p| p.le = true)
        .after(4 * NS, |p| p.clk = true);
    assert_eq!(bench.broken(), [Parameter::LeSetup]);
}

#[test]
fn a_tlc_in_its_special_mode_latches_no_picture() {
    for name in ["TLC5916", "TLC5926"] {
        let mut bench = bench(name);
        bench.command(&[1; 8], 0).switch(1, true);
        assert_eq!(bench.command(&[0; 8], 0).shown(), [1; 8], "{name}");
        bench.switch(1, false);
        assert_eq!(bench.command(&[0; 8], 0).shown(), [0; 8], "{name}");
    }
}

#[test]
fn a_tlc_needs_a_longer_oe_setup_than_an_mbi5169() {
    for (name, ps) in [("MBI5169", 5_000), ("TLC5916", 8_500), ("TLC5926", 7_000)] {
        for (less, broken) in [(0, vec![]), (3, vec![Parameter::OeSetup])] {
            let mut bench = bench(name);
            bench.send(&[0]).after(0, |p| p.lit = 1);
            bench.after(ps - less, |p| p.clk = true);
            bench.after(US, |p| (p.clk, p.lit) = (false, 0)).send(&[0]);
            assert_eq!(bench.broken(), broken, "{name}");
        }
    }
}

#[test]
fn a_power_cycle_ends_the_special_mode_and_resets_the_gain() {
    let mut bench = bench("MBI5368");
    bench.switch(1, true).command(&[0; 8], 0);
    assert_eq!(bench.panel.configuration(0, 0), 0);
    bench.panel.power_cycle();
    assert!(!bench.panel.is_special());
    assert_eq!(bench.panel.configuration(0, 0), 0xFF);
}
