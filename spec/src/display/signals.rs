//! What the levels on a panel's row and data pins mean.

use super::{DisplayError, Driver, Problem, RowChip, keys, settings::Settings};
use crate::layout::{
    Layout,
    row_pins::{A, B, C},
};

/// How the row pins choose a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowSelect {
    /// They are its number.
    Binary,
    /// Each row has a pin, which is low while it is on.
    Lines,
    /// A clocks a zero from B along a register whose outputs are one clock late.
    ShiftAb,
    /// A clocks a one from C along a register, and is low while a row is lit.
    ShiftAc,
}

impl RowSelect {
    /// Whether a row can be reached only from the one before.
    pub fn is_stepped(self) -> bool {
        matches!(self, Self::ShiftAb | Self::ShiftAc)
    }

    /// The first and the final pattern of the pins that move on to `row`, of `rows`.
    pub fn patterns(self, row: usize, rows: usize) -> [u8; 2] {
        let clocked = |data| [data, data | A];
        let one_for = |row| if row % rows == 0 { C } else { 0 };
        match self {
            Self::Binary => [row as u8; 2],
            Self::Lines => [!(1 << row); 2],
            Self::ShiftAb => clocked(if row + 1 == rows { 0 } else { B }),
            // The final pattern sets the data up for the next row's clock.
            Self::ShiftAc => [one_for(row) | A, one_for(row + 1)],
        }
    }

    /// The patterns that reach `row` from any state of the panel.
    pub fn path_to(self, row: usize, rows: usize) -> impl Iterator<Item = u8> {
        let lap = if self.is_stepped() { rows } else { 0 };
        (row..=row + lap).flat_map(move |step| self.patterns(step % rows, rows))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signals {
    /// For a row chip that has no variant here, the nearest. [`Display::row_chip`](super::Display::row_chip) is exact.
    pub row_select: RowSelect,
    /// A zero on a lane lights its LED.
    pub data_active_low: bool,
}

impl Signals {
    pub(super) fn read(
        settings: &Settings,
        layout: &Layout,
        driver: &Driver,
        row_chip: RowChip,
    ) -> Result<Self, DisplayError> {
        use keys::{CHIP, DATA_ACTIVE_LOW};

        let is_hub12 = || Layout::builtin("hub12").is_some_and(|hub12| hub12.id == layout.id);
        let data_active_low = settings.get(&DATA_ACTIVE_LOW)?.unwrap_or_else(is_hub12);
        if data_active_low && driver.chip.traits().switches_modes {
            let chip = driver.chip.name;
            let likely_keys = [DATA_ACTIVE_LOW.name, CHIP.name];
            return Err(settings.error_at(&likely_keys, Problem::InvertedModes { chip }));
        }
        Ok(Self {
            row_select: row_chip.nearest_select(),
            data_active_low,
        })
    }
}
