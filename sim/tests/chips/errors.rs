//! The MBI5169's error read, and broken LEDs.

use chainlight_sim::panel::{Damage, Parameter};
use chainlight_spec::map::Output;

use crate::testbench::{NS, Testbench, US, bits, display, of_chip};

fn at(row: usize, position: usize) -> Output {
    Output {
        lane: 0,
        row,
        position,
    }
}

/// Two chips and two rows, in the special mode with ones latched. On row 0 the first LED is open,
/// the last is shorted and position 5 has none. On row 1 position 9 is open.
fn sign() -> Testbench {
    let mut display = of_chip(display(1, 1, 2, 16), "MBI5169", 5.0);
    display.map.leds[5] = None;
    let mut bench = Testbench::new(&display);
    bench.panel.damage(Damage::Open(at(0, 0)));
    bench.panel.damage(Damage::Short(at(0, 15)));
    bench.panel.damage(Damage::Open(at(1, 9)));
    bench.switch(1, true).send(&[1; 16]).latch();
    bench
}

/// Reads with a pulse of `edges`, of which the last comes `ns` after its start.
fn sense(bench: &mut Testbench, edges: u64, ns: u64) -> Vec<u16> {
    bench
        .after(0, |p| p.lit = 1)
        .after((ns + 200 - 300 * edges) * NS, |_| ());
    bench.send(&vec![0; edges as usize]).after(0, |p| p.lit = 0);
    bench.read(16)
}

const OPENS: &str = "0111 1011 1111 1111";

#[test]
fn open_and_missing_leds_of_the_selected_row_read_as_zero() {
    let mut bench = sign();
    assert_eq!(sense(&mut bench, 3, 2000), bits(OPENS));
    bench.after(0, |p| p.row = 1);
    assert_eq!(sense(&mut bench, 6, 2000), bits("1111 1111 1011 1111"));
    assert_eq!(bench.broken(), []);
}

#[test]
fn on_the_lowered_supply_only_shorts_read_as_one() {
    let mut bench = sign();
    bench.after(0, |p| p.bias = true);
    assert_eq!(sense(&mut bench, 3, 2000), bits("0000 0000 0000 0001"));
    assert_eq!(bench.broken(), []);
}

#[test]
fn outputs_that_are_off_read_as_zero() {
    let mut bench = sign();
    bench.send(&bits("1111 1111 0101 0000")).latch();
    assert_eq!(sense(&mut bench, 3, 2000), bits("0111 1011 0101 0000"));
}

#[test]
fn a_hurried_read_gives_rubbish_and_a_violation() {
    for (edges, ns, broken) in [
        (3, 1999, Parameter::ErrorSetup),
        (2, 3000, Parameter::ErrorEdges),
    ] {
        let mut bench = sign();
        assert_ne!(sense(&mut bench, edges, ns), bits(OPENS));
        assert_eq!(bench.broken(), [broken]);
    }
}

#[test]
fn the_supply_must_be_steady_for_the_whole_read() {
    let mut bench = sign();
    bench
        .after(0, |p| p.lit = 1)
        .after(3 * US, |p| p.bias = true);
    bench.send(&[0; 3]).after(0, |p| p.lit = 0);
    assert_eq!(bench.broken(), [Parameter::ErrorSetup]);
}

#[test]
fn a_read_may_not_end_on_a_clock_edge() {
    let mut bench = sign();
    bench
        .after(0, |p| p.lit = 1)
        .after(3 * US, |_| ())
        .send(&[0; 4]);
    bench.after(0, |p| (p.clk, p.lit) = (true, 0));
    assert_eq!(bench.broken(), [Parameter::OeSetup]);
}

#[test]
fn in_the_normal_mode_the_same_pulse_only_shifts() {
    let mut bench = sign();
    bench.switch(1, false);
    assert_eq!(sense(&mut bench, 3, 2000), bits("1111 1111 1111 1000"));
}

#[test]
fn open_and_shorted_leds_are_dark() {
    let shown = sign().shown();
    let dark: Vec<_> = (0..16).filter(|&i| shown[i] == 0).collect();
    assert_eq!(dark, [0, 15]);
}
