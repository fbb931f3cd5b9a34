//! The ports that module `top` can have, under the names that PCF files, Verilog and traces use.

use super::{MAX_GROUPS, MAX_LANES, MAX_ROW_PINS, PinSharing, Pinout};
use TopPort::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TopPort {
    Oscillator,
    UartRx,
    UartTx,
    Clk,
    Le,
    OeN,
    Oe,
    Sdi,
    Sdo,
    Row,
    Bias,
    LinkLed,
    ErrorLed,
    ClkB,
    RowClk,
    RowReset,
    ClkCopy,
    LeCopy,
    RowClkCopy,
    RowResetCopy,
    FlashSck,
    FlashCsN,
    FlashMosi,
    FlashMiso,
}

const NAMES: [(TopPort, &str); 24] = [
    (Oscillator, "clk_12m"),
    (UartRx, "uart_rx"),
    (UartTx, "uart_tx"),
    (Clk, "led_clk"),
    (Le, "led_le"),
    (OeN, "led_oe_n"),
    (Oe, "led_oe"),
    (Sdi, "led_sdi"),
    (Sdo, "led_sdo"),
    (Row, "led_row"),
    (Bias, "led_bias"),
    (LinkLed, "status_link_n"),
    (ErrorLed, "status_error_n"),
    (ClkB, "led_clk_b"),
    (RowClk, "led_row_clk"),
    (RowReset, "led_row_reset"),
    (ClkCopy, "led_clk_copy"),
    (LeCopy, "led_le_copy"),
    (RowClkCopy, "led_row_clk_copy"),
    (RowResetCopy, "led_row_reset_copy"),
    (FlashSck, "flash_sck"),
    (FlashCsN, "flash_cs_n"),
    (FlashMosi, "flash_mosi"),
    (FlashMiso, "flash_miso"),
];

impl TopPort {
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&(port, _)| port)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// The greatest width of a port that has an index.
    pub fn bus_limit(self) -> Option<usize> {
        match self {
            Sdi | Sdo => Some(MAX_LANES),
            OeN | Oe => Some(MAX_GROUPS),
            Row => Some(MAX_ROW_PINS),
            _ => None,
        }
    }
}

impl Pinout {
    /// The pins that `port` has in this layout: 0 if it is absent.
    pub fn width(&self, port: TopPort) -> usize {
        match port {
            Oscillator | UartRx | UartTx | Clk | Le => 1,
            FlashSck | FlashCsN | FlashMosi | FlashMiso => 1,
            OeN => self.groups * usize::from(!self.oe_active_high),
            Oe => self.groups * usize::from(self.oe_active_high),
            Sdi => self.data_pins,
            Sdo => self.sdo_lanes,
            Row => self.row_pins,
            Bias => self.bias.into(),
            LinkLed | ErrorLed => self.status_leds.into(),
            ClkB => (self.sharing == PinSharing::SecondClock).into(),
            RowClk | RowReset => self.counts_rows().into(),
            ClkCopy | LeCopy | RowClkCopy | RowResetCopy => self.copies.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_are_in_the_order_of_the_variants() {
        assert!(TopPort::all().map(|port| port as usize).eq(0..NAMES.len()));
    }
}
