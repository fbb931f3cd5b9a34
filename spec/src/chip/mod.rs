//! The driver chips, as rows of data.

mod general;
mod hub75;
mod macroblock;
pub(crate) mod marking;
mod startup;
mod table;

use std::borrow::Cow;

pub use startup::StartupWord;
pub use table::CHIPS;

/// The MBI5368's current gain CG after power-on ("Adjusting Output Current").
const POWER_ON_GAIN: f64 = 127.0 / 128.0;

/// From this current up, a chip needs its [`Chip::oe_pulse_heavy`].
pub const HEAVY_MA: f64 = 60.0;

/// What a chip does in the mode that a one-clock OE pulse switches it to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Special {
    /// Reports open and shorted LEDs.
    Detection,
    /// Takes a current gain.
    Gain,
}

/// Where a figure comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// A table or section of the chip's own datasheet.
    Sheet(&'static str),
    /// The datasheet gives none; this says what stands in for it.
    Assumed(&'static str),
}

impl Source {
    /// That of a figure which the display file gives.
    pub const FILE: Self = Self::Assumed("the listed chip, as the display file changes it");
}

/// The sources of a [`Chip`]'s figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sources {
    /// Every time that has no source of its own below.
    pub switching: Source,
    /// The current range, the input level and the chip's own supply current.
    pub electrical: Source,
    pub clock: Source,
    /// SDI's setup and hold.
    pub sdi: Source,
    pub sdo_delay: Source,
    pub oe_pulse_heavy: Source,
    pub rext_volts: Source,
    pub knee: Source,
    pub packages: Source,
}

/// A housing, on a circuit board.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Package {
    /// The letters after the part number.
    pub name: &'static str,
    /// Junction to air, in K/W.
    pub rth: f64,
    /// The listed limit at 25 C, if there is one.
    pub listed_watts: Option<f64>,
}

impl Package {
    /// The lower of the listed limit and what keeps the junction at 150 C: the sheets' two differ.
    pub fn max_watts(&self, ambient_c: f64) -> f64 {
        let by_rth = ((150.0 - ambient_c) / self.rth).max(0.0);
        self.listed_watts.map_or(by_rth, |watts| watts.min(by_rth))
    }
}

/// The most that an output withstands while it is off.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OutputLimit {
    Volts(f64),
    AboveVdd(f64),
}

/// One chip at one supply voltage. Times are in ns.
#[derive(Debug, Clone, PartialEq)]
pub struct Chip {
    pub name: &'static str,
    pub vdd: f64,
    /// Outputs behind one SDI pin.
    pub outputs: usize,
    /// Drivers in one package, each with its own pins.
    pub units: usize,
    pub special: Option<Special>,
    /// An OE pulse that holds exactly one rising CLK edge starts a mode switch.
    pub switches_modes: bool,
    /// The rising CLK edges under LE that latch data.
    pub latch_clocks: u32,
    /// What it is sent before the first frame, in order.
    pub startup: Cow<'static, [StartupWord]>,
    /// It pre-charges its outputs against ghosting, from LE rising until OE is asserted.
    pub precharges: bool,
    /// A resistor in series with each LED sets its current.
    pub series_resistors: bool,
    pub max_clock_mhz: f64,
    /// Shortest CLK high or low.
    pub clk_pulse: f64,
    pub le_pulse: f64,
    /// Shortest OE pulse under [`HEAVY_MA`].
    pub oe_pulse: f64,
    pub oe_pulse_heavy: f64,
    pub sdi_setup: f64,
    pub sdi_hold: f64,
    pub le_setup: f64,
    pub le_hold: f64,
    /// Typical delay from OE to an even output turning on.
    pub oe_to_on: f64,
    /// Typical delay from OE to an even output turning off.
    pub oe_to_off: f64,
    /// Longest delay from OE to an output turning off: tpLH3 of "Switching Characteristics".
    pub longest_oe_to_off: f64,
    /// Longest delay from CLK to SDO.
    pub sdo_delay: f64,
    /// The range of an output's current. On the MBI5368 it is for CM = 1.
    pub min_ma: f64,
    pub max_ma: f64,
    /// How far its current may be above the typical one, as a share of it: the accuracy between ICs of
    /// "Features".
    pub current_tolerance: f64,
    pub output_limit: OutputLimit,
    /// An output sinks 15 times the current that this drives through R_ext, times the gain.
    pub rext_volts: f64,
    /// The least input high, as a share of VDD.
    pub input_high: f64,
    /// Two points (output mA, volts) of the least V_DS that holds the current.
    pub knee: [(f64, f64); 2],
    /// Two points (R_ext, mA) of one unit's own supply current: the highest listed for each.
    pub idd: [(f64, f64); 2],
    pub packages: &'static [Package],
    pub sources: Sources,
}

impl Chip {
    /// The row of [`CHIPS`] that a display file may have changed into this chip.
    pub fn listed(&self) -> Option<&'static Self> {
        (CHIPS.iter()).find(|chip| chip.name == self.name && chip.vdd == self.vdd)
    }

    /// Whether its figures are from a datasheet of its own.
    pub fn has_datasheet(&self) -> bool {
        matches!(self.sources.electrical, Source::Sheet(_))
    }

    /// How long before a row changes OE must end: the longest off delay, and the skew that buffers and
    /// cables may put between the two signals.
    pub(crate) fn row_gap_ns(&self) -> f64 {
        const SKEW_NS: f64 = 10.0;
        // A display file can make the typical delay the longer one.
        self.longest_oe_to_off.max(self.oe_to_off) + SKEW_NS
    }

    pub(crate) fn max_output_volts(&self) -> f64 {
        match self.output_limit {
            OutputLimit::Volts(volts) => volts,
            OutputLimit::AboveVdd(volts) => self.vdd + volts,
        }
    }

    /// The gain that the chip has until it is given another: 1 where it has none.
    pub fn power_on_gain(&self) -> f64 {
        match self.special {
            Some(Special::Gain) => POWER_ON_GAIN,
            _ => 1.0,
        }
    }

    /// Output mA times R_ext in ohms, at a gain of 1.
    pub fn milliamp_ohms(&self) -> f64 {
        self.rext_volts * 15.0 * 1e3
    }

    /// The R_ext that gives `ma` at the power-on gain.
    pub fn ohms_for(&self, ma: f64) -> f64 {
        self.milliamp_ohms() * self.power_on_gain() / ma
    }

    /// The least V_DS at which an output holds `ma`.
    pub fn knee_volts(&self, ma: f64) -> f64 {
        interpolate(self.knee, ma)
    }

    /// One unit's own supply current in mA. It rises with the current in R_ext.
    pub fn idd_ma(&self, rext_ohms: f64) -> f64 {
        interpolate(self.idd.map(|(ohms, ma)| (1.0 / ohms, ma)), 1.0 / rext_ohms)
    }
}

/// The straight line through two points, at `x`.
fn interpolate([(x0, y0), (x1, y1)]: [(f64, f64); 2], x: f64) -> f64 {
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}
