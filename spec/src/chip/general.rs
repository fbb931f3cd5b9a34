//! The figures of Texas Instruments' drivers, of the 74HC595, and of a chip that is not listed.

use super::{
    Chip,
    OutputLimit::{AboveVdd, Volts},
    Source::{self, Assumed, Sheet},
    Sources,
    macroblock::MBI5025,
    table::{DEFAULT_SOURCES, ELECTRICAL, RECOMMENDED, all_from, unlisted},
};

const CASCADE: Source = Assumed("the longest SDO delay plus SDI's setup");
const THERMAL: Source = Sheet("Thermal Information");

/// The datasheet's tables are for 5.5 V and 3 V. Its clock is 30 MHz in them, and 25 MHz in the
/// "Absolute Maximum Ratings". `rext_volts` includes the gain after power-on.
pub const TLC5916: Chip = Chip {
    name: "TLC5916",
    outputs: 8,
    switches_modes: true,
    max_clock_mhz: 25.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 500.0,
    oe_pulse_heavy: 700.0,
    sdi_setup: 3.0,
    sdi_hold: 2.0,
    le_setup: 15.0,
    le_hold: 15.0,
    oe_to_on: 300.0,
    oe_to_off: 65.0,
    longest_oe_to_off: 95.0,
    sdo_delay: 30.0,
    min_ma: 3.0,
    max_ma: 120.0,
    current_tolerance: 0.06,
    output_limit: Volts(20.0),
    rext_volts: 1.25,
    input_high: 0.7,
    knee: [(26.0, 0.6), (120.0, 1.0)],
    idd: [(720.0, 14.0), (180.0, 24.0)],
    packages: &[
        unlisted("D", 87.4),
        unlisted("N", 51.8),
        unlisted("PW", 113.9),
    ],
    sources: Sources {
        clock: Sheet("Absolute Maximum Ratings"),
        oe_pulse_heavy: Sheet("Recommended Timing"),
        packages: THERMAL,
        ..DEFAULT_SOURCES
    },
    ..MBI5025
};

pub const TLC5916_3V3: Chip = Chip {
    vdd: 3.3,
    idd: [(720.0, 14.0), (180.0, 22.0)],
    ..TLC5916
};

/// SDI's and LE's times are those of "Timing Recommendations", which hold at any supply. The
/// thermal resistances are on a board of one layer.
pub const TLC5926: Chip = Chip {
    name: "TLC5926",
    outputs: 16,
    max_clock_mhz: 30.0,
    oe_pulse: 1000.0,
    oe_pulse_heavy: 1000.0,
    sdi_setup: 7.0,
    sdi_hold: 3.0,
    le_setup: 18.0,
    le_hold: 18.0,
    longest_oe_to_off: 105.0,
    min_ma: 5.0,
    idd: [(720.0, 17.0), (180.0, 25.0)],
    packages: &[
        unlisted("DBQ", 99.8),
        unlisted("DW", 80.5),
        unlisted("PWP", 63.9),
    ],
    output_limit: Volts(17.0),
    sources: Sources {
        sdi: Sheet("Timing Recommendations"),
        packages: THERMAL,
        ..DEFAULT_SOURCES
    },
    ..TLC5916
};

pub const TLC5926_3V3: Chip = Chip {
    vdd: 3.3,
    sdi_hold: 5.0,
    sdo_delay: 45.0,
    idd: [(720.0, 14.0), (180.0, 20.0)],
    sources: Sources {
        sdi: DEFAULT_SOURCES.sdi,
        ..TLC5926.sources
    },
    ..TLC5926
};

/// TI's SN74HC595 at 4.5 V, from -40 to 85 C. LE is its RCLK.
///
/// It regulates no current. `rext_volts` gives the current of a 2 V LED on VDD behind the
/// resistor, and `max_ma` is an eighth of the 70 mA that the ground pin may carry.
pub const HC595: Chip = Chip {
    name: "74HC595",
    outputs: 8,
    series_resistors: true,
    max_clock_mhz: 15.3,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 50.0,
    oe_pulse_heavy: 50.0,
    sdi_setup: 25.0,
    sdi_hold: 0.0,
    le_setup: 19.0,
    le_hold: 19.0,
    oe_to_on: 15.0,
    oe_to_off: 23.0,
    longest_oe_to_off: 250.0,
    sdo_delay: 40.0,
    min_ma: 0.1,
    max_ma: 8.75,
    // That of ordinary resistors.
    current_tolerance: 0.05,
    output_limit: AboveVdd(0.5),
    rext_volts: (5.0 - 2.0) / 15.0,
    input_high: 0.7,
    knee: [(0.02, 0.1), (6.0, 0.33)],
    idd: [(1000.0, 0.08), (100.0, 0.08)],
    packages: &[
        unlisted("D", 73.0),
        unlisted("DB", 82.0),
        unlisted("DW", 57.0),
        unlisted("N", 67.0),
        unlisted("NS", 64.0),
        unlisted("PW", 108.0),
    ],
    sources: Sources {
        switching: Sheet("Timing Requirements"),
        electrical: Sheet("Absolute Maximum Ratings"),
        clock: CASCADE,
        sdi: Sheet("Timing Requirements"),
        sdo_delay: DEFAULT_SOURCES.sdo_delay,
        oe_pulse_heavy: Assumed("the longest delay from OE"),
        rext_volts: RECOMMENDED,
        knee: ELECTRICAL,
        packages: THERMAL,
    },
    ..MBI5025
};

pub const HC595_3V3: Chip = Chip {
    vdd: 3.3,
    max_clock_mhz: 3.07,
    clk_pulse: 100.0,
    le_pulse: 100.0,
    oe_pulse: 250.0,
    oe_pulse_heavy: 250.0,
    sdi_setup: 125.0,
    le_setup: 94.0,
    le_hold: 94.0,
    oe_to_on: 40.0,
    oe_to_off: 42.0,
    sdo_delay: 200.0,
    rext_volts: (3.3 - 2.0) / 15.0,
    sources: Sources {
        switching: Assumed("as at 2 V"),
        sdi: Assumed("as at 2 V"),
        sdo_delay: Assumed("as at 2 V"),
        ..HC595.sources
    },
    ..HC595
};

/// Each limit is the strictest of any constant-current driver here that has no modes, and the
/// clock is half of theirs.
pub const GENERIC: Chip = Chip {
    name: "generic",
    outputs: 16,
    max_clock_mhz: 12.5,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 300.0,
    oe_pulse_heavy: 400.0,
    sdi_setup: 25.0,
    sdi_hold: 10.0,
    le_setup: 30.0,
    le_hold: 30.0,
    oe_to_on: 50.0,
    oe_to_off: 50.0,
    longest_oe_to_off: 150.0,
    sdo_delay: 50.0,
    min_ma: 5.0,
    max_ma: 25.0,
    current_tolerance: 0.06,
    output_limit: AboveVdd(0.3),
    rext_volts: 1.26,
    input_high: 0.8,
    knee: [(5.0, 0.8), (25.0, 0.8)],
    idd: [(720.0, 18.0), (360.0, 20.0)],
    packages: &[unlisted("", 94.91)],
    sources: all_from(Assumed("the strictest of the plain drivers at 5 V")),
    ..MBI5025
};

pub const GENERIC_3V3: Chip = Chip {
    vdd: 3.3,
    ..GENERIC
};
