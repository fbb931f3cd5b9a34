//! What the chip models know, as rows of data.
//!
//! These figures are read from the datasheets apart from those in `chainlight_spec::chip`, which
//! the planner uses, so that one wrong number cannot pass on both sides.

use std::ops::RangeInclusive;

/// One chip over one supply range. Times are in ps.
#[derive(Debug)]
pub(super) struct Sheet {
    pub name: &'static str,
    pub vdd: RangeInclusive<f64>,
    /// One period of the highest clock frequency.
    pub clk_period: u64,
    /// tw(CLK), high or low.
    pub clk_width: u64,
    /// tw(L).
    pub le_width: u64,
    /// tw(OE).
    pub oe_width: u64,
    /// tsu(D).
    pub sdi_setup: u64,
    /// th(D).
    pub sdi_hold: u64,
    /// tsu(L).
    pub le_setup: u64,
    /// th(L).
    pub le_hold: u64,
    /// Typical tpHL3, from OE to light, for even and for odd outputs.
    pub on_delay: [u64; 2],
    /// Typical tpLH3, from OE to darkness, for even and for odd outputs.
    pub off_delay: [u64; 2],
}

pub(super) static SHEETS: [Sheet; 2] = [
    // MBI5025, "Switching Characteristics (VDD = 5.0V)". The supply range is from "Electrical
    // Characteristics (VDD = 5.0V)", and the 25 MHz clock from "Features".
    Sheet {
        name: "MBI5025",
        vdd: 4.5..=5.5,
        clk_period: 40_000,
        clk_width: 20_000,
        le_width: 20_000,
        oe_width: 70_000,
        sdi_setup: 3_000,
        sdi_hold: 5_000,
        le_setup: 5_000,
        le_hold: 30_000,
        on_delay: [90_000, 75_000],
        off_delay: [50_000, 35_000],
    },
    // MBI5025, the same tables for VDD = 3.3V.
    Sheet {
        name: "MBI5025",
        vdd: 3.0..=4.5,
        clk_period: 40_000,
        clk_width: 20_000,
        le_width: 20_000,
        oe_width: 100_000,
        sdi_setup: 3_000,
        sdi_hold: 5_000,
        le_setup: 5_000,
        le_hold: 30_000,
        on_delay: [105_000, 90_000],
        off_delay: [50_000, 35_000],
    },
];

impl Sheet {
    pub fn find(name: &str, vdd: f64) -> Option<&'static Sheet> {
        SHEETS
            .iter()
            .find(|sheet| sheet.name == name && sheet.vdd.contains(&vdd))
    }

    /// The least time between an LE edge and a rising CLK edge, in either order. The text of the
    /// sheets does not say which edges setup and hold refer to, so the longer applies to all.
    pub fn le_clearance(&self) -> u64 {
        self.le_setup.max(self.le_hold)
    }
}
