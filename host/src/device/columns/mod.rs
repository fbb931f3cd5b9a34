//! Turns a frame into 8-bit values (`codes`) in shift order, and the values that changed into commands.

mod compress;
mod prediction;
mod rate;
#[cfg(test)]
mod tests;

pub use compress::Update;
pub use rate::Allowance;

use super::batch::Batch;
use crate::frame::{Frame, Luminance};
use chainlight_spec::{
    map::Map,
    plan::{Plan, UNUSED, table_of},
    protocol::{Command, HEADER_BYTES, compression::Coding},
};
use std::ops::Range;

/// A `Fill` saves bytes once it replaces this many values. It costs its own bytes and the next command's header.
const FILL_CODES: usize = 2 * HEADER_BYTES + 4;

/// A column is one position of one row, across the lanes.
pub struct Columns {
    lanes: usize,
    positions: usize,
    planes: usize,
    phases: usize,
    /// For each output, the index of its value in the frame, or an index past the end if it has no LED.
    sources: Vec<u32>,
    /// For each output, the byte of a fill's colour that the board gives it.
    tables: Vec<u8>,
    /// For a single-colour display.
    luminance: Option<Luminance>,
    /// The distances from which a compressed command predicts.
    coding: Coding,
}

impl Columns {
    pub fn new(map: &Map, plan: &Plan) -> Self {
        let luminance = Luminance::of(map);
        let source = |led: chainlight_spec::map::Led| {
            let pixel = u32::from(led.y) * map.width as u32 + u32::from(led.x);
            if luminance.is_some() {
                pixel
            } else {
                3 * pixel + u32::from(table_of(led.color))
            }
        };
        let outputs = (0..map.leds.len()).map(|index| map.output(index));
        Self {
            lanes: map.lanes,
            positions: map.positions,
            planes: plan.planes,
            phases: plan.selects.phases.len(),
            sources: map
                .leds
                .iter()
                .map(|led| led.map_or(u32::MAX, source))
                .collect(),
            tables: outputs
                .map(|output| plan.selects.table(output.position, output.lane))
                .collect(),
            luminance,
            coding: prediction::for_map(map),
        }
    }

    /// One 8-bit value for each output, in shift order.
    pub fn codes(&self, frame: &Frame) -> Vec<u8> {
        let sources = self.sources.iter().map(|&source| source as usize);
        let Some(luminance) = &self.luminance else {
            return sources
                .map(|at| frame.rgb.get(at).copied().unwrap_or(0))
                .collect::<Vec<_>>();
        };
        let grey = |pixel| luminance.grey(pixel);
        sources
            .map(|at| frame.pixels().get(at).map_or(0, grey))
            .collect()
    }

    fn of<'a>(&self, codes: &'a [u8], columns: Range<usize>) -> &'a [u8] {
        &codes[columns.start * self.lanes..columns.end * self.lanes]
    }

    /// Adds the commands that write `codes` to the back buffer. If its contents are known (`old`), only
    /// changes are sent.
    pub fn encode(&self, codes: &[u8], old: Option<&[u8]>, batch: &mut Batch) {
        let changed = |column: &usize| {
            old.is_none_or(|old| {
                self.of(old, *column..column + 1) != self.of(codes, *column..column + 1)
            })
        };
        let mut run = 0..0;
        for column in (0..codes.len() / self.lanes).filter(changed) {
            if run.is_empty()
                || (column - run.end) * self.lanes > HEADER_BYTES
                || column >= self.stretch_end(run.start)
            {
                self.encode_run(codes, run, batch);
                run = column..column;
            }
            run.end = column + 1;
        }
        self.encode_run(codes, run, batch);
    }

    /// The column before which a command from `column` must end. The board's colour phase carries over from
    /// one row to the next, so a command may span rows only if a row holds a whole number of colour patterns.
    fn stretch_end(&self, column: usize) -> usize {
        if self.positions.is_multiple_of(self.phases) {
            self.tables.len() / self.lanes
        } else {
            (column + 1).next_multiple_of(self.positions)
        }
    }

    fn encode_run(&self, codes: &[u8], run: Range<usize>, batch: &mut Batch) {
        let mut sent = run.start;
        let mut column = run.start;
        while column < run.end {
            if !self.may_begin_fill(codes, column) {
                column += 1;
                continue;
            }
            let (length, rgb) = self.flat(codes, column..run.end);
            if length * self.lanes < FILL_CODES || length < 2 {
                column += 1;
                continue;
            }
            self.pixels(codes, sent..column, batch);
            self.fill(column..column + length, rgb, batch);
            column += length;
            sent = column;
        }
        self.pixels(codes, sent..run.end, batch);
    }

    /// A quick test that rules out most columns of a picture as the first of a fill of two or more.
    #[inline]
    fn may_begin_fill(&self, codes: &[u8], column: usize) -> bool {
        let first = column * self.lanes;
        let agrees = |other: usize| {
            (self.tables[first] != self.tables[other]) | (codes[first] == codes[other])
        };
        first + self.lanes < codes.len() && (agrees(first + 1) & agrees(first + self.lanes))
    }

    /// How many columns, from the start of `columns`, a single `Fill` can write, and its colour.
    fn flat(&self, codes: &[u8], columns: Range<usize>) -> (usize, [u8; 3]) {
        let columns = columns.start..columns.end.min(columns.start + usize::from(u16::MAX));
        let mut color = [None; 4];
        color[usize::from(UNUSED)] = Some(0);
        let outputs = self
            .of(codes, columns.clone())
            .iter()
            .zip(self.of(&self.tables, columns));
        let same = outputs
            .take_while(|&(&code, &table)| *color[usize::from(table)].get_or_insert(code) == code)
            .count();
        (
            same / self.lanes,
            [0, 1, 2].map(|table| color[table].unwrap_or(0)),
        )
    }

    fn fill(&self, columns: Range<usize>, rgb: [u8; 3], batch: &mut Batch) {
        let (cell, phase) = self.place(columns.start);
        let command = Command::Fill {
            cell,
            phase,
            columns: columns.len() as u16,
            rgb,
        };
        batch.push(command, self.ticks(columns.len()));
    }

    fn pixels(&self, codes: &[u8], mut columns: Range<usize>, batch: &mut Batch) {
        while !columns.is_empty() {
            let count = batch.room(self.lanes).min(columns.len());
            let (cell, phase) = self.place(columns.start);
            let codes = self.of(codes, columns.start..columns.start + count);
            let command = Command::Pixels {
                cell,
                phase,
                columns: count as u16,
                codes,
            };
            batch.push(command, self.ticks(count));
            columns.start += count;
        }
    }

    fn place(&self, column: usize) -> (u16, u8) {
        (
            (column * self.planes) as u16,
            (column % self.positions % self.phases) as u8,
        )
    }

    /// The clock cycles that the board takes to write `columns`: see the gateware's `PlaneWriter`.
    fn ticks(&self, columns: usize) -> u64 {
        (columns * (4 * self.lanes + self.planes + 5)) as u64
    }
}
