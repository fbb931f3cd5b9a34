//! From the board's data and row words to the inputs of the panel's chips, with no pins between.

use super::{CoreClock, memory::Memory};
use crate::panel::{ChipInputs, Panel};
use chainlight_spec::{
    display::Display,
    layout::{
        Pinout,
        row_pins::{A, B, C, ROW_CLOCK, ROW_RESET},
    },
    protocol::{Register, Table, fields::row_register},
};

pub(super) struct Inputs {
    pub panel: Panel,
    pub pinout: Pinout,
    pub clock: CoreClock,
    pub levels: ChipInputs,
    /// For the first and the second chain on each pin: the lanes that each byte of a data word reaches.
    lanes: Box<[[[u32; 256]; 2]; 2]>,
    row_pins: u8,
}

impl Inputs {
    pub fn new(display: &Display, clock: CoreClock) -> Self {
        let pinout = display.board.layout.pinout;
        let mut lanes = Box::new([[[0; 256]; 2]; 2]);
        for lane in 0..pinout.lanes() {
            let (pin, turn) = pinout.pin_of(lane);
            for (byte, lanes) in lanes[turn][pin / 8].iter_mut().enumerate() {
                *lanes |= (byte as u32 >> (pin % 8) & 1) << lane;
            }
        }
        Self {
            panel: Panel::new(display),
            pinout,
            clock,
            levels: ChipInputs::default(),
            lanes,
            row_pins: 0,
        }
    }

    /// A bit for each lane, from the data word of each `turn` on a pin.
    pub fn lanes(&self, mut word: impl FnMut(usize) -> u16) -> u32 {
        let of_turn = |turn: usize| {
            let ([low, high], lanes) = (word(turn).to_le_bytes(), &self.lanes[turn]);
            lanes[0][usize::from(low)] | lanes[1][usize::from(high)]
        };
        (0..self.pinout.turns()).map(of_turn).sum()
    }

    /// Gives the chips `levels` for `ticks`.
    pub fn hold(&mut self, ticks: u64) {
        self.panel.hold(self.levels, self.clock.picoseconds(ticks));
    }

    /// Sets the row in `levels` from the board's row pins, which on an adapter drive a counter.
    pub fn set_row_pins(&mut self, pins: u8) {
        let before = std::mem::replace(&mut self.row_pins, pins);
        let row = match self.pinout.counts_rows() {
            false => pins,
            true if pins & ROW_RESET != 0 => 0,
            true => self.levels.row + u8::from(before & !pins & ROW_CLOCK != 0),
        };
        self.levels.row = row & ((1_u16 << self.pinout.row_bits()) - 1) as u8;
    }

    /// Takes the row pins through the patterns that select `row`.
    pub fn select_row(&mut self, memory: &Memory, row: usize) {
        let [first, last] = memory.entry(Table::Rows, row).to_le_bytes();
        let register = memory.setting(Register::RowRegister, 16);
        let data_pin = if row_register::DATA_ON_C.is_set(register) {
            C
        } else {
            B
        };
        let with_bit = |index: u16| match first.unbounded_shl(index.into()) >> 7 {
            0 => (last | B | C) & !data_pin,
            _ => last | B | C,
        };
        let mut step = |pins| {
            self.set_row_pins(pins);
            self.panel.hold_slowly(self.levels);
        };
        match row_register::CLOCKS.of(register) {
            0 => step(first),
            clocks => {
                for index in 0..clocks {
                    step(with_bit(index));
                    step(with_bit(index) | A);
                }
                step(with_bit(clocks));
            }
        }
        step(last);
    }
}
