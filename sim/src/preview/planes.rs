//! The two frame buffers, and the commands that write columns to them as bit planes.

use super::memory::Memory;
use chainlight_spec::{
    layout::{MAX_LANES, Pinout},
    plan::UNUSED,
    protocol::{MAX_PHASES, Op, Register, Table, compression},
};

/// The columns that one command writes.
#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub buffer: bool,
    pub first_cell: u16,
    pub first_phase: u8,
    pub count: usize,
}

pub(super) struct Planes {
    /// Each cell has a bit for each data pin.
    buffers: [Vec<u16>; 2],
    pin_mask: u16,
}

fn lanes(memory: &Memory) -> usize {
    usize::from(memory.setting(Register::LastLane, 4)) + 1
}

fn planes(memory: &Memory) -> usize {
    usize::from(memory.setting(Register::Planes, 4).wrapping_sub(1) % 16) + 1
}

fn phases(memory: &Memory, columns: Columns) -> Vec<usize> {
    let last = usize::from(memory.setting(Register::LastPhase, 7));
    let next = |&phase: &usize| {
        Some(if phase == last {
            0
        } else {
            (phase + 1) % MAX_PHASES
        })
    };
    let first = usize::from(columns.first_phase) % MAX_PHASES;
    let phases = std::iter::successors(Some(first), next);
    phases.take(columns.count).collect()
}

fn color_table(memory: &Memory, phase: usize, lane: usize) -> usize {
    usize::from(memory.entry(Table::Selects, MAX_LANES * phase + lane) % 4)
}

impl Planes {
    pub fn new(pinout: &Pinout) -> Self {
        Self {
            buffers: [(); 2].map(|()| vec![0; pinout.buffer_cells()]),
            pin_mask: ((1_u32 << pinout.data_pins) - 1) as u16,
        }
    }

    fn index(&self, cell: u16) -> usize {
        match (usize::from(cell), self.buffers[0].len()) {
            (cell, cells) if cell < cells => cell,
            (cell, cells) => cell % cells,
        }
    }

    pub fn cell(&self, buffer: bool, cell: u16) -> u16 {
        self.buffers[usize::from(buffer)][self.index(cell)]
    }

    /// Runs `Pixels`, `Fill` or `Compressed` on `data`, the rest of its packet. Gives the bytes and the ticks that it took.
    pub fn write(
        &mut self,
        memory: &Memory,
        columns: Columns,
        op: Op,
        data: &[u8],
    ) -> (usize, u64) {
        let (lanes, planes) = (lanes(memory), planes(memory));
        let phases = phases(memory, columns);
        let byte = |index: usize| data.get(index).copied().unwrap_or(0);
        let ticks = (columns.count * (4 * lanes + planes + 4)) as u64;
        match op {
            Op::Pixels => {
                self.store(memory, columns, &phases, |index, _| byte(index));
                (columns.count * lanes, ticks)
            }
            Op::Fill => {
                let color = [byte(0), byte(1), byte(2), 0];
                self.store(memory, columns, &phases, |_, table| color[table]);
                (3, ticks)
            }
            _ => {
                let table = |column: usize, lane| color_table(memory, phases[column], lane) as u8;
                let decoded = compression::decode(data, lanes, columns.count, table);
                let whole = &phases[..decoded.codes.len() / lanes];
                self.store(memory, columns, whole, |index, _| decoded.codes[index]);
                let ticks = compression::ticks(lanes, planes, whole.len(), decoded.bytes);
                (decoded.bytes, ticks)
            }
        }
    }

    /// Stores a column for each of `phases`. `code` gets an output's place in the command, and its
    /// colour table.
    fn store(
        &mut self,
        memory: &Memory,
        columns: Columns,
        phases: &[usize],
        code: impl Fn(usize, usize) -> u8,
    ) {
        let (lanes, planes) = (lanes(memory), planes(memory));
        let mut cell = columns.first_cell;
        for (column, &phase) in phases.iter().enumerate() {
            let mut cells = [0; u16::BITS as usize];
            for lane in 0..lanes {
                let table = color_table(memory, phase, lane);
                let code = usize::from(code(column * lanes + lane, table));
                let has_led = table != usize::from(UNUSED);
                let mask =
                    memory.entry(Table::Colors, if has_led { 256 * table + code } else { 0 });
                for (plane, bits) in cells.iter_mut().enumerate() {
                    *bits |= u16::from(mask & 1 << plane != 0) << lane;
                }
            }
            for bits in &cells[..planes] {
                let index = self.index(cell);
                self.buffers[usize::from(columns.buffer)][index] = bits & self.pin_mask;
                cell = cell.wrapping_add(1);
            }
        }
    }
}
