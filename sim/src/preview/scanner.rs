//! The time of the display's refresh, a slot at a time. It reads no pixel.
//!
//! As in the gateware, one slot is lit while the next one shifts, and the cursor is on the one after that.

use super::memory::Memory;
use chainlight_spec::protocol::{
    Register, Show,
    fields::{control, row_register},
};

/// From `Show` on a stopped display until the first latch begins.
const START_TICKS: u64 = 10;

/// One slot of one row.
#[derive(Clone, Copy, Default)]
struct RowSlot {
    bank: bool,
    entry: usize,
    row: u16,
    /// It is the first slot of its row in this scan, the first after a `Show`, or in the blanked scan.
    new_row: bool,
    fresh: bool,
    dark: bool,
}

/// The settings that time a slot, which stay as they are while the display runs.
#[derive(Clone, Copy, Default)]
struct Timing {
    latch: u64,
    settle: u64,
    lead: u64,
    /// From the first rising edge of CLK until LE may rise.
    shift: u64,
    /// From the end of a row's light until the next row may be lit.
    row_change: u64,
    last_row: u16,
}

impl Timing {
    fn of(memory: &Memory) -> Self {
        let count = |register| memory.count(register);
        let (low, high) = (count(Register::ClockLow), count(Register::ClockHigh));
        let row_clocks = row_register::CLOCKS.of(memory.setting(Register::RowRegister, 16));
        let row_steps = 2 * u64::from(row_clocks) + 1;
        Self {
            latch: count(Register::Latch),
            settle: count(Register::Settle),
            lead: count(Register::Lead),
            shift: count(Register::Positions) * (high + low) - low + count(Register::Tail),
            row_change: row_steps * count(Register::RowStep) + count(Register::RowBlank),
            last_row: memory.setting(Register::LastRow, 8),
        }
    }
}

#[derive(Default)]
pub(super) struct Scanner {
    timing: Timing,
    cursor: RowSlot,
    /// The first entry of the cursor's scan.
    scan_entry: usize,
    shifting: RowSlot,
    /// When the latch of `shifting` ends. `None` while the display is stopped.
    latch_end: Option<u64>,
    row_ready: u64,
    /// A `Show` that waits for the end of the scan.
    request: Option<Show>,
}

impl Scanner {
    /// The ticks in which a display runs once through the slot table's `bank`.
    pub fn period(memory: &Memory, bank: bool) -> u64 {
        let mut scanner = Self::default();
        scanner.start(memory, bank, 0);
        let mut next_start = || loop {
            let at = scanner.latch(memory);
            if scanner.starts_table() {
                return at;
            }
        };
        // The first round follows the blanked scan, and not the table's last.
        let [_, start, end] = [(); 3].map(|()| next_start());
        end - start
    }

    /// The bank that runs, or last ran.
    pub fn bank(&self) -> bool {
        self.shifting.bank
    }

    /// When the slot that is lit ends, if the display runs.
    pub fn slot_end(&self) -> Option<u64> {
        self.latch_end
    }

    /// Starts a stopped display, with a blanked scan.
    pub fn start(&mut self, memory: &Memory, bank: bool, now: u64) {
        let timing = Timing::of(memory);
        let first = RowSlot {
            bank,
            dark: true,
            ..RowSlot::default()
        };
        *self = Self {
            timing,
            cursor: RowSlot {
                new_row: true,
                ..first
            },
            shifting: first,
            latch_end: Some(now + START_TICKS + timing.latch),
            ..Self::default()
        };
    }

    /// Stops the display, and gives the time at which it is dark.
    pub fn stop(&mut self, now: u64) -> u64 {
        self.latch_end.take().map_or(now, |end| end.max(now))
    }

    /// Goes on at `now`, from where [`Scanner::stop`] left the display.
    pub fn resume(&mut self, now: u64) {
        let Timing { lead, shift, .. } = self.timing;
        self.latch_end = Some(now + lead + shift + self.timing.latch);
    }

    /// Runs until `show` has taken effect, and gives that time. The frame begins one slot later.
    pub fn show(&mut self, memory: &Memory, show: Show, now: u64) -> u64 {
        if self.latch_end.is_none() {
            self.start(memory, show.bank, now);
        }
        self.request = Some(show);
        loop {
            let at = self.latch(memory);
            if self.shifting.fresh {
                return at;
            }
        }
    }

    /// Runs the slots that begin by `until`. Whole periods between them are skipped.
    pub fn run_until(&mut self, memory: &Memory, until: u64) {
        let mut starts = Vec::new();
        while self.latch_end.is_some_and(|end| end <= until) {
            let at = self.latch(memory);
            if self.starts_table() {
                starts.push(at);
            }
            if let ([_, before, start], Some(end)) = (&starts[..], &mut self.latch_end) {
                let skipped = (until - start) / (start - before) * (start - before);
                *end += skipped;
                self.row_ready += skipped;
                starts.clear();
            }
        }
    }

    fn starts_table(&self) -> bool {
        let RowSlot {
            entry, row, dark, ..
        } = self.shifting;
        (entry, row, dark) == (0, 0, false)
    }

    /// Latches the slot that has been shifted, lights it, and shifts the next. Gives the latch's end.
    fn latch(&mut self, memory: &Memory) -> u64 {
        let (now, timing) = (self.latch_end.unwrap_or(0), self.timing);
        let slot = memory.slot(self.shifting.bank, self.shifting.entry);
        self.shifting = self.cursor;
        self.advance(memory);

        let light_start = (now + timing.settle).max(self.row_ready);
        let light_end = light_start + slot.turns() * (slot.lit + slot.gap);
        let mut shift_start = now + timing.lead;
        if control::QUIET.is_set(slot.control) {
            shift_start = shift_start.max(light_end + 1);
        }
        if self.shifting.new_row {
            self.row_ready = light_end + timing.row_change;
        }
        self.latch_end = Some(light_end.max(shift_start + timing.shift) + timing.latch);
        now
    }

    /// Moves the cursor on: through a scan's slots for every row, and then to the next scan.
    fn advance(&mut self, memory: &Memory) {
        let cursor = &mut self.cursor;
        let word = memory.slot(cursor.bank, cursor.entry).control;
        cursor.entry += 1;
        cursor.fresh = false;
        cursor.new_row = control::ENDS_SCAN.is_set(word);
        if !cursor.new_row {
            return;
        }
        if cursor.row < self.timing.last_row {
            cursor.row += 1;
            cursor.entry = self.scan_entry;
            return;
        }
        let request = self.request.take();
        let restarts = request.is_some_and(|show| show.restart);
        if control::ENDS_TABLE.is_set(word) || cursor.dark || restarts {
            cursor.entry = 0;
        }
        self.scan_entry = cursor.entry;
        cursor.row = 0;
        cursor.dark = false;
        cursor.fresh = request.is_some();
        cursor.bank = request.map_or(cursor.bank, |show| show.bank);
    }
}
