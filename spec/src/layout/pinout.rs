//! How a layout's pins reach its lanes and rows.

use super::MAX_LANES;

/// The most lanes of any layout: two on each data pin.
pub const MAX_SHARED_LANES: usize = 2 * MAX_LANES;

/// The data pins of one single-PMOD adapter: red, green and blue.
pub(super) const ADAPTER_PINS: usize = 3;

/// The outputs of its row counter that reach the panel: A to E.
const ADAPTER_ROW_BITS: usize = 5;

/// The nibbles in a frame buffer's two SPRAMs.
const BUFFER_NIBBLES: usize = 1 << 17;

/// How two chains take turns on one data pin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PinSharing {
    /// Each chain has a pin of its own.
    None,
    /// One chain takes `led_clk`, and the other its complement, `led_clk_b`.
    SecondClock,
    /// The single-PMOD adapter holds the bit for the panel's lower half while the pin gives that
    /// for the upper half. It also counts the rows.
    Adapter,
}

/// All that the gateware and the host need to know of a layout, besides its identity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pinout {
    /// Width of `led_sdi`.
    pub data_pins: usize,
    /// Width of `led_oe_n` or `led_oe`. It divides [`Pinout::lanes`].
    pub groups: usize,
    /// The enable is `led_oe`, not `led_oe_n`.
    pub oe_active_high: bool,
    /// Width of `led_row`; 0 on a static layout.
    pub row_pins: usize,
    /// Width of `led_sdo`: lanes 0 to this can be read back.
    pub sdo_lanes: usize,
    /// There is a `led_bias`.
    pub bias: bool,
    /// There are `status_link_n` and `status_error_n`, for the board's own two LEDs.
    pub status_leds: bool,
    pub sharing: PinSharing,
    /// A second adapter has copies of CLK, LE and the row counter's two pins.
    pub copies: bool,
}

impl Pinout {
    /// Whether each data pin serves two lanes.
    pub fn is_shared(&self) -> bool {
        self.sharing != PinSharing::None
    }

    /// The bits that a data pin carries in one period of the shift clock.
    pub fn turns(&self) -> usize {
        1 + usize::from(self.is_shared())
    }

    /// The number of chains.
    pub fn lanes(&self) -> usize {
        self.turns() * self.data_pins
    }

    /// The OE group that lights `lane`.
    pub fn group_of(&self, lane: usize) -> usize {
        lane / (self.lanes() / self.groups)
    }

    /// The index in `led_sdi` of a lane's pin, and whether its bit is the first on it, 0, or the
    /// second, 1.
    pub fn pin_of(&self, lane: usize) -> (usize, usize) {
        match self.sharing {
            PinSharing::None => (lane, 0),
            PinSharing::SecondClock => (lane % self.data_pins, lane / self.data_pins),
            PinSharing::Adapter => {
                let half = lane / ADAPTER_PINS;
                (half / 2 * ADAPTER_PINS + lane % ADAPTER_PINS, 1 - half % 2)
            }
        }
    }

    /// The levels of the data pins that give the lanes these bits: for the first chain on each pin, and
    /// for the second.
    pub fn pin_words(&self, lanes: u32) -> [u16; 2] {
        let mut words = [0; 2];
        for lane in (0..self.lanes()).filter(|lane| lanes >> lane & 1 == 1) {
            let (pin, turn) = self.pin_of(lane);
            words[turn] |= 1 << pin;
        }
        words
    }

    /// Whether the row pins are a counter's clock and reset.
    pub fn counts_rows(&self) -> bool {
        self.sharing == PinSharing::Adapter
    }

    /// The row lines that reach the panel; 0 on a static layout.
    pub fn row_bits(&self) -> usize {
        if self.counts_rows() {
            ADAPTER_ROW_BITS
        } else {
            self.row_pins
        }
    }

    /// Whether a memory word holds two cells, as it does for up to eight data pins.
    pub fn packed(&self) -> bool {
        self.data_pins <= 8
    }

    /// Whether a cell takes three nibbles of memory, as it does for 9 to 12 data pins.
    pub fn has_nibble_cells(&self) -> bool {
        (9..=12).contains(&self.data_pins)
    }

    /// The bit planes that a frame buffer holds for lanes of this size. A lane on a shared pin has every
    /// second cell.
    pub fn most_planes(&self, rows: usize, positions: usize) -> usize {
        self.buffer_cells() / self.turns() / (rows * positions)
    }

    /// Cells in one frame buffer. A cell is one bit for each data pin.
    pub fn buffer_cells(&self) -> usize {
        let nibbles = self.data_pins.div_ceil(4).max(2);
        BUFFER_NIBBLES / nibbles
    }
}
