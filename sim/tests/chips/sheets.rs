//! Every chip at every supply, against figures written out from its datasheet.

use chainlight_sim::panel::{Parameter, SdoDelay};

use crate::testbench::{NS, Testbench, US, display, of_chip};

/// Name, supply, then in ns: clock period, OE pulse, light lost from a pulse, and SDO delays.
type Pair = (&'static str, f64, u64, u64, u64, [u64; 3]);

const PAIRS: [Pair; 9] = [
    ("MBI5025", 5.0, 40, 70, 40, [15, 20, 40]),
    ("MBI5025", 3.3, 40, 100, 55, [15, 20, 40]),
    ("MBI5167", 5.0, 40, 300, 0, [15, 25, 35]),
    ("MBI5167", 3.3, 40, 300, 20, [15, 25, 35]),
    ("MBI5168", 5.0, 40, 200, 30, [15, 20, 40]),
    ("MBI5169", 5.0, 40, 200, 0, [20, 25, 30]),
    ("MBI5169", 3.3, 84, 200, 30, [45, 55, 65]),
    ("MBI5368", 5.0, 40, 200, 0, [20, 25, 30]),
    ("MBI5368", 3.3, 84, 200, 30, [45, 55, 65]),
];

fn bench(name: &str, vdd: f64) -> Testbench {
    Testbench::new(&of_chip(display(1, 1, 1, 16), name, vdd))
}

#[test]
fn each_chip_takes_its_shortest_clock_and_pulse_and_no_shorter() {
    for (name, vdd, period, pulse, ..) in PAIRS {
        for less in [0, 1] {
            let mut bench = bench(name, vdd);
            bench
                .after(US, |p| p.clk = true)
                .after(20 * NS, |p| p.clk = false);
            bench.after((period - 20 - less) * NS, |p| p.clk = true);
            bench.after(US, |_| ()).flash(1, (pulse - less) * NS);
            for parameter in [Parameter::ClockFrequency, Parameter::OeWidth] {
                assert_eq!(
                    bench.broken().contains(&parameter),
                    less == 1,
                    "{name} {vdd}"
                );
            }
        }
    }
}

#[test]
fn each_chip_loses_the_difference_of_its_delays_from_a_pulse() {
    for (name, vdd, _, _, lost, _) in PAIRS {
        let light = bench(name, vdd).send(&[1; 16]).latch().flash(1, US).take();
        assert_eq!(light, [(1000 - lost) as f64; 16], "{name} {vdd}");
    }
}

#[test]
fn sdo_changes_its_delay_after_the_clock() {
    let corners = [SdoDelay::Shortest, SdoDelay::Typical, SdoDelay::Longest];
    for (name, vdd, .., delays) in PAIRS {
        for (corner, ns) in corners.into_iter().zip(delays) {
            let mut bench = bench(name, vdd);
            if corner != SdoDelay::Typical {
                bench.panel.set_sdo_delay(corner);
            }
            bench.send(&[0]).send(&[1; 15]).after(0, |p| p.clk = true);
            let levels = [ns * NS - 1, ns * NS].map(|ps| bench.panel.sdo(bench.now + ps));
            assert_eq!(levels, [0, 1], "{name} {vdd} {corner:?}");
        }
    }
}

#[test]
fn a_current_of_60_ma_needs_twice_the_pulse() {
    let mut display = of_chip(display(1, 1, 1, 8), "MBI5169", 5.0);
    display.driver.rext_ohms = 186.0;
    let mut bench = Testbench::new(&display);
    assert!((bench.panel.milliamps(0, 0) - 101.0).abs() < 0.1);
    assert_eq!(bench.flash(1, 400 * NS).broken(), []);
    assert_eq!(bench.flash(1, 399 * NS).broken(), [Parameter::OeWidth]);
}
