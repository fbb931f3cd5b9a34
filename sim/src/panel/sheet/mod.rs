//! What the chip models know, as rows of data.
//!
//! These figures are read from the datasheets apart from those in `chainlight_spec::chip`, which
//! the planner uses, so that one wrong number cannot pass on both sides.

mod described;
mod dual_latch;
mod general;
mod macroblock;

use std::ops::RangeInclusive;

/// An assumption: the voltage across a lit LED that has a series resistor.
const FORWARD_VOLTS: f64 = 2.0;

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
    /// Errors are read as from an MBI5169. LE misses the output latch, but no gain is modelled.
    DetectionAndGain,
}

/// When the shift register goes to the latch. A count is of rising CLK edges while LE is high.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Latch {
    /// For as long as LE is high.
    Transparent,
    /// When LE rises.
    RisingEdge,
    /// When LE falls after this count.
    Clocks(u32),
    /// When LE falls after this count or less. The sheet rules out every higher one.
    AtMost(u32),
}

/// A configuration register, which takes the chip's shift register when LE falls.
#[derive(Debug)]
pub(super) struct Register {
    /// The count that writes it.
    pub clocks: u32,
    /// The chip is dark unless the register holds one of these. Empty if it need not be written.
    pub words: &'static [u64],
    /// A word that the display file gives in place of those must set one of these bits.
    pub enable_bits: u64,
}

impl Register {
    const fn optional(clocks: u32) -> Self {
        Self {
            clocks,
            words: &[],
            enable_bits: 0,
        }
    }
}

/// What sets an output's current.
#[derive(Debug, Clone, Copy)]
pub(super) enum Current {
    /// 15 times what this voltage drives through the resistor at R-EXT, before any gain.
    Rext(f64),
    SeriesResistor,
}

/// One chip over one supply range. Times are in ps.
#[derive(Debug, Clone)]
pub(super) struct Sheet {
    pub name: &'static str,
    pub vdd: RangeInclusive<f64>,
    /// The stages from an SDI pin to its SDO pin.
    pub register: usize,
    pub special: Option<Special>,
    pub latch: Latch,
    /// A second latch drives the outputs, and takes the first when OE is asserted.
    pub double_latch: bool,
    pub registers: &'static [Register],
    pub current: Current,
    /// One period of the highest clock frequency.
    pub clk_period: u64,
    /// tw(CLK), high or low.
    pub clk_width: u64,
    /// tw(L).
    pub le_width: u64,
    /// tw(OE), under 60 mA and from there up.
    pub oe_width: [u64; 2],
    /// The least time for which LE is low, and for which OE is released. Zero if none is given.
    pub le_gap: u64,
    pub oe_gap: u64,
    /// tsu(SW), on a chip that has a special mode.
    pub oe_setup: u64,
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

// MBI5169, "Recommended Operating Conditions". The MBI5368 is assumed to switch modes alike.
// The TLC5916 and TLC5926 give the same th(ED2) and tw(ED2), and no width for the pulse.
/// tw(SW).
pub(super) const SWITCH_WIDTH: u64 = 20_000;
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

/// The least times between LE's edges and rising CLK edges.
pub(super) struct LeClearance {
    /// From either edge of LE.
    pub to_clock: u64,
    /// From the clock to each edge of LE.
    pub to_rise: u64,
    pub to_fall: u64,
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
        (macroblock::SHEETS.iter())
            .chain(&dual_latch::SHEETS)
            .chain(&general::SHEETS)
            .find(|sheet| sheet.name == name && sheet.vdd.contains(&vdd))
    }

    /// What a chip that has no sheet is modelled as.
    pub fn fallback() -> &'static Sheet {
        &macroblock::SHEETS[0]
    }

    /// An output's current before any gain.
    pub fn milliamps(&self, vdd: f64, ohms: f64) -> f64 {
        match self.current {
            Current::Rext(volts) => volts / ohms * 15.0 * 1e3,
            Current::SeriesResistor => (vdd - FORWARD_VOLTS) / ohms * 1e3,
        }
    }

    /// The shortest clock period that breaks no limit.
    pub fn shortest_period(&self) -> u64 {
        self.clk_period.max(2 * self.clk_width)
    }

    pub fn oe_width_at(&self, milliamps: f64) -> u64 {
        self.oe_width[usize::from(milliamps >= 60.0)]
    }

    /// The drivers' sheets differ on which LE edges setup and hold refer to, so the longer applies
    /// to all. A latch that LE's rising edge clocks takes no notice of the falling one.
    pub fn le_clearance(&self) -> LeClearance {
        let longer = self.le_setup.max(self.le_hold);
        let (to_clock, to_rise, to_fall) = match self.latch {
            Latch::RisingEdge => (self.le_setup, self.le_hold, 0),
            _ => (longer, longer, longer),
        };
        LeClearance {
            to_clock,
            to_rise,
            to_fall,
        }
    }
}
