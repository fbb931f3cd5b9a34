//! The pulses that row registers and pre-charging drivers get, on the pins.

use chainlight::testing::{self, Rig, SMALL_HUB75};
use chainlight_sim::pins::Pins;

/// The pins for two periods, and the length of a tick.
fn pins(keys: &str) -> (Vec<Pins>, f64) {
    let mut rig = Rig::new(testing::display(SMALL_HUB75, keys));
    rig.show(&testing::ramp(&rig.display));
    assert_eq!(rig.violations(), [], "{keys}");
    (rig.pins(rig.period() * 2), rig.plan.clocking.tick_ns)
}

#[test]
fn a_row_registers_clock_is_low_while_a_row_is_lit_and_as_long_as_the_file_asks() {
    for (keys, wanted_ns) in [
        ("panel.row_select=shift-ac", 500.0),
        ("panel.row_select=SM5368", 500.0),
        ("panel.row_select=shift-ac timing.row_blank_ns=900", 900.0),
        ("panel.row_select=SM5368 timing.row_blank_ns=900", 900.0),
    ] {
        let (pins, tick_ns) = pins(keys);
        let is_high = |pins: &Pins| pins.row & 1 != 0;
        assert!(
            !pins.iter().any(|pins| is_high(pins) && pins.lit != 0),
            "{keys}"
        );
        let runs: Vec<_> = pins.chunk_by(|a, b| is_high(a) == is_high(b)).collect();
        let shortest = runs[1..runs.len() - 1].iter().map(|run| run.len()).min();
        let ns = shortest.unwrap() as f64 * tick_ns;
        assert!(
            (wanted_ns..wanted_ns + tick_ns).contains(&ns),
            "{keys}: {ns}"
        );
    }
}

#[test]
fn the_fm6126a_precharges_from_le_to_oe_for_the_row_blanking_time() {
    for wanted_ns in [200.0, 1000.0] {
        let (pins, tick_ns) = pins(&format!(
            "driver.chip=FM6126A timing.row_blank_ns={wanted_ns}"
        ));
        let latches = super::rises(&pins, |pins| pins.le).into_iter();
        let waits = latches.filter_map(|at| pins[at..].iter().position(|pins| pins.lit != 0));
        let ns = waits.min().unwrap() as f64 * tick_ns;
        assert!(
            (wanted_ns..wanted_ns + tick_ns).contains(&ns),
            "{wanted_ns}: {ns}"
        );
    }
}
