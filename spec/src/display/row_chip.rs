//! The chips that select a panel's rows, and what their pins need.

use super::{
    DisplayError, Problem, keys,
    kinds::{Keywords, Value, keyword, quoted},
    settings::Settings,
};
use crate::{
    chip::marking::Marking,
    layout::{
        Layout,
        row_pins::{A, B, C, ROW_CLOCK, ROW_RESET},
    },
    protocol::fields::row_register,
    spelling::shortened,
};

use RowChip::*;
use std::ops::RangeInclusive;

/// The most rows behind one long register. A probe must step through them all in one packet.
const MAX_SHIFTED_ROWS: usize = 64;

/// The stages of an SM5266P, and the most of them that pins D and E can choose between.
const BANK_ROWS: usize = 8;
const MAX_BANKS: usize = 4;

/// A value of `panel.row_select`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowChip {
    /// The pins are the row's number.
    Binary,
    /// Each row has a pin, which is low while it is on.
    Lines,
    /// A clocks a zero from B along a register whose outputs are one clock late.
    ShiftAb,
    /// A clocks a one from C along a register, and is low while a row is lit.
    ShiftAc,
    /// A clocks a one from C along a register, and B is high round each clock.
    Sm5368,
    /// A clocks eight bits from B into a register while C is high. D and E choose the register.
    Sm5266p,
    /// The single-PMOD adapter's counter, in front of a binary decoder. The layout chooses this one,
    /// and no display file does.
    Counter,
}

const NAMES: &Keywords<RowChip> = &[
    ("binary", Binary),
    ("lines", Lines),
    ("shift-ab", ShiftAb),
    ("shift-ac", ShiftAc),
    ("SM5368", Sm5368),
    ("SM5266P", Sm5266p),
];

const MARKINGS: &[(&str, RowChip)] = &[
    ("74HC138", Binary),
    ("SM74HC138", Binary),
    ("SN74HC138", Binary),
    ("TC7258", Binary),
    ("TC7262", Binary),
    ("ICN2012", Binary),
    ("DP32019", Binary),
    ("SM5166", Binary),
    ("SM5368", Sm5368),
    ("DP32020", Sm5368),
    ("RT5958", Sm5368),
    ("ICN2018", Sm5368),
    ("SM5266", Sm5266p),
];

impl RowChip {
    pub(super) fn marked(marking: &Marking) -> Option<Self> {
        let mut known = MARKINGS.iter();
        let found = known.find(|(name, _)| marking.suffix_after(name).is_some());
        found.map(|&(_, chip)| chip)
    }

    /// Its value of `panel.row_select`.
    pub fn name(self) -> &'static str {
        let found = NAMES.iter().find(|(_, chip)| *chip == self);
        found.map_or("binary", |(name, _)| name)
    }

    /// Whether a row can be reached only by shifting a register.
    pub fn is_stepped(self) -> bool {
        !matches!(self, Binary | Lines | Counter)
    }

    /// The clocks that the gateware itself gives for each row.
    pub(crate) fn clocks(self) -> u16 {
        match self {
            Sm5368 => 1,
            Sm5266p => BANK_ROWS as u16,
            _ => 0,
        }
    }

    /// The least time for each level of its clock.
    pub(crate) fn least_step_ns(self) -> f64 {
        match self {
            // The ICND2018 and the DP32020A discharge the old row while the clock is high. The figure is
            // from notes that quote their datasheets. Panels with them are also driven as `shift-ac`.
            Sm5368 | ShiftAc => 500.0,
            // A guess, with room for 74HC logic behind a ribbon cable.
            _ => 100.0,
        }
    }

    /// The patterns before a row's final one. Each lasts `RowStep`.
    pub(crate) fn steps(self) -> u32 {
        2 * u32::from(self.clocks()) + 1
    }

    /// A row's entry in [`Table::Rows`](crate::protocol::Table::Rows), low byte first.
    pub fn entry(self, row: usize, rows: usize) -> [u8; 2] {
        let clocked = |data| [data, data | A];
        let one_for = |row| if row % rows == 0 { C } else { 0 };
        match self {
            Binary => [row as u8; 2],
            Lines => [!(1 << row); 2],
            ShiftAb => clocked(if row + 1 == rows { 0 } else { B }),
            // The final pattern sets the data up for the next row's clock.
            ShiftAc => [one_for(row) | A, one_for(row + 1)],
            Sm5368 => [u8::from(row == 0) << 7, 0],
            Sm5266p => [1 << (row % BANK_ROWS), (row / BANK_ROWS) as u8 * 8],
            Counter => [if row == 0 { ROW_RESET } else { ROW_CLOCK }, 0],
        }
    }

    /// The setting that describes a row shift register to the gateware, if this is one.
    pub(crate) fn register(self, rows: usize) -> Option<u16> {
        use row_register::{ACTIVE_LOW, BANKED, CLOCKS, DATA_ON_C, ENABLED, LAGS, LAST_STAGE};

        let (stages, flags) = match self {
            Binary | Lines | Counter => return None,
            ShiftAb => (rows, ACTIVE_LOW.pack(true) | LAGS.pack(true)),
            ShiftAc | Sm5368 => (rows, DATA_ON_C.pack(true)),
            Sm5266p => (BANK_ROWS, BANKED.pack(true)),
        };
        let last_stage = LAST_STAGE.pack(stages as u16 - 1);
        Some(ENABLED.pack(true) | CLOCKS.pack(self.clocks()) | last_stage | flags)
    }

    /// The patterns of the row pins that reach `row`, of `rows`, from any state of the panel.
    pub fn path_to(self, row: usize, rows: usize) -> Vec<u8> {
        let entries = |steps: RangeInclusive<usize>| {
            steps
                .flat_map(|step| self.entry(step % rows, rows))
                .collect()
        };
        let [_, last] = self.entry(row, rows);
        let (enable, data, bits): (_, _, Vec<_>) = match self {
            Binary | Lines => return entries(row..=row),
            ShiftAb | ShiftAc => return entries(row..=row + rows),
            Counter => return entries(0..=row),
            Sm5368 => (B, C, (0..rows).rev().map(|stage| stage == row).collect()),
            Sm5266p => {
                let stages = (0..BANK_ROWS).rev();
                (C, B, stages.map(|stage| stage == row % BANK_ROWS).collect())
            }
        };
        let levels = bits.into_iter().map(|bit| enable | (data * u8::from(bit)));
        let clocked = levels.flat_map(|pins| [pins, pins | A]);
        clocked.chain([enable, 0]).map(|pins| pins | last).collect()
    }

    /// The row pins that `rows` need, and the most rows that any number of pins can select.
    fn pins_and_most_rows(self, rows: usize) -> (usize, usize) {
        let bits = |count: usize| count.next_power_of_two().ilog2() as usize;
        match self {
            Binary | Counter => (bits(rows), usize::MAX),
            Lines => (rows, usize::MAX),
            ShiftAb => (2, MAX_SHIFTED_ROWS),
            ShiftAc | Sm5368 => (3, MAX_SHIFTED_ROWS),
            Sm5266p => {
                let banks = rows.div_ceil(BANK_ROWS).min(MAX_BANKS);
                (3 + bits(banks), BANK_ROWS * MAX_BANKS)
            }
        }
    }

    /// Refuses a number of rows that this chip cannot select through the layout's pins.
    pub(super) fn check_rows(
        self,
        settings: &Settings,
        layout: &Layout,
        rows: usize,
    ) -> Result<(), DisplayError> {
        let (pins, most_rows) = self.pins_and_most_rows(rows);
        let pinout = layout.pinout;
        let has = pinout.row_bits();
        let layout = &layout.name;
        let problem = if pinout.counts_rows() && (self != Binary || pins > has) {
            Problem::BadValue {
                found: format!("this row addressing, for {rows} scan rows,"),
                wanted: format!(
                    "\"binary\" and at most {} scan rows, since the adapter of layout `{layout}` \
                     counts the rows, or use layout `hub75`",
                    1 << has
                ),
            }
        } else if pins > has {
            Problem::Conflict(format!(
                "{rows} scan rows need at least {pins} `led_row` pins and layout `{layout}` has \
                 {has}; check `panel.scan_rows` and `panel.row_select`, or use a layout with more"
            ))
        } else if rows == 1 && has > 0 {
            Problem::Conflict(format!(
                "the panel has one scan row, but layout `{layout}` is for multiplexed panels and \
                 blanks a row that stays lit; set `panel.scan_rows`, or for a static display use a \
                 layout without `led_row`"
            ))
        } else if rows > most_rows {
            Problem::BadValue {
                found: format!("a row shift register with {rows} scan rows"),
                wanted: format!("{most_rows} or fewer for `panel.scan_rows`"),
            }
        } else {
            return Ok(());
        };
        let likely_keys = [
            keys::MAP.name,
            keys::SCAN_ROWS.name,
            keys::ROW_SELECT.name,
            keys::LAYOUT.name,
        ];
        Err(settings.error_at(&likely_keys, problem))
    }
}

/// The values of `panel.row_select`: a kind of addressing, or the marking on a row chip.
pub fn row_chip(value: &Value) -> Result<RowChip, Problem> {
    match (value, keyword(value, NAMES)) {
        (Value::Text(text), Err(_)) if text.contains(|c: char| c.is_ascii_digit()) => {
            RowChip::marked(&Marking::new(text)).ok_or_else(|| Problem::UnknownMarking {
                marking: shortened(text),
                choices: quoted(NAMES),
            })
        }
        (_, named) => named,
    }
}
