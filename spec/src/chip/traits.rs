//! What a [`Chip`] has no field for. Programs can write out a `Chip`, so it takes no new one.

use super::{Chip, StartupWord};

/// Each figure holds at either supply.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Traits {
    /// Longest delay from OE to an output turning off, in ns: tpLH3 of "Switching Characteristics".
    pub oe_to_off: f64,
    /// How far a chip's current may be above the typical one, as a share of it: the accuracy
    /// between ICs of "Features".
    pub current_tolerance: f64,
    pub output_limit: OutputLimit,
    /// The rising CLK edges under LE that latch data.
    pub latch_clocks: u32,
    pub startup: &'static [StartupWord],
    /// An OE pulse that holds exactly one rising CLK edge starts a mode switch.
    pub switches_modes: bool,
    /// It pre-charges its outputs against ghosting, from LE rising until OE is asserted.
    pub precharges: bool,
    /// A resistor in series with each LED sets its current.
    pub series_resistors: bool,
    /// The commands and the timing are from the chip's own datasheet.
    pub has_datasheet: bool,
}

/// The most that an output withstands while it is off.
#[derive(Debug, Clone, Copy)]
pub(crate) enum OutputLimit {
    Volts(f64),
    AboveVdd(f64),
}

const fn plain(oe_to_off: f64, current_tolerance: f64, volts: f64) -> Traits {
    Traits {
        oe_to_off,
        current_tolerance,
        output_limit: OutputLimit::Volts(volts),
        latch_clocks: 0,
        startup: &[],
        switches_modes: false,
        precharges: false,
        series_resistors: false,
        has_datasheet: true,
    }
}

const fn word(word: u64, clocks: u32) -> StartupWord {
    StartupWord {
        by_color: [word; 3],
        clocks,
    }
}

/// For a chip that has no row below: the worst of Macroblock's.
const ANY: Traits = plain(150.0, 0.06, 17.0);

const TLC59X6: Traits = Traits {
    switches_modes: true,
    ..plain(105.0, 0.06, 17.0)
};

/// The datasheets give the commands, and not what the two registers mean. The words are those of
/// rpi-rgb-led-matrix: the highest current gain, and outputs enabled.
const FM6126A: Traits = Traits {
    latch_clocks: 3,
    startup: &[word(0x7FFF, 11), word(0x0040, 12)],
    ..plain(26.0, 0.03, 13.0)
};

const NO_DATASHEET: Traits = Traits {
    has_datasheet: false,
    ..plain(80.0, 0.06, 11.0)
};

const TRAITS: &[(&str, Traits)] = &[
    ("MBI5025", plain(70.0, 0.03, 17.0)),
    ("MBI5026", plain(150.0, 0.06, 17.0)),
    ("MBI5167", plain(140.0, 0.06, 17.0)),
    // The accuracy is assumed to be the MBI5169's.
    ("MBI5168", plain(100.0, 0.06, 17.0)),
    ("MBI5169", plain(150.0, 0.06, 17.0)),
    ("MBI5368", plain(150.0, 0.06, 17.0)),
    (
        "MBI5124",
        Traits {
            output_limit: OutputLimit::AboveVdd(0.3),
            // "Definition of Configuration Register".
            startup: &[StartupWord {
                by_color: [0x7D6B, 0xF16B, 0xED6B],
                clocks: 4,
            }],
            ..plain(47.0, 0.03, 0.0)
        },
    ),
    ("FM6124", plain(40.0, 0.035, 30.0)),
    ("ICN2037", plain(46.0, 0.025, 11.0)),
    (
        "FM6126A",
        Traits {
            // V1.0, page 6.
            precharges: true,
            ..FM6126A
        },
    ),
    (
        "ICN2038S",
        Traits {
            current_tolerance: 0.02,
            output_limit: OutputLimit::Volts(11.0),
            ..FM6126A
        },
    ),
    // From rpi-rgb-led-matrix.
    (
        "FM6127",
        Traits {
            startup: &[word(0xFFCE, 11), word(0xE062, 12), word(0x5F00, 10)],
            ..NO_DATASHEET
        },
    ),
    // From ESP32-HUB75-MatrixPanel-DMA.
    (
        "DP3246",
        Traits {
            latch_clocks: 3,
            startup: &[word(0, 3), word(0x00FF, 11), word(0xFF00, 12), word(0, 3)],
            ..NO_DATASHEET
        },
    ),
    ("DP5125", NO_DATASHEET),
    (
        "TLC5916",
        Traits {
            oe_to_off: 95.0,
            output_limit: OutputLimit::Volts(20.0),
            ..TLC59X6
        },
    ),
    ("TLC5926", TLC59X6),
    (
        "74HC595",
        Traits {
            output_limit: OutputLimit::AboveVdd(0.5),
            series_resistors: true,
            // The tolerance is that of ordinary resistors.
            ..plain(250.0, 0.05, 0.0)
        },
    ),
    (
        "generic",
        Traits {
            output_limit: OutputLimit::AboveVdd(0.3),
            has_datasheet: false,
            ..ANY
        },
    ),
];

impl Chip {
    pub(crate) fn traits(&self) -> Traits {
        let listed = TRAITS.iter().find(|(name, _)| *name == self.name);
        let traits = listed.map_or(ANY, |&(_, traits)| traits);
        Traits {
            // A display file can make the typical delay the longer one.
            oe_to_off: traits.oe_to_off.max(self.oe_to_off),
            switches_modes: traits.switches_modes || self.special.is_some(),
            ..traits
        }
    }

    /// How long before a row changes OE must end: the longest off delay, and the skew that buffers and
    /// cables may put between the two signals.
    pub(crate) fn row_gap_ns(&self) -> f64 {
        const SKEW_NS: f64 = 10.0;
        self.traits().oe_to_off + SKEW_NS
    }

    pub(crate) fn max_output_volts(&self) -> f64 {
        match self.traits().output_limit {
            OutputLimit::Volts(volts) => volts,
            OutputLimit::AboveVdd(volts) => self.vdd + volts,
        }
    }
}
