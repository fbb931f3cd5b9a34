//! Fine Made's and Chipone's drivers with a double latch, and their relatives that have no sheet.
//!
//! No sheet here gives a shortest SDO delay, so each is assumed: it is the MBI5168's. Nor does one
//! define a register's bits. The words are those that hzeller/rpi-rgb-led-matrix,
//! mrcodetastic/ESP32-HUB75-MatrixPanel-DMA and their users send, and any other is assumed to
//! leave the chip dark.

use super::{Current, Latch, Register, Sheet, macroblock::MBI5025};

/// FM6124 V1.1, "Dynamic Characteristics", "Switching Characteristics" and "Adjusting Output
/// Current". The limit on OE's width is for both levels.
const FM6124: Sheet = Sheet {
    name: "FM6124",
    vdd: 4.5..=5.5,
    register: 16,
    double_latch: true,
    current: Current::Rext(1.191),
    clk_period: 33_333,
    clk_width: 20_000,
    le_width: 20_000,
    oe_width: [30_000; 2],
    oe_gap: 30_000,
    sdi_setup: 5_000,
    sdi_hold: 5_000,
    le_setup: 5_000,
    le_hold: 5_000,
    on_delay: [30_000; 2],
    off_delay: [25_000; 2],
    longest_on_delay: [50_000; 2],
    longest_off_delay: [40_000; 2],
    sdo_delay: [15_000, 25_000, 30_000],
    ..MBI5025
};

/// ICN2037 V2.0, "Transition Items", "Switching Characteristics" and "Setting Output Current". The
/// clock is that of "Maximum Ratings", which is the lower. The sheet's V1.1 has 60 ns for OE.
const ICN2037: Sheet = Sheet {
    name: "ICN2037",
    current: Current::Rext(1.232),
    oe_width: [40_000; 2],
    oe_gap: 40_000,
    on_delay: [45_000; 2],
    off_delay: [32_000; 2],
    longest_on_delay: [49_000; 2],
    longest_off_delay: [46_000; 2],
    sdo_delay: [15_000, 32_000, 35_000],
    ..FM6124
};

/// Bits 5 to 10 of the first register are the gain, which is not modelled. Bit 6 of the second
/// turns the outputs on. The last word of each is the FM6127's, which suits both chips.
const GAIN: Register = Register {
    clocks: 11,
    words: &[0x7FFF, 0x07E0, 0xFFC0, 0x37E0, 0xFFCE],
    enable_bits: 0x07E0,
};
const ENABLE: Register = Register {
    clocks: 12,
    words: &[0x0040, 0xE062],
    enable_bits: 0x0040,
};

/// FM6126A V1.0, "Command Definition", "Dynamic Characteristics", "Switching Characteristics" and
/// "Adjusting Output Current". Where "Setup and Hold Time" differs, the longer time applies. The
/// 25 MHz clock is from "Features", and the tables have 30.
const FM6126A: Sheet = Sheet {
    name: "FM6126A",
    latch: Latch::Clocks(3),
    registers: &[GAIN, ENABLE],
    current: Current::Rext(1.23),
    clk_period: 40_000,
    oe_width: [40_000; 2],
    le_gap: 10_000,
    oe_gap: 40_000,
    le_setup: 7_000,
    le_hold: 7_000,
    on_delay: [22_000; 2],
    off_delay: [22_000; 2],
    longest_on_delay: [25_000; 2],
    longest_off_delay: [26_000; 2],
    sdo_delay: [15_000, 22_000, 30_000],
    ..FM6124
};

/// ICN2038S V1.1, "Control Command", "Hold time", "Transition Items", "Switching Characteristics"
/// and "Setting Output Current".
const ICN2038S: Sheet = Sheet {
    name: "ICN2038S",
    current: Current::Rext(1.24),
    clk_period: 33_333,
    sdo_delay: [15_000, 26_000, 30_000],
    ..FM6126A
};

/// A register of which nothing is known but the word that is sent to it.
const fn sent(clocks: u32, words: &'static [u64]) -> Register {
    Register {
        clocks,
        words,
        enable_bits: u64::MAX,
    }
}

/// Assumed throughout: an FM6126A with a third register, and the FM6124's latch.
const FM6127: Sheet = Sheet {
    name: "FM6127",
    latch: Latch::Transparent,
    registers: &[GAIN, ENABLE, sent(10, &[0x5F00])],
    ..FM6126A
};

/// Assumed throughout: an FM6126A with words of its own, and a single latch, which allows less.
const DP3246: Sheet = Sheet {
    name: "DP3246",
    double_latch: false,
    registers: &[sent(11, &[0x00FF]), sent(12, &[0xFF00])],
    ..FM6126A
};

/// Assumed throughout: a plain chip with the FM6126A's timing.
const DP5125: Sheet = Sheet {
    name: "DP5125",
    latch: Latch::Transparent,
    double_latch: false,
    registers: &[],
    ..FM6126A
};

pub(super) static SHEETS: [Sheet; 7] = [FM6124, ICN2037, FM6126A, ICN2038S, FM6127, DP3246, DP5125];
