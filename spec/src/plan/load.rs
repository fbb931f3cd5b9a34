//! A plan as words for the board's settings and tables.

use super::Plan;
use crate::{
    display::Display,
    protocol::{MAX_SLOTS, Register, TIMEOUT_UNIT_BITS, Table, countdown},
};

/// Words for rising addresses.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Block {
    pub address: u16,
    pub words: Vec<u16>,
}

impl Block {
    pub fn register(register: Register, value: u16) -> Self {
        Self {
            address: register as u16,
            words: vec![value],
        }
    }

    fn table(table: Table, offset: usize, words: Vec<u16>) -> Self {
        Self {
            address: table as u16 + offset as u16,
            words,
        }
    }
}

impl Display {
    /// `board.timeout_ms`, rounded up to the board's unit.
    fn timeout_units(&self) -> u16 {
        let seconds = self.board.timeout.unwrap_or_default().as_secs_f64();
        (seconds * f64::from(self.board.core_hz) / f64::from(1 << TIMEOUT_UNIT_BITS)).ceil() as u16
    }
}

impl Plan {
    /// What stays the same while the display runs. The board must be stopped to take it.
    pub fn settings(&self, display: &Display) -> Vec<Block> {
        let (clocking, map) = (&self.clocking, &display.map);
        let (pins, columns) = display.pins_and_columns();
        let row_chip = display.first_row_chip();
        let row_step = (clocking.row_step / row_chip.steps()).max(1);
        let row_register = row_chip.register(map.rows).unwrap_or(0);
        let latch_clocks = display.driver.chip.latch_clocks as u16;
        let registers = [
            (Register::ClockLow, countdown(clocking.low)),
            (Register::ClockHigh, countdown(clocking.high)),
            (Register::Lead, countdown(clocking.lead)),
            (Register::Tail, countdown(clocking.tail)),
            (Register::Latch, countdown(clocking.latch)),
            (Register::Settle, countdown(clocking.settle)),
            (Register::RowStep, countdown(row_step)),
            (Register::RowBlank, countdown(clocking.row_blank)),
            (Register::Positions, countdown(clocking.positions)),
            (Register::Planes, self.planes as u16),
            (Register::RowCells, (columns * self.planes) as u16),
            (Register::LastRow, map.rows as u16 - 1),
            (Register::LastLane, pins as u16 - 1),
            (Register::LastPhase, self.selects.phases.len() as u16 - 1),
            (Register::Groups, clocking.all_groups().into()),
            (Register::Stagger, (clocking.skew > 0).into()),
            (Register::Timeout, display.timeout_units()),
            (Register::LatchClocks, latch_clocks),
            (Register::RowRegister, row_register),
        ];
        // A setting that an earlier one clears needs no write of zero.
        let mut blocks: Vec<_> = registers
            .into_iter()
            .filter(|(register, value)| *value != 0 || register.cleared_by().is_none())
            .map(|(register, value)| Block::register(register, value))
            .collect();
        let rows = (0..map.rows).map(|row| u16::from_le_bytes(row_chip.entry(row, map.rows)));
        blocks.push(Block::table(Table::Rows, 0, rows.collect()));
        for (phase, tables) in self.selects.phases.iter().enumerate() {
            let words = tables[..pins].iter().map(|&table| table.into()).collect();
            blocks.push(Block::table(Table::Selects, 16 * phase, words));
        }
        blocks
    }

    /// The colour tables. They act on the columns that are written after them.
    pub fn color_tables(&self) -> Block {
        let masks = self.colors.as_flattened().iter();
        Block::table(
            Table::Colors,
            0,
            masks.map(|mask| mask ^ self.inversion).collect(),
        )
    }

    /// The slot table, for the bank that is not running.
    pub fn slot_tables(&self, bank: bool) -> Vec<Block> {
        let tables = [Table::SlotLit, Table::SlotGap, Table::SlotControl];
        let offset = usize::from(bank) * MAX_SLOTS;
        tables
            .into_iter()
            .zip(self.schedule.words())
            .map(|(table, words)| Block::table(table, offset, words))
            .collect()
    }
}
