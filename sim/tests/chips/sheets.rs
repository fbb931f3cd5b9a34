//! Every chip at every supply, against figures written out from its datasheet.

use chainlight_sim::panel::{Corner, Parameter};
use chainlight_spec::{chip::CHIPS, display::Display};

use crate::commands::sequence_of;
use crate::limits::Limit::{self, *};
use crate::testbench::{NS, Testbench, US, display, of_chip};

/// The limits that each of a pair's times applies to.
const COLUMNS: [&[Limit]; 11] = [
    &[ClkHigh, ClkLow],
    &[SdiSetup],
    &[SdiHold],
    &[LeHigh],
    &[LeLow],
    &[LeRiseToClk, LeFallToClk],
    &[ClkToLeRise],
    &[ClkToLeFall],
    &[OeAsserted],
    &[OeReleased],
    &[OeToRow],
];

/// Name, supply, MHz, then in ns: the [`COLUMNS`], light lost from a pulse, and SDO delays.
type Pair = (&'static str, f64, u32, [u32; 11], i32, [u64; 3]);

#[rustfmt::skip]
const PAIRS: [Pair; 27] = [
    ("MBI5025", 5.0, 25, [20, 3, 5, 20, 0, 30, 30, 30, 70, 0, 70], 40, [15, 20, 40]),
    ("MBI5025", 3.3, 25, [20, 3, 5, 20, 0, 30, 30, 30, 100, 0, 70], 55, [15, 20, 40]),
    ("MBI5026", 5.0, 25, [20, 5, 10, 20, 0, 5, 5, 5, 200, 0, 150], -30, [15, 20, 40]),
    ("MBI5124", 5.0, 25, [20, 3, 5, 20, 0, 5, 5, 5, 65, 0, 31], 1, [22, 29, 35]),
    ("MBI5124", 3.3, 25, [20, 3, 5, 20, 0, 5, 5, 5, 70, 0, 47], -9, [32, 42, 50]),
    ("MBI5167", 5.0, 25, [20, 5, 10, 20, 0, 5, 5, 5, 300, 0, 140], 0, [15, 25, 35]),
    ("MBI5167", 3.3, 25, [20, 5, 10, 20, 0, 5, 5, 5, 300, 0, 140], 20, [15, 25, 35]),
    ("MBI5168", 5.0, 25, [20, 5, 10, 20, 0, 10, 10, 10, 200, 0, 100], 30, [15, 20, 35]),
    ("MBI5169", 5.0, 25, [20, 5, 10, 20, 0, 10, 10, 10, 200, 0, 150], 0, [20, 25, 30]),
    ("MBI5169", 3.3, 12, [20, 5, 10, 20, 0, 10, 10, 10, 200, 0, 150], 30, [45, 55, 65]),
    ("MBI5368", 5.0, 25, [20, 5, 10, 20, 0, 10, 10, 10, 200, 0, 150], 0, [20, 25, 30]),
    ("MBI5368", 3.3, 12, [20, 5, 10, 20, 0, 10, 10, 10, 200, 0, 150], 30, [45, 55, 65]),
    ("FM6124", 5.0, 30, [20, 5, 5, 20, 0, 5, 5, 5, 30, 30, 40], 5, [15, 25, 30]),
    ("FM6126A", 5.0, 25, [20, 5, 5, 20, 10, 7, 7, 7, 40, 40, 26], 0, [15, 22, 30]),
    ("ICN2037", 5.0, 30, [20, 5, 5, 20, 0, 5, 5, 5, 40, 40, 46], 13, [15, 32, 35]),
    ("ICN2038S", 5.0, 30, [20, 5, 5, 20, 10, 7, 7, 7, 40, 40, 26], 0, [15, 26, 30]),
    ("FM6127", 5.0, 25, [20, 5, 5, 20, 10, 7, 7, 7, 40, 40, 26], 0, [15, 22, 30]),
    ("DP3246", 5.0, 25, [20, 5, 5, 20, 10, 7, 7, 7, 40, 40, 26], 0, [15, 22, 30]),
    ("DP5125", 5.0, 25, [20, 5, 5, 20, 10, 7, 7, 7, 40, 40, 26], 0, [15, 22, 30]),
    ("TLC5916", 5.0, 30, [20, 3, 2, 20, 0, 15, 15, 15, 500, 0, 95], 235, [8, 20, 30]),
    ("TLC5916", 3.3, 30, [20, 3, 2, 20, 0, 15, 15, 15, 500, 0, 95], 235, [12, 20, 30]),
    ("TLC5926", 5.0, 30, [20, 7, 3, 20, 0, 18, 18, 18, 1000, 0, 95], 235, [8, 20, 30]),
    ("TLC5926", 3.3, 30, [20, 7, 5, 20, 0, 18, 18, 18, 1000, 0, 105], 235, [12, 20, 45]),
    ("74HC595", 5.0, 25, [20, 25, 0, 20, 20, 0, 19, 0, 37, 0, 50], -8, [15, 17, 40]),
    ("74HC595", 3.3, 5, [100, 125, 0, 100, 100, 0, 94, 0, 187, 0, 250], -2, [15, 50, 200]),
    ("generic", 5.0, 25, [20, 5, 10, 20, 0, 30, 30, 30, 300, 40, 150], 0, [15, 25, 50]),
    ("generic", 3.3, 25, [20, 5, 10, 20, 0, 30, 30, 30, 300, 40, 150], 0, [15, 25, 50]),
];

fn one_chip(name: &str, vdd: f64) -> Display {
    of_chip(display(1, 1, 1, 16), name, vdd)
}

#[test]
fn each_chip_takes_each_of_its_limits_and_no_less() {
    assert_eq!(PAIRS.len(), CHIPS.len());
    for (name, vdd, mhz, times, ..) in PAIRS {
        let display = one_chip(name, vdd);
        Period.assert_is(&display, 1e3 / f64::from(mhz));
        for (limits, ns) in COLUMNS.into_iter().zip(times) {
            for limit in limits {
                limit.assert_is(&display, ns.into());
            }
        }
    }
}

#[test]
fn each_chip_loses_the_difference_of_its_delays_from_a_pulse() {
    for (name, vdd, .., lost, _) in PAIRS {
        let (words, clocks) = sequence_of(name);
        let mut bench = Testbench::new(&one_chip(name, vdd));
        bench.start_up(words, 1).command(&[1; 16], clocks);
        let light = bench.flash(1, US).take();
        assert_eq!(light, [f64::from(1000 - lost); 16], "{name} {vdd}");
    }
}

#[test]
fn sdo_changes_its_delay_after_the_clock() {
    let corners = [Corner::Fastest, Corner::Typical, Corner::Slowest];
    for (name, vdd, .., delays) in PAIRS {
        for (corner, ns) in corners.into_iter().zip(delays) {
            let mut bench = Testbench::new(&one_chip(name, vdd));
            if corner != Corner::Typical {
                bench.panel.set_sdo_delay(corner);
            }
            for bit in [0].into_iter().chain([1; 15]) {
                bench.send(&[bit]).after(US, |_| ());
            }
            bench.after(0, |p| p.clk = true);
            let levels = [ns * NS - 1, ns * NS].map(|ps| bench.panel.sdo(bench.now + ps));
            assert_eq!(levels, [0, 1], "{name} {vdd} {corner:?}");
        }
    }
}

#[test]
fn a_current_of_60_ma_needs_a_longer_pulse() {
    for (name, milliamps, ns) in [
        ("MBI5169", 101.0, 400),
        ("TLC5916", 100.8, 700),
        ("generic", 100.0, 400),
    ] {
        let mut display = one_chip(name, 5.0);
        display.driver.rext_ohms = 186.0;
        let mut bench = Testbench::new(&display);
        assert!((bench.panel.milliamps(0, 0) - milliamps).abs() < 0.1);
        assert_eq!(bench.flash(1, ns * NS).after(US, |_| ()).broken(), []);
        assert_eq!(bench.flash(1, (ns - 1) * NS).broken(), [Parameter::OeWidth]);
    }
}

#[test]
fn each_resistor_gives_the_current_in_the_sheets_example() {
    for (name, ohms, milliamps) in [
        ("MBI5026", 720.0, 26.25),
        ("MBI5124", 930.0, 20.0),
        ("FM6124", 595.0, 30.0),
        ("FM6126A", 615.0, 30.0),
        ("ICN2037", 615.0, 30.0),
        ("ICN2038S", 615.0, 30.0),
        ("TLC5916", 360.0, 52.0),
        ("TLC5926", 360.0, 52.0),
        // In series with an LED of 2 V.
        ("74HC595", 600.0, 5.0),
    ] {
        let mut display = one_chip(name, 5.0);
        display.driver.rext_ohms = ohms;
        let found = Testbench::new(&display).panel.milliamps(0, 0);
        assert!((found / milliamps - 1.0).abs() < 0.01, "{name}: {found}");
    }
}
