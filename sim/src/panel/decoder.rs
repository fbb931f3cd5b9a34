//! The logic between a panel's row pins and its row switches.
//!
//! The SM5368 and the SM5266P are assumed from how hzeller/rpi-rgb-led-matrix and
//! mrcodetastic/ESP32-HUB75-MatrixPanel-DMA drive them, not read from datasheets.

use chainlight_spec::{
    display::RowChip,
    layout::row_pins::{A, B, C},
};

/// What a row shift register holds at power-on: several rows at once, in either polarity.
const POWER_UP_STATE: u64 = 0x6B2D_94D3_A65C_396D;

/// The rows of one SM5266P. All of a panel's shift together, and the pins from D up enable one.
const BANK_ROWS: usize = 8;
const BANK_PIN: u32 = 3;

pub(super) struct RowDecoder {
    kind: RowChip,
    rows: usize,
    pins: u8,
    /// A shift register's stages, the first in bit 0, and what they were before the last clock.
    stages: u64,
    stored: u64,
}

impl RowDecoder {
    pub fn new(kind: RowChip, rows: usize) -> Self {
        Self {
            kind,
            rows,
            pins: 0,
            stages: POWER_UP_STATE,
            stored: POWER_UP_STATE,
        }
    }

    /// Takes the pins' new levels. Data that changes with the clock's edge is too late for it, and
    /// an enable must be high on both sides of the edge.
    pub fn step(&mut self, pins: u8) {
        let before = std::mem::replace(&mut self.pins, pins);
        let (data, enable) = match self.kind {
            RowChip::ShiftAb => (B, 0),
            RowChip::Sm5368 => (C, B),
            RowChip::Sm5266p => (B, C),
            _ => (C, 0),
        };
        if pins & !before & A != 0 && pins & before & enable == enable {
            self.stored = self.stages;
            self.stages = self.stages << 1 | u64::from(before & data != 0);
        }
    }

    /// The rows that are switched on. Pins that the panel does not need are not connected.
    pub fn selected(&self) -> Vec<u8> {
        let address = |pins: u8, count: usize| usize::from(pins) & (count.next_power_of_two() - 1);
        let on = match self.kind {
            RowChip::Binary | RowChip::Counter => {
                let row = address(self.pins, self.rows);
                return (row < self.rows).then_some(row as u8).into_iter().collect();
            }
            RowChip::Lines => u64::from(!self.pins),
            RowChip::ShiftAb => !self.stored,
            RowChip::ShiftAc | RowChip::Sm5368 => self.stages,
            RowChip::Sm5266p => {
                let bank = address(self.pins >> BANK_PIN, self.rows.div_ceil(BANK_ROWS));
                u64::from(self.stages as u8).unbounded_shl((bank * BANK_ROWS) as u32)
            }
        };
        let rows = 0..self.rows.min(u64::BITS as usize) as u8;
        rows.filter(|row| on >> row & 1 == 1).collect()
    }
}
