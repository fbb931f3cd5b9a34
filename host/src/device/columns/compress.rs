//! Sends the columns that changed in whichever commands are shortest.

use super::{
    Columns, prediction,
    rate::{Allowance, RateControl},
};
use crate::device::Batch;
use chainlight_spec::protocol::{
    Command, HEADER_BYTES,
    compression::{self, BYTE_CREDIT, CODE_DEBIT, CODING_BYTES, COLUMN_DEBIT, Coding, Outputs},
};
use std::ops::Range;

/// An exact step from 0 to 255 wraps round, so text can be shorter exact than quantised. Both are tried,
/// until the exact form has lost this many times more than it has won in a frame.
const EXACT_TRIES: u32 = 2;

/// An overrun of about a packet, which the next frame makes up for, is better than a larger error.
const OVERRUN_BYTES: usize = 512;

/// The commands for one frame.
pub struct Update {
    pub batch: Batch,
    /// The codes that the back buffer has after them.
    pub shown: Vec<u8>,
}

impl Columns {
    /// The commands of [`Columns::encode`], in packets for a line that may be `noisy`.
    pub fn raw(&self, codes: &[u8], old: Option<&[u8]>, noisy: bool) -> Update {
        let mut batch = Batch::new(noisy);
        self.encode(codes, old, &mut batch);
        Update {
            batch,
            shown: codes.to_vec(),
        }
    }

    /// As [`Columns::raw`], and never longer. It is exact if that fits in the allowance's bytes.
    pub fn compressed(
        &self,
        codes: &[u8],
        old: Option<&[u8]>,
        allowance: Allowance,
        noisy: bool,
    ) -> Update {
        let (coding, is_noise) = prediction::for_frame(self.coding, codes, &self.tables);
        let mut best = self.raw(codes, old, noisy);
        let is_exact = allowance.tolerance == 0 || best.batch.wire_bytes() <= allowance.bytes;
        if is_noise && is_exact {
            return best;
        }
        let frame = Compressor {
            columns: self,
            codes,
            old,
            errors: self.errors(codes, old),
            coding,
            noisy,
        };
        let shorter = |first: Update, second: Update| {
            std::cmp::min_by_key(first, second, |update| update.batch.wire_bytes())
        };
        if is_exact {
            return shorter(best, frame.update(None).0);
        }
        let bits = prediction::column_bits(frame.coding, frame.outputs(0..frame.errors.len()));
        let rate = RateControl::new(allowance, self.lanes, &frame.errors, &bits);
        if rate.may_fit_exactly() {
            best = shorter(best, frame.update(None).0);
            if best.batch.wire_bytes() <= allowance.bytes {
                return best;
            }
        }
        let (update, tolerances) = frame.update(Some(&rate));
        // A poor estimate makes the tolerance swing. Its mean would have done for every column.
        let sum: usize = tolerances.iter().map(|&used| usize::from(used)).sum();
        let tolerance = sum.div_ceil(tolerances.len()) as u8;
        if tolerances.iter().any(|&used| used > tolerance) {
            let even = Allowance {
                tolerance,
                ..allowance
            };
            let rate = RateControl::new(even, self.lanes, &frame.errors, &bits);
            let (retry, _) = frame.update(Some(&rate));
            if retry.batch.wire_bytes() <= allowance.bytes + OVERRUN_BYTES {
                return shorter(best, retry);
            }
        }
        shorter(best, update)
    }

    /// For each column, the least tolerance at which `old` will do for `codes`. Nothing but 0 does for 0.
    fn errors(&self, codes: &[u8], old: Option<&[u8]>) -> Vec<u8> {
        let Some(old) = old else {
            return vec![u8::MAX; codes.len() / self.lanes];
        };
        let error = |(&code, &old): (&u8, &u8)| match code {
            0 if old > 0 => u8::MAX,
            _ => code.abs_diff(old),
        };
        let errors: Vec<_> = codes.iter().zip(old).map(error).collect();
        let worst = |column: &[u8]| column.iter().copied().fold(0, u8::max);
        errors.chunks_exact(self.lanes).map(worst).collect()
    }
}

/// One frame on its way into commands.
struct Compressor<'a> {
    columns: &'a Columns,
    codes: &'a [u8],
    old: Option<&'a [u8]>,
    /// See [`Columns::errors`].
    errors: Vec<u8>,
    coding: Coding,
    noisy: bool,
}

impl Compressor<'_> {
    fn outputs(&self, range: Range<usize>) -> Outputs<'_> {
        let columns = self.columns;
        Outputs {
            lanes: columns.lanes,
            codes: columns.of(self.codes, range.clone()),
            tables: columns.of(&columns.tables, range),
        }
    }

    /// About what it costs to end a compressed command and begin another, whose first codes have no
    /// prediction.
    fn restart_bytes(&self) -> usize {
        HEADER_BYTES + CODING_BYTES + self.coding.pixel_distance.min(2 * self.columns.lanes) / 2
    }

    /// The most columns that `bytes` of data can hold.
    fn most_columns(&self, bytes: usize) -> usize {
        1 + bytes * BYTE_CREDIT / (CODE_DEBIT * self.columns.lanes + COLUMN_DEBIT)
    }

    /// With no `rate`, it is exact. It also gives the tolerance that each column had.
    fn update(&self, rate: Option<&RateControl>) -> (Update, Vec<u8>) {
        let mut update = Update {
            batch: Batch::new(self.noisy),
            shown: self.old.unwrap_or(self.codes).to_vec(),
        };
        let mut tolerances = Vec::with_capacity(self.errors.len());
        let mut column = 0;
        // The last run that was found, and for which tolerance.
        let mut found = (0..0, 0);
        let mut exact_tries = EXACT_TRIES;
        while column < self.errors.len() {
            let used = update.batch.wire_bytes();
            let tolerance = rate.map_or(0, |rate| rate.tolerance(column, used));
            if self.errors[column] <= tolerance {
                column += 1;
                tolerances.push(tolerance);
                continue;
            }
            if column >= found.0.end || tolerance != found.1 {
                found = (self.run(column, tolerance), tolerance);
            }
            let run = column..found.0.end;
            let shown = self.command(run, tolerance, &mut exact_tries, &mut update.batch);
            update.shown[column * self.columns.lanes..][..shown.len()].copy_from_slice(&shown);
            column += shown.len() / self.columns.lanes;
            tolerances.resize(column, tolerance);
        }
        (update, tolerances)
    }

    /// The columns to send from `first` on, with the gaps that cost less to send than to skip.
    fn run(&self, first: usize, tolerance: u8) -> Range<usize> {
        // A code takes about half a byte.
        let longest_gap = 2 * self.restart_bytes() / self.columns.lanes;
        let mut end = first + 1;
        for column in first + 1..self.columns.stretch_end(first) {
            if self.errors[column] > tolerance {
                end = column + 1;
            } else if column - end >= longest_gap {
                break;
            }
        }
        first..end
    }

    /// The first column of `run` that begins `length` flat ones, or `limit` if that comes first.
    fn next_fill(&self, run: Range<usize>, limit: usize, length: usize) -> usize {
        let mut column = run.start;
        while column < limit {
            let mut flat = 0;
            if self.columns.may_begin_fill(self.codes, column) {
                (flat, _) = self
                    .columns
                    .flat(self.codes, column..run.end.min(column + length));
            }
            if flat == length {
                return column;
            }
            column += flat.max(1);
        }
        limit
    }

    /// Adds one command for the start of `run`, and gives the codes that it writes. See [`EXACT_TRIES`].
    fn command(
        &self,
        mut run: Range<usize>,
        tolerance: u8,
        exact_tries: &mut u32,
        batch: &mut Batch,
    ) -> Vec<u8> {
        let (columns, lanes, first) = (self.columns, self.columns.lanes, run.start);
        let exactly = |count: usize| columns.of(self.codes, first..first + count).to_vec();
        let fill_columns = self.most_columns(HEADER_BYTES + 3 + self.restart_bytes());
        let (flat, rgb) = columns.flat(self.codes, run.clone());
        if flat >= fill_columns || (flat == run.len() && flat * lanes > rgb.len()) {
            columns.fill(first..first + flat, rgb, batch);
            return exactly(flat);
        }

        let room = batch.data_room(4 * self.restart_bytes());
        let reach = run.end.min(first + self.most_columns(room));
        run.end = self.next_fill(first + flat.max(1)..run.end, reach, fill_columns);

        let encode = |tolerance| {
            let coding = Coding {
                tolerance,
                ..self.coding
            };
            compression::encode(coding, self.outputs(run.clone()), room)
        };
        let (mut data, mut shown) = encode(tolerance);
        if tolerance > 0 && *exact_tries > 0 {
            let (exact_data, exact_shown) = encode(0);
            if !exact_shown.is_empty()
                && exact_data.len() * shown.len() <= data.len() * exact_shown.len()
            {
                (data, shown) = (exact_data, exact_shown);
                *exact_tries += 1;
            } else {
                *exact_tries -= 1;
            }
        }
        if data.len() >= shown.len() {
            let count = batch.room(lanes).min(run.len());
            columns.pixels(self.codes, first..first + count, batch);
            return exactly(count);
        }
        let count = shown.len() / lanes;
        let (cell, phase) = columns.place(first);
        let ticks = compression::ticks(lanes, columns.planes, count, data.len());
        let command = Command::Compressed {
            cell,
            phase,
            columns: count as u16,
            data: &data,
        };
        batch.push(command, ticks);
        shown
    }
}
