//! What the chips and the row decoder see at one instant.

use crate::pins::Pins;

/// `led_clk` is clock 0, and `led_clk_b` clock 1.
pub(crate) const MAX_CLOCKS: usize = 2;

#[derive(Clone, Copy, Default)]
pub(crate) struct ChipInputs {
    pub clk: [bool; MAX_CLOCKS],
    pub le: bool,
    /// A bit for each OE group.
    pub lit: u8,
    /// The first chip's SDI, with lane 0 in bit 0.
    pub sdi: u32,
    pub row: u8,
    pub bias: bool,
}

impl ChipInputs {
    /// Each pin on the input of the same name.
    pub fn of(pins: &Pins) -> Self {
        Self {
            clk: [pins.clk, false],
            le: pins.le,
            lit: pins.lit,
            sdi: pins.sdi.into(),
            row: pins.row,
            bias: pins.bias,
        }
    }

    #[inline]
    pub fn rose(&self, old: &Self, clock: usize) -> bool {
        self.clk[clock] && !old.clk[clock]
    }
}
