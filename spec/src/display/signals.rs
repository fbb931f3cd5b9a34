//! What the levels on a panel's row and data pins mean.

use super::{
    DisplayError, Driver, Problem, keys,
    kinds::{Keywords, Value, ValueKind},
    settings::Settings,
};
use crate::layout::Layout;

/// The most rows behind a shift register. A probe must step through them all in one packet.
const MAX_SHIFTED_ROWS: usize = 64;

/// The pins `led_row[0]`, `[1]` and `[2]`, by their names on a panel.
const A: u8 = 1;
const B: u8 = 2;
const C: u8 = 4;

/// How the row pins choose a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowSelect {
    /// They are its number.
    Binary,
    /// Each row has a pin, which is low while it is on.
    Lines,
    /// A clocks a zero from B along a register whose outputs are one clock late.
    ShiftAb,
    /// A clocks a one from C along a register.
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
        match self {
            Self::Binary => [row as u8; 2],
            Self::Lines => [!(1 << row); 2],
            Self::ShiftAb => clocked(if row + 1 == rows { 0 } else { B }),
            Self::ShiftAc => clocked(if row == 0 { C } else { 0 }),
        }
    }

    /// The patterns that reach `row` from any state of the panel.
    pub fn path_to(self, row: usize, rows: usize) -> impl Iterator<Item = u8> {
        let lap = if self.is_stepped() { rows } else { 0 };
        (row..=row + lap).flat_map(move |step| self.patterns(step % rows, rows))
    }

    fn pins_for(self, rows: usize) -> usize {
        match self {
            Self::Binary => rows.next_power_of_two().ilog2() as usize,
            Self::Lines => rows,
            Self::ShiftAb => 2,
            Self::ShiftAc => 3,
        }
    }
}

/// The values of `panel.row_select`.
pub struct RowChips;

impl RowChips {
    const NAMED: Keywords<RowSelect> = Keywords(&[
        ("binary", RowSelect::Binary),
        ("lines", RowSelect::Lines),
        ("shift-ab", RowSelect::ShiftAb),
        ("shift-ac", RowSelect::ShiftAc),
    ]);
}

impl ValueKind for RowChips {
    type Out = RowSelect;

    fn wanted(&self) -> String {
        Self::NAMED.wanted()
    }

    fn read(&self, value: &Value) -> Result<RowSelect, Problem> {
        Self::NAMED.read(value)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signals {
    pub row_select: RowSelect,
    /// A zero on a lane lights its LED.
    pub data_active_low: bool,
}

impl Signals {
    pub(super) fn read(
        settings: &Settings,
        layout: &Layout,
        driver: &Driver,
    ) -> Result<Self, DisplayError> {
        use keys::{CHIP, DATA_ACTIVE_LOW, ROW_SELECT};

        let is_hub12 = || Layout::builtin("hub12").is_some_and(|hub12| hub12.id == layout.id);
        let data_active_low = settings.get(&DATA_ACTIVE_LOW)?.unwrap_or_else(is_hub12);
        if data_active_low && driver.chip.special.is_some() {
            let chip = driver.chip.name;
            let likely_keys = [DATA_ACTIVE_LOW.name, CHIP.name];
            return Err(settings.error_at(&likely_keys, Problem::InvertedModes { chip }));
        }
        Ok(Self {
            row_select: settings.get(&ROW_SELECT)?.unwrap_or(RowSelect::Binary),
            data_active_low,
        })
    }

    /// Refuses a number of rows that the layout's pins cannot select.
    pub(super) fn check_rows(
        &self,
        settings: &Settings,
        layout: &Layout,
        rows: usize,
    ) -> Result<(), DisplayError> {
        let (pins, has) = (self.row_select.pins_for(rows), layout.ports.row_pins);
        let layout = layout.name.clone();
        let problem = if pins > has {
            Problem::TooManyRows {
                rows,
                layout,
                has,
                pins,
            }
        } else if rows == 1 && has > 0 {
            Problem::StaticOnRowPins { layout }
        } else if self.row_select.is_stepped() && rows > MAX_SHIFTED_ROWS {
            Problem::BadValue {
                found: format!("a row shift register with {rows} scan rows"),
                wanted: format!("{MAX_SHIFTED_ROWS} or fewer for `panel.scan_rows`"),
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
