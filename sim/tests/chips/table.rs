//! The controller's chip table against the models, which have their own reading of each datasheet.

use chainlight_spec::chip::{CHIPS, Chip};

use crate::commands::sequence_of;
use crate::limits::Limit::*;
use crate::testbench::{Testbench, US, display, of_chip};

/// Each of `chip`'s figures that its model refuses.
fn refused(chip: &Chip) -> Vec<String> {
    let mut display = of_chip(display(1, 1, 1, 16), chip.name, chip.vdd);
    let le_clearance = chip.le_setup.max(chip.le_hold);
    let mut refused = Vec::new();
    for (limit, ohms, ns) in [
        (
            Period,
            744.0,
            (1e3 / chip.max_clock_mhz).max(2.0 * chip.clk_pulse),
        ),
        (ClkHigh, 744.0, chip.clk_pulse),
        (SdiSetup, 744.0, chip.sdi_setup),
        (SdiHold, 744.0, chip.sdi_hold),
        (LeHigh, 744.0, chip.le_pulse),
        (LeFallToClk, 744.0, le_clearance),
        (ClkToLeRise, 744.0, le_clearance),
        (OeAsserted, 744.0, chip.oe_pulse),
        (OeAsserted, 186.0, chip.oe_pulse_heavy),
    ] {
        display.driver.rext_ohms = ohms;
        if limit.is_broken_by(&display, (ns * 1e3).round() as u64) {
            let (name, vdd) = (chip.name, chip.vdd);
            refused.push(format!("{name} {vdd} V, {ohms} ohms: {limit:?} {ns} ns"));
        }
    }
    refused
}

#[test]
fn no_limit_of_the_controller_is_looser_than_the_models() {
    let refused: Vec<_> = CHIPS.iter().flat_map(refused).collect();
    assert!(refused.is_empty(), "{refused:#?}");
}

#[test]
fn a_misread_limit_is_found() {
    let misread = Chip {
        sdi_hold: 1.0,
        ..CHIPS[0].clone()
    };
    assert_eq!(refused(&misread).len(), 1);
}

#[test]
fn the_controller_expects_the_light_that_a_pulse_gives() {
    let mut differences = Vec::new();
    for chip in CHIPS {
        let (name, vdd) = (chip.name, chip.vdd);
        let (words, clocks) = sequence_of(name);
        let mut bench = Testbench::new(&of_chip(display(1, 1, 1, 16), name, vdd));
        bench.start_up(words, 1).command(&[1; 16], clocks);
        let lost = 1e3 - bench.flash(1, US).take()[15];
        let expected = chip.oe_to_on - chip.oe_to_off;
        if lost != expected {
            differences.push(format!("{name} {vdd} V loses {lost} ns, not {expected}"));
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
}
