//! The figures of the drivers on today's HUB75 panels.
//!
//! Fine Made's datasheets are in Chinese. Their tables have the same order as Chipone's English
//! ones, whose names are used for both. Neither maker gives any timing at 3.3 V.

use super::{
    Chip,
    OutputLimit::{AboveVdd, Volts},
    Source::{self, Assumed, Sheet},
    Sources, StartupWord,
    macroblock::MBI5025,
    table::{DEFAULT_SOURCES, NO_WORDS, all_from, package},
};
use std::borrow::Cow;

const TRANSITION: Source = Sheet("Transition Items");
const DC: Source = Sheet("DC Items");

/// The datasheets give the commands, and not what the two registers mean. The words are those of
/// rpi-rgb-led-matrix: the highest current gain, and outputs enabled.
const FM6126A_WORDS: &[StartupWord] = &[word(0x7FFF, 11), word(0x0040, 12)];
/// From rpi-rgb-led-matrix.
const FM6127_WORDS: &[StartupWord] = &[word(0xFFCE, 11), word(0xE062, 12), word(0x5F00, 10)];
/// From ESP32-HUB75-MatrixPanel-DMA.
const DP3246_WORDS: &[StartupWord] = &[word(0, 3), word(0x00FF, 11), word(0xFF00, 12), word(0, 3)];

const fn word(word: u64, clocks: u32) -> StartupWord {
    StartupWord {
        by_color: [word; 3],
        clocks,
    }
}

/// The datasheet lists 45, 55 and 65 ns as the least, typical and greatest OE pulse. This is the
/// one that every chip passes. I_DD is typical.
pub const MBI5124: Chip = Chip {
    name: "MBI5124",
    outputs: 16,
    // "Definition of Configuration Register".
    startup: Cow::Borrowed(&[StartupWord {
        by_color: [0x7D6B, 0xF16B, 0xED6B],
        clocks: 4,
    }]),
    max_clock_mhz: 25.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 65.0,
    oe_pulse_heavy: 65.0,
    sdi_setup: 3.0,
    sdi_hold: 5.0,
    le_setup: 5.0,
    le_hold: 5.0,
    oe_to_on: 25.0,
    oe_to_off: 24.0,
    longest_oe_to_off: 47.0,
    sdo_delay: 35.0,
    min_ma: 1.0,
    max_ma: 25.0,
    current_tolerance: 0.03,
    output_limit: AboveVdd(0.3),
    rext_volts: 1.23,
    input_high: 0.7,
    knee: [(1.0, 0.4), (25.0, 0.8)],
    idd: [(1820.0, 6.92), (1050.0, 10.31)],
    packages: &[
        package("GF", 53.28, 2.34),
        package("GP", 70.90, 1.76),
        package("GM", 93.5, 1.33),
        package("GFN", 40.01, 3.12),
    ],
    sources: Sources {
        clock: Sheet("Features"),
        knee: Sheet("Load Supply Voltage"),
        ..DEFAULT_SOURCES
    },
    ..MBI5025
};

/// Even a typical SDO is too slow here for the rated 25 MHz.
pub const MBI5124_3V3: Chip = Chip {
    vdd: 3.3,
    max_clock_mhz: 18.8,
    oe_pulse: 70.0,
    oe_pulse_heavy: 70.0,
    oe_to_on: 28.0,
    oe_to_off: 37.0,
    sdo_delay: 50.0,
    max_ma: 10.0,
    idd: [(16_000.0, 2.55), (1820.0, 6.52)],
    sources: Sources {
        clock: Assumed("the longest SDO delay plus SDI's setup"),
        ..MBI5124.sources
    },
    ..MBI5124
};

pub const ICN2037: Chip = Chip {
    name: "ICN2037",
    outputs: 16,
    max_clock_mhz: 30.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 40.0,
    oe_pulse_heavy: 40.0,
    sdi_setup: 5.0,
    sdi_hold: 5.0,
    le_setup: 5.0,
    le_hold: 5.0,
    oe_to_on: 45.0,
    oe_to_off: 32.0,
    longest_oe_to_off: 46.0,
    sdo_delay: 35.0,
    // "DC Items" goes down to 0.5 mA, and "Features" only to this.
    min_ma: 3.0,
    max_ma: 45.0,
    current_tolerance: 0.025,
    output_limit: Volts(11.0),
    rext_volts: 1.232,
    input_high: 0.7,
    knee: [(0.5, 0.6), (45.0, 0.6)],
    idd: [(1240.0, 8.5), (620.0, 9.5)],
    packages: &[package("AP", 39.15, 3.19), package("BP", 39.15, 3.19)],
    sources: Sources {
        switching: TRANSITION,
        electrical: Sheet("Features"),
        clock: Sheet("Features"),
        sdi: TRANSITION,
        oe_pulse_heavy: TRANSITION,
        rext_volts: Sheet("Setting Output Current"),
        knee: DC,
        ..DEFAULT_SOURCES
    },
    ..MBI5025
};

/// LE's setup and hold are 5 ns in "Transition Items", and 7 ns beside the table of commands.
pub const ICN2038S: Chip = Chip {
    name: "ICN2038S",
    latch_clocks: 3,
    startup: Cow::Borrowed(FM6126A_WORDS),
    le_setup: 7.0,
    le_hold: 7.0,
    oe_to_on: 22.0,
    oe_to_off: 22.0,
    longest_oe_to_off: 26.0,
    sdo_delay: 30.0,
    min_ma: 0.5,
    current_tolerance: 0.02,
    rext_volts: 1.24,
    idd: [(1240.0, 8.7), (620.0, 9.7)],
    packages: &[package("", 39.15, 3.19)],
    ..ICN2037
};

pub const FM6124: Chip = Chip {
    name: "FM6124",
    oe_pulse: 30.0,
    oe_pulse_heavy: 30.0,
    oe_to_on: 30.0,
    oe_to_off: 25.0,
    longest_oe_to_off: 40.0,
    sdo_delay: 30.0,
    min_ma: 0.7,
    max_ma: 32.0,
    current_tolerance: 0.035,
    output_limit: Volts(30.0),
    rext_volts: 1.191,
    idd: [(1200.0, 12.0), (600.0, 15.0)],
    packages: &[package("", 39.15, 3.0)],
    ..ICN2037
};

/// Its tables allow 30 MHz, and its "Features" only 25.
pub const FM6126A: Chip = Chip {
    name: "FM6126A",
    // V1.0, page 6.
    precharges: true,
    max_clock_mhz: 25.0,
    current_tolerance: 0.03,
    output_limit: Volts(13.0),
    rext_volts: 1.23,
    idd: [(1240.0, 10.0), (620.0, 12.0)],
    ..ICN2038S
};

/// For the chips that are known only from other controllers' drivers, which give no timing.
const NO_DATASHEET: Chip = Chip {
    latch_clocks: 0,
    startup: NO_WORDS,
    precharges: false,
    max_clock_mhz: 20.0,
    oe_pulse: 80.0,
    oe_pulse_heavy: 80.0,
    longest_oe_to_off: 80.0,
    current_tolerance: 0.06,
    output_limit: Volts(11.0),
    sources: all_from(Assumed("no datasheet; a slower FM6126A")),
    ..FM6126A
};

pub const FM6127: Chip = Chip {
    name: "FM6127",
    startup: Cow::Borrowed(FM6127_WORDS),
    ..NO_DATASHEET
};

pub const DP3246: Chip = Chip {
    name: "DP3246",
    latch_clocks: 3,
    startup: Cow::Borrowed(DP3246_WORDS),
    ..NO_DATASHEET
};

pub const DP5125: Chip = Chip {
    name: "DP5125",
    ..NO_DATASHEET
};
