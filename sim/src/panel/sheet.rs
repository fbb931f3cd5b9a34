//! What the chip models know, as rows of data.
//!
//! These figures are read from the datasheets apart from those in `chainlight_spec::chip`, which
//! the planner uses, so that one wrong number cannot pass on both sides.

use std::ops::RangeInclusive;

/// Which of the datasheet's delays the chips have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Corner {
    /// The sheets give no least delay from OE to the outputs, so here there is none.
    Fastest,
    Typical,
    Slowest,
}

/// The mode that a chip has besides the normal one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Special {
    ErrorDetection,
    CurrentAdjust,
}

/// One chip over one supply range. Times are in ps.
#[derive(Debug)]
pub(super) struct Sheet {
    pub name: &'static str,
    pub vdd: RangeInclusive<f64>,
    /// The stages from an SDI pin to its SDO pin.
    pub register: usize,
    pub special: Option<Special>,
    /// The voltage at R-EXT, before any gain.
    pub rext_volts: f64,
    /// One period of the highest clock frequency.
    pub clk_period: u64,
    /// tw(CLK), high or low.
    pub clk_width: u64,
    /// tw(L).
    pub le_width: u64,
    /// tw(OE), under 60 mA and from there up.
    pub oe_width: [u64; 2],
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
    /// The maxima of the same two.
    pub longest_on_delay: [u64; 2],
    pub longest_off_delay: [u64; 2],
    /// From CLK to SDO: shortest, typical and longest.
    pub sdo_delay: [u64; 3],
}

/// MBI5025, "Switching Characteristics (VDD = 5.0V)". The supply range is from "Electrical
/// Characteristics (VDD = 5.0V)", and the 25 MHz clock from "Features". The shortest SDO delay is
/// assumed: it is the MBI5168's.
const MBI5025: Sheet = Sheet {
    name: "MBI5025",
    vdd: 4.5..=5.5,
    register: 16,
    special: None,
    rext_volts: 1.24,
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [70_000; 2],
    sdi_setup: 3_000,
    sdi_hold: 5_000,
    le_setup: 5_000,
    le_hold: 30_000,
    on_delay: [90_000, 75_000],
    off_delay: [50_000, 35_000],
    longest_on_delay: [110_000, 95_000],
    longest_off_delay: [70_000, 55_000],
    sdo_delay: [15_000, 20_000, 40_000],
};

/// MBI5167, from the tables of the same names and "Setting Output Current". SDI's setup and hold
/// and the shortest SDO delay are assumed: they are the MBI5168's.
const MBI5167: Sheet = Sheet {
    name: "MBI5167",
    vdd: 4.5..=5.5,
    register: 8,
    special: None,
    rext_volts: 1.24,
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [300_000; 2],
    sdi_setup: 5_000,
    sdi_hold: 10_000,
    le_setup: 5_000,
    le_hold: 5_000,
    on_delay: [120_000, 80_000],
    off_delay: [120_000, 80_000],
    longest_on_delay: [140_000, 100_000],
    longest_off_delay: [140_000, 100_000],
    sdo_delay: [15_000, 25_000, 35_000],
};

/// MBI5168, "Switching Characteristics" and "Electrical Characteristics", whose 25.26 mA at
/// 744 ohms gives the voltage. Assumed: the OE pulse from 60 mA up is the MBI5169's, and the
/// longest SDO delay the MBI5025's.
const MBI5168: Sheet = Sheet {
    name: "MBI5168",
    vdd: 4.5..=5.5,
    register: 8,
    special: None,
    rext_volts: 1.253,
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [200_000, 400_000],
    sdi_setup: 5_000,
    sdi_hold: 10_000,
    le_setup: 5_000,
    le_hold: 10_000,
    on_delay: [50_000; 2],
    off_delay: [20_000; 2],
    longest_on_delay: [150_000; 2],
    longest_off_delay: [100_000; 2],
    sdo_delay: [15_000, 20_000, 40_000],
};

/// MBI5169, "Recommended Operating Conditions", "Switching Characteristics (VDD = 5.0V)" and
/// "Adjusting Output Current". The OE pulse for 60 to 100 mA is assumed to hold above that too.
const MBI5169: Sheet = Sheet {
    name: "MBI5169",
    vdd: 4.5..=5.5,
    register: 8,
    special: Some(Special::ErrorDetection),
    rext_volts: 1.253,
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [200_000, 400_000],
    sdi_setup: 5_000,
    sdi_hold: 10_000,
    le_setup: 5_000,
    le_hold: 10_000,
    on_delay: [100_000; 2],
    off_delay: [100_000; 2],
    longest_on_delay: [150_000; 2],
    longest_off_delay: [150_000; 2],
    sdo_delay: [20_000, 25_000, 30_000],
};

/// MBI5368, "Switching Characteristics (VDD = 5.0V)" and "Adjusting Output Current". SDI's setup
/// and hold and the OE pulse from 60 mA up are assumed: they are the MBI5169's.
const MBI5368: Sheet = Sheet {
    name: "MBI5368",
    vdd: 4.5..=5.5,
    register: 8,
    special: Some(Special::CurrentAdjust),
    rext_volts: 1.25,
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [200_000, 400_000],
    sdi_setup: 5_000,
    sdi_hold: 10_000,
    le_setup: 5_000,
    le_hold: 10_000,
    on_delay: [100_000; 2],
    off_delay: [100_000; 2],
    longest_on_delay: [150_000; 2],
    longest_off_delay: [150_000; 2],
    sdo_delay: [20_000, 25_000, 30_000],
};

/// A row for 3.3 V has what the two tables for VDD = 3.3V give differently.
pub(super) static SHEETS: [Sheet; 9] = [
    MBI5025,
    Sheet {
        vdd: 3.0..=4.5,
        oe_width: [100_000; 2],
        on_delay: [105_000, 90_000],
        longest_on_delay: [125_000, 110_000],
        ..MBI5025
    },
    MBI5167,
    Sheet {
        vdd: 3.0..=4.5,
        on_delay: [140_000, 100_000],
        longest_on_delay: [160_000, 120_000],
        ..MBI5167
    },
    MBI5168,
    MBI5169,
    Sheet {
        vdd: 3.0..=3.6,
        clk_period: 83_333,
        on_delay: [130_000; 2],
        longest_on_delay: [200_000; 2],
        sdo_delay: [45_000, 55_000, 65_000],
        ..MBI5169
    },
    MBI5368,
    Sheet {
        vdd: 3.0..=3.6,
        clk_period: 83_333,
        on_delay: [130_000; 2],
        longest_on_delay: [200_000; 2],
        sdo_delay: [45_000, 55_000, 65_000],
        ..MBI5368
    },
];

// MBI5169, "Recommended Operating Conditions". The MBI5368 is assumed to switch modes alike.
/// tw(SW).
pub(super) const SWITCH_WIDTH: u64 = 20_000;
/// tsu(SW).
pub(super) const SWITCH_SETUP: u64 = 5_000;
/// th(SW).
pub(super) const SWITCH_HOLD: u64 = 10_000;
/// tsu(ER).
pub(super) const ERROR_SETUP: u64 = 2_000_000;

/// MBI5169, "Reading Error Status Code": from this edge with OE asserted on, errors are loaded.
pub(super) const ERROR_EDGES: u32 = 3;

/// MBI5169, "Open-Circuit Detection Principle": the least current that reads as a one, in mA.
pub(super) fn error_threshold(target: f64) -> f64 {
    if target < 25.0 {
        target
    } else {
        target * 0.6 + 10.0
    }
}

impl Sheet {
    /// The on and the off delays at `corner`.
    pub fn output_delays(&self, corner: Corner) -> ([u64; 2], [u64; 2]) {
        match corner {
            Corner::Fastest => ([0; 2], [0; 2]),
            Corner::Typical => (self.on_delay, self.off_delay),
            Corner::Slowest => (self.longest_on_delay, self.longest_off_delay),
        }
    }

    pub fn find(name: &str, vdd: f64) -> Option<&'static Sheet> {
        SHEETS
            .iter()
            .find(|sheet| sheet.name == name && sheet.vdd.contains(&vdd))
    }

    /// An output's current before any gain: every chip sinks 15 times that of its resistor.
    pub fn milliamps(&self, rext_ohms: f64) -> f64 {
        self.rext_volts / rext_ohms * 15.0 * 1e3
    }

    pub fn oe_width_at(&self, milliamps: f64) -> u64 {
        self.oe_width[usize::from(milliamps >= 60.0)]
    }

    /// The least time between an LE edge and a rising CLK edge, in either order. The text of the
    /// sheets does not say which edges setup and hold refer to, so the longer applies to all.
    pub fn le_clearance(&self) -> u64 {
        self.le_setup.max(self.le_hold)
    }
}
