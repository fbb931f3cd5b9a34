//! The figures of Macroblock's plain shift-register drivers, and of those with a special mode.

use super::{
    Chip,
    OutputLimit::Volts,
    Source::{self, Assumed, Sheet},
    Sources, Special,
    table::{DEFAULT_SOURCES, ELECTRICAL, NO_WORDS, RATINGS, RECOMMENDED, package, unlisted},
};

const AS_MBI5169: Source = Assumed("as the MBI5169");

/// The plainest driver: one unit at 5 V, with no mode, no start-up words and a plain latch. Other rows take
/// those traits from it, and state their own figures.
pub const MBI5025: Chip = Chip {
    name: "MBI5025",
    vdd: 5.0,
    outputs: 16,
    units: 1,
    special: None,
    switches_modes: false,
    latch_clocks: 0,
    startup: NO_WORDS,
    precharges: false,
    series_resistors: false,
    max_clock_mhz: 25.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 70.0,
    oe_pulse_heavy: 70.0,
    sdi_setup: 3.0,
    sdi_hold: 5.0,
    le_setup: 5.0,
    le_hold: 30.0,
    oe_to_on: 90.0,
    oe_to_off: 50.0,
    longest_oe_to_off: 70.0,
    sdo_delay: 40.0,
    min_ma: 1.0,
    max_ma: 45.0,
    current_tolerance: 0.03,
    output_limit: Volts(17.0),
    rext_volts: 1.24,
    input_high: 0.7,
    knee: [(1.0, 0.4), (45.0, 0.8)],
    idd: [(1860.0, 8.5), (744.0, 9.5)],
    packages: &[
        package("GD", 46.60, 2.88),
        package("GF", 53.28, 2.35),
        package("GP", 70.90, 1.76),
        package("GTS", 32.34, 3.87),
    ],
    sources: Sources {
        clock: Sheet("Features"),
        knee: Sheet("Load Supply Voltage"),
        ..DEFAULT_SOURCES
    },
};

pub const MBI5167: Chip = Chip {
    name: "MBI5167",
    outputs: 8,
    max_clock_mhz: 25.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 300.0,
    oe_pulse_heavy: 300.0,
    sdi_setup: 5.0,
    sdi_hold: 10.0,
    le_setup: 5.0,
    le_hold: 5.0,
    oe_to_on: 120.0,
    oe_to_off: 120.0,
    longest_oe_to_off: 140.0,
    sdo_delay: 35.0,
    min_ma: 3.0,
    max_ma: 45.0,
    current_tolerance: 0.06,
    output_limit: Volts(17.0),
    rext_volts: 1.24,
    input_high: 0.7,
    knee: [(3.0, 0.8), (45.0, 0.8)],
    idd: [(1860.0, 6.5), (744.0, 8.0)],
    packages: &[package("GD", 79.71, 1.57), package("GP", 83.38, 1.50)],
    sources: Sources {
        clock: RATINGS,
        sdi: AS_MBI5169,
        rext_volts: Sheet("Setting Output Current"),
        ..DEFAULT_SOURCES
    },
    ..MBI5025
};

pub const MBI5168: Chip = Chip {
    name: "MBI5168",
    outputs: 8,
    max_clock_mhz: 25.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 200.0,
    oe_pulse_heavy: 400.0,
    sdi_setup: 5.0,
    sdi_hold: 10.0,
    le_setup: 5.0,
    le_hold: 10.0,
    oe_to_on: 50.0,
    oe_to_off: 20.0,
    longest_oe_to_off: 100.0,
    sdo_delay: 35.0,
    min_ma: 5.0,
    max_ma: 120.0,
    // Assumed to be the MBI5169's.
    current_tolerance: 0.06,
    output_limit: Volts(17.0),
    // The sheet has no formula; this gives the three currents of its table.
    rext_volts: 1.253,
    input_high: 0.8,
    knee: [(25.26, 0.5), (101.0, 0.8)],
    idd: [(744.0, 5.0), (186.0, 10.5)],
    packages: &[
        package("CN", 61.65, 2.03),
        package("CD", 85.82, 1.46),
        package("CDW", 61.63, 2.03),
        package("CP", 94.91, 1.32),
    ],
    sources: Sources {
        sdo_delay: Assumed("what its rating of 25 MHz in a cascade leaves"),
        oe_pulse_heavy: AS_MBI5169,
        rext_volts: ELECTRICAL,
        ..DEFAULT_SOURCES
    },
    ..MBI5025
};

pub const MBI5169: Chip = Chip {
    name: "MBI5169",
    outputs: 8,
    special: Some(Special::Detection),
    switches_modes: true,
    max_clock_mhz: 25.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 200.0,
    oe_pulse_heavy: 400.0,
    sdi_setup: 5.0,
    sdi_hold: 10.0,
    le_setup: 5.0,
    le_hold: 10.0,
    oe_to_on: 100.0,
    oe_to_off: 100.0,
    longest_oe_to_off: 150.0,
    sdo_delay: 30.0,
    min_ma: 5.0,
    max_ma: 120.0,
    current_tolerance: 0.06,
    output_limit: Volts(17.0),
    rext_volts: 1.253,
    input_high: 0.7,
    knee: [(25.26, 0.5), (101.0, 0.8)],
    idd: [(744.0, 7.9), (186.0, 16.4)],
    packages: &[
        package("CN", 64.35, 1.55),
        package("CD", 85.82, 1.17),
        package("CDW", 61.63, 1.62),
        package("CP", 94.91, 1.05),
        package("GN", 60.20, 1.66),
        package("GD", 70.14, 1.43),
        package("GDW", 68.67, 1.46),
        package("GP", 80.00, 1.25),
    ],
    sources: Sources {
        sdi: RECOMMENDED,
        oe_pulse_heavy: RECOMMENDED,
        ..DEFAULT_SOURCES
    },
    ..MBI5025
};

/// Its sheet gives the MBI5169's timing.
pub const MBI5368: Chip = Chip {
    name: "MBI5368",
    units: 3,
    special: Some(Special::Gain),
    min_ma: 10.0,
    max_ma: 60.0,
    // The sheet's table lists currents 1 % above its formula. This is the formula's.
    rext_volts: 1.25,
    knee: [(25.26, 0.5), (50.52, 0.6)],
    idd: [(744.0, 5.9), (372.0, 8.5)],
    packages: &[unlisted("GLQ", 94.91)],
    sources: Sources {
        sdi: AS_MBI5169,
        oe_pulse_heavy: AS_MBI5169,
        packages: Assumed("the thermal resistance of the MBI5169CP"),
        ..DEFAULT_SOURCES
    },
    ..MBI5169
};

/// From the Chinese datasheet, V1.0, whose tables are named here as in the English ones.
pub const MBI5026: Chip = Chip {
    name: "MBI5026",
    oe_pulse: 200.0,
    oe_pulse_heavy: 200.0,
    sdi_setup: 5.0,
    sdi_hold: 10.0,
    le_hold: 5.0,
    oe_to_on: 20.0,
    oe_to_off: 50.0,
    longest_oe_to_off: 150.0,
    min_ma: 5.0,
    max_ma: 90.0,
    current_tolerance: 0.06,
    rext_volts: 1.26,
    input_high: 0.8,
    knee: [(26.25, 0.6), (52.5, 0.8)],
    idd: [(720.0, 18.0), (360.0, 20.0)],
    packages: &[
        package("CN", 53.82, 2.32),
        package("CNS", 66.74, 1.87),
        package("CD", 49.81, 2.51),
        package("CF", 59.01, 2.12),
        package("CP", 72.43, 1.73),
        package("CPA", 72.43, 1.73),
    ],
    sources: Sources {
        sdo_delay: Assumed("as the MBI5025"),
        ..DEFAULT_SOURCES
    },
    ..MBI5025
};

pub const MBI5025_3V3: Chip = Chip {
    vdd: 3.3,
    oe_pulse: 100.0,
    oe_pulse_heavy: 100.0,
    oe_to_on: 105.0,
    max_ma: 30.0,
    idd: [(6200.0, 7.0), (744.0, 8.5)],
    ..MBI5025
};

pub const MBI5167_3V3: Chip = Chip {
    vdd: 3.3,
    oe_to_on: 140.0,
    max_ma: 30.0,
    idd: [(6200.0, 5.0), (744.0, 7.0)],
    ..MBI5167
};

pub const MBI5169_3V3: Chip = Chip {
    vdd: 3.3,
    max_clock_mhz: 12.0,
    oe_to_on: 130.0,
    sdo_delay: 65.0,
    idd: [(744.0, 4.4), (372.0, 7.3)],
    sources: Sources {
        sdi: Assumed("as at 5 V"),
        oe_pulse_heavy: Sheet("Features"),
        ..DEFAULT_SOURCES
    },
    ..MBI5169
};

pub const MBI5368_3V3: Chip = Chip {
    vdd: 3.3,
    max_clock_mhz: 12.0,
    oe_to_on: 130.0,
    sdo_delay: 65.0,
    idd: [(744.0, 3.7), (372.0, 6.37)],
    ..MBI5368
};
