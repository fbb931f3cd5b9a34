//! Macroblock's drivers.

use super::{Current, Latch, Register, Sheet, Special};

/// MBI5025, "Switching Characteristics (VDD = 5.0V)". The supply range is from "Electrical
/// Characteristics (VDD = 5.0V)", and the 25 MHz clock from "Features". The shortest SDO delay is
/// assumed: it is the MBI5168's.
pub(super) const MBI5025: Sheet = Sheet {
    name: "MBI5025",
    vdd: 4.5..=5.5,
    register: 16,
    special: None,
    latch: Latch::Transparent,
    double_latch: false,
    registers: &[],
    current: Current::Rext(1.24),
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [70_000; 2],
    le_gap: 0,
    oe_gap: 0,
    oe_setup: 0,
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

/// MBI5026 V1.0, "AC Characteristics", "DC Characteristics" and "Adjusting Output Current". Its
/// waveform shows tpHL3 as the delay to light. The longest SDO delay is assumed: it is the
/// MBI5025's.
const MBI5026: Sheet = Sheet {
    name: "MBI5026",
    vdd: 4.5..=5.5,
    register: 16,
    current: Current::Rext(1.26),
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [200_000; 2],
    sdi_setup: 5_000,
    sdi_hold: 10_000,
    le_setup: 5_000,
    le_hold: 5_000,
    on_delay: [20_000; 2],
    off_delay: [50_000; 2],
    longest_on_delay: [100_000; 2],
    longest_off_delay: [150_000; 2],
    sdo_delay: [15_000, 20_000, 40_000],
    ..MBI5025
};

/// MBI5124 V0.01, "Switching Characteristics (VDD = 5.0V)", "Control Command" and "Adjusting Output
/// Current". The shortest OE pulse is given as a spread, of which this is the top. Odd outputs
/// follow even ones by tstag. The command that reads the register back is not modelled.
const MBI5124: Sheet = Sheet {
    name: "MBI5124",
    vdd: 4.5..=5.5,
    register: 16,
    latch: Latch::AtMost(1),
    registers: &[Register::optional(4)],
    current: Current::Rext(1.23),
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [65_000; 2],
    sdi_setup: 3_000,
    sdi_hold: 5_000,
    le_setup: 5_000,
    le_hold: 5_000,
    on_delay: [25_000, 27_000],
    off_delay: [24_000, 26_000],
    longest_on_delay: [31_000, 33_000],
    longest_off_delay: [29_000, 31_000],
    sdo_delay: [22_000, 29_000, 35_000],
    ..MBI5025
};

/// MBI5167, from the tables of the same names and "Setting Output Current". SDI's setup and hold
/// and the shortest SDO delay are assumed: they are the MBI5168's.
const MBI5167: Sheet = Sheet {
    name: "MBI5167",
    vdd: 4.5..=5.5,
    register: 8,
    current: Current::Rext(1.24),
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
    ..MBI5025
};

/// MBI5168, "Switching Characteristics" and "Electrical Characteristics", whose 25.26 mA at
/// 744 ohms gives the voltage. Assumed: the OE pulse from 60 mA up is the MBI5169's, and the
/// longest SDO delay is what the 25 MHz of "Cascade Operation" leaves beside SDI's setup.
const MBI5168: Sheet = Sheet {
    name: "MBI5168",
    vdd: 4.5..=5.5,
    register: 8,
    current: Current::Rext(1.253),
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
    sdo_delay: [15_000, 20_000, 35_000],
    ..MBI5025
};

/// MBI5169, "Recommended Operating Conditions", "Switching Characteristics (VDD = 5.0V)" and
/// "Adjusting Output Current". The OE pulse for 60 to 100 mA is assumed to hold above that too.
const MBI5169: Sheet = Sheet {
    name: "MBI5169",
    vdd: 4.5..=5.5,
    register: 8,
    special: Some(Special::ErrorDetection),
    oe_setup: 5_000,
    current: Current::Rext(1.253),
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
    ..MBI5025
};

/// MBI5368, "Switching Characteristics (VDD = 5.0V)" and "Adjusting Output Current". SDI's setup
/// and hold and the OE pulse from 60 mA up are assumed: they are the MBI5169's.
const MBI5368: Sheet = Sheet {
    name: "MBI5368",
    special: Some(Special::CurrentAdjust),
    current: Current::Rext(1.25),
    ..MBI5169
};

/// A row for 3.3 V has what the two tables for VDD = 3.3V give differently.
pub(super) static SHEETS: [Sheet; 12] = [
    MBI5025,
    Sheet {
        vdd: 3.0..=4.5,
        oe_width: [100_000; 2],
        on_delay: [105_000, 90_000],
        longest_on_delay: [125_000, 110_000],
        ..MBI5025
    },
    MBI5026,
    MBI5124,
    Sheet {
        vdd: 3.0..=3.6,
        oe_width: [70_000; 2],
        on_delay: [28_000, 30_000],
        off_delay: [37_000, 39_000],
        longest_on_delay: [34_000, 36_000],
        longest_off_delay: [45_000, 47_000],
        sdo_delay: [32_000, 42_000, 50_000],
        ..MBI5124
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
