//! The logic between a panel's row pins and its row switches.

use chainlight_spec::display::RowSelect;

/// What a row shift register holds at power-on: several rows at once, in either polarity.
const POWER_UP_STATE: u64 = 0x6B2D_94D3_A65C_396D;

pub(super) struct RowDecoder {
    kind: RowSelect,
    rows: usize,
    pins: u8,
    /// A shift register's stages, the first in bit 0, and what they were before the last clock.
    stages: u64,
    stored: u64,
}

impl RowDecoder {
    pub fn new(kind: RowSelect, rows: usize) -> Self {
        Self {
            kind,
            rows,
            pins: 0,
            stages: POWER_UP_STATE,
            stored: POWER_UP_STATE,
        }
    }

    /// Takes the pins' new levels. Data that changes with the clock's edge is too late for it.
    pub fn step(&mut self, pins: u8) {
        let before = std::mem::replace(&mut self.pins, pins);
        if pins & !before & 1 == 1 {
            let data_pin = if self.kind == RowSelect::ShiftAb {
                1
            } else {
                2
            };
            self.stored = self.stages;
            self.stages = self.stages << 1 | u64::from(before >> data_pin & 1);
        }
    }

    /// The rows that are switched on. Pins that the panel does not need are not connected.
    pub fn selected(&self) -> Vec<u8> {
        let on = match self.kind {
            RowSelect::Binary => {
                let row = usize::from(self.pins) & (self.rows.next_power_of_two() - 1);
                return (row < self.rows).then_some(row as u8).into_iter().collect();
            }
            RowSelect::Lines => u64::from(!self.pins),
            RowSelect::ShiftAb => !self.stored,
            RowSelect::ShiftAc => self.stages,
        };
        let rows = 0..self.rows.min(u64::BITS as usize) as u8;
        rows.filter(|row| on >> row & 1 == 1).collect()
    }
}
