//! Texas Instruments' drivers, the 74HC595, and the chip that stands for any plain driver.

use super::{Current, Latch, Sheet, Special, macroblock::MBI5025};

/// TLC5916 SLVS695C, "Recommended Timing", "Switching Characteristics" for 5.5 V, which has the
/// longer tsu(ED2), and "Adjusting Output Current" at the gain of power-on.
const TLC5916: Sheet = Sheet {
    name: "TLC5916",
    vdd: 4.5..=5.5,
    register: 8,
    special: Some(Special::DetectionAndGain),
    current: Current::Rext(1.25),
    clk_period: 33_333,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [500_000, 700_000],
    oe_setup: 8_500,
    sdi_setup: 3_000,
    sdi_hold: 2_000,
    le_setup: 15_000,
    le_hold: 15_000,
    on_delay: [300_000; 2],
    off_delay: [65_000; 2],
    longest_on_delay: [365_000; 2],
    longest_off_delay: [95_000; 2],
    sdo_delay: [8_000, 20_000, 30_000],
    ..MBI5025
};

/// TLC5926 SLVS677C, "Timing Recommendations" and "Switching Characteristics: VDD = 5.5 V". The
/// shortest SDO delay is assumed: it is the TLC5916's.
const TLC5926: Sheet = Sheet {
    name: "TLC5926",
    register: 16,
    oe_width: [1_000_000; 2],
    oe_setup: 7_000,
    sdi_setup: 7_000,
    sdi_hold: 3_000,
    le_setup: 18_000,
    le_hold: 18_000,
    longest_on_delay: [445_000; 2],
    ..TLC5916
};

/// SN74HC595 SCLS041J, "Timing Requirements" and "Switching Characteristics" at 4.5 V and 50 pF,
/// with the limits for the whole temperature range. LE is RCLK, so its hold is the setup of SRCLK
/// before RCLK. Assumed: the shortest OE pulse is the longest ten, and the shortest SDO delay the
/// MBI5168's.
const HC595: Sheet = Sheet {
    name: "74HC595",
    vdd: 4.5..=6.0,
    register: 8,
    latch: Latch::RisingEdge,
    current: Current::SeriesResistor,
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [37_000; 2],
    le_gap: 20_000,
    sdi_setup: 25_000,
    sdi_hold: 0,
    le_setup: 0,
    le_hold: 19_000,
    on_delay: [15_000; 2],
    off_delay: [23_000; 2],
    longest_on_delay: [37_000; 2],
    longest_off_delay: [50_000; 2],
    sdo_delay: [15_000, 17_000, 40_000],
    ..MBI5025
};

/// Each limit is the strictest, at either supply, of the constant-current drivers that need no
/// words, take a plain latch and have no special mode. The current and the typical delays are
/// assumed: they are the MBI5167's at 5 V.
const GENERIC: Sheet = Sheet {
    name: "generic",
    vdd: 3.0..=5.5,
    register: 16,
    current: Current::Rext(1.24),
    clk_period: 40_000,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [300_000, 400_000],
    oe_gap: 40_000,
    sdi_setup: 5_000,
    sdi_hold: 10_000,
    le_setup: 5_000,
    le_hold: 30_000,
    on_delay: [120_000, 80_000],
    off_delay: [120_000, 80_000],
    longest_on_delay: [160_000; 2],
    longest_off_delay: [150_000; 2],
    sdo_delay: [15_000, 25_000, 50_000],
    ..MBI5025
};

/// A row for 3.3 V has what the table for 3 V, or the 74HC595's column for 2 V, gives differently.
pub(super) static SHEETS: [Sheet; 7] = [
    TLC5916,
    Sheet {
        vdd: 3.0..=4.5,
        sdo_delay: [12_000, 20_000, 30_000],
        ..TLC5916
    },
    TLC5926,
    Sheet {
        vdd: 3.0..=4.5,
        sdi_hold: 5_000,
        longest_on_delay: [470_000; 2],
        longest_off_delay: [105_000; 2],
        sdo_delay: [12_000, 20_000, 45_000],
        ..TLC5926
    },
    HC595,
    Sheet {
        vdd: 2.0..=4.5,
        clk_period: 200_000,
        clk_width: 100_000,
        le_width: 100_000,
        oe_width: [187_000; 2],
        le_gap: 100_000,
        sdi_setup: 125_000,
        le_hold: 94_000,
        on_delay: [40_000; 2],
        off_delay: [42_000; 2],
        longest_on_delay: [187_000; 2],
        longest_off_delay: [250_000; 2],
        sdo_delay: [15_000, 50_000, 200_000],
        ..HC595
    },
    GENERIC,
];
