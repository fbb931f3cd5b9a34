//! The FPGA's output pins at one instant.

/// Buses hold index 0 in bit 0, and bits that the layout lacks are zero.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Pins {
    pub clk: bool,
    /// The clock of the second chain on each data pin.
    pub clk_b: bool,
    pub le: bool,
    /// Bit `g` is set while group `g`'s OE is asserted, whatever the pin's polarity.
    pub lit: u8,
    pub sdi: u16,
    /// Behind an adapter, bit 0 is `led_row_clk` and bit 1 is `led_row_reset`.
    pub row: u8,
    pub bias: bool,
    pub uart_tx: bool,
    /// True while the link LED is on.
    pub link_led: bool,
    /// True while the error LED is on.
    pub error_led: bool,
}
