//! The single-PMOD HUB75 adapter: a 74VHC574 that holds the lower half's data, and a 74HC4024 that
//! counts rows.
//!
//! Every time here is assumed, for a supply of 3.3 V at 25 C: the datasheets' tables were not to hand.
//! Two adapters get the same clocks and reset, so one model stands for both.

use chainlight_spec::layout::row_pins::{ROW_CLOCK, ROW_RESET};
use std::collections::VecDeque;

use super::inputs::ChipInputs;
use super::pulse::ones;
use super::sheet::Corner;
use super::timing::{NEVER, TimingChecker};
use super::violation::{COUNTER, Parameter};
use crate::pins::Pins;

const LATCH: &str = "74VHC574";
const LATCH_SETUP: u64 = 3_500;
const LATCH_HOLD: u64 = 1_500;
const LATCH_CLOCK_WIDTH: u64 = 5_000;

/// Of the clock, high or low, and of the reset.
const COUNTER_PULSE_WIDTH: u64 = 30_000;
/// From the end of the reset to a falling clock edge.
const COUNTER_RECOVERY: u64 = 20_000;

/// The counter's stages that reach the panel, as A to E.
const ROW_BITS: usize = 5;
/// Any count will do that is not row 0 on a panel of any height.
const POWER_UP_COUNT: u8 = 0b10111;

/// The data pins of one adapter: red, green and blue.
const COLORS: usize = 3;

/// The outputs of both parts are one word: the latch's by data pin, and from this bit the counter's.
const COUNT_SHIFT: u32 = u16::BITS;

/// Output delays, in ps.
struct Delays {
    /// Through the inverter that clocks it, and the latch itself.
    latch: u64,
    clock_to_first_stage: u64,
    stage_to_stage: u64,
    reset: u64,
}

impl Delays {
    fn at(corner: Corner) -> Self {
        let [latch, clock_to_first_stage, stage_to_stage, reset] = match corner {
            Corner::Fastest => [1_000; 4],
            Corner::Typical => [4_000 + 8_500, 25_000, 12_000, 30_000],
            Corner::Slowest => [6_500 + 13_200, 50_000, 25_000, 60_000],
        };
        Self {
            latch,
            clock_to_first_stage,
            stage_to_stage,
            reset,
        }
    }
}

/// The outputs in `mask` take the levels in `word` at a time.
struct Change {
    at: u64,
    mask: u32,
    word: u32,
}

pub(super) struct Adapter {
    data_pins: usize,
    delays: Delays,
    pins: Pins,
    outputs: u32,
    /// In order of time.
    coming: VecDeque<Change>,
    /// The count once every stage has settled.
    count: u8,
    sdi_changed: u64,
    clk_changed: u64,
    clk_fell: u64,
    row_clock_changed: u64,
    reset_changed: u64,
}

impl Adapter {
    pub fn new(data_pins: usize) -> Self {
        Self {
            data_pins,
            delays: Delays::at(Corner::Typical),
            pins: Pins::default(),
            outputs: u32::from(POWER_UP_COUNT) << COUNT_SHIFT,
            coming: VecDeque::new(),
            count: POWER_UP_COUNT,
            sdi_changed: NEVER,
            clk_changed: NEVER,
            clk_fell: NEVER,
            row_clock_changed: NEVER,
            reset_changed: NEVER,
        }
    }

    pub fn set_corner(&mut self, corner: Corner) {
        self.delays = Delays::at(corner);
    }

    /// The HUB75 connectors. Each has the data pins as R0 G0 B0, and the latch as R1 G1 B1.
    pub fn levels(&self) -> ChipInputs {
        let connector = |first_pin: usize| {
            let half = |word: u32| word >> first_pin & ones(COLORS);
            (half(self.pins.sdi.into()) | half(self.outputs) << COLORS) << (2 * first_pin)
        };
        ChipInputs {
            sdi: (0..self.data_pins).step_by(COLORS).map(connector).sum(),
            row: (self.outputs >> COUNT_SHIFT) as u8,
            ..ChipInputs::of(&self.pins)
        }
    }

    /// Makes the next change of an output that is due by `until`, and gives its time.
    pub fn next_change(&mut self, until: u64) -> Option<u64> {
        self.coming.front().filter(|change| change.at <= until)?;
        let Change { at, mask, word } = self.coming.pop_front()?;
        self.outputs = self.outputs & !mask | word & mask;
        Some(at)
    }

    /// Takes the FPGA's pins. Call it after every change that was due by `now`.
    pub fn step(&mut self, now: u64, pins: &Pins, checker: &mut TimingChecker) {
        let old = std::mem::replace(&mut self.pins, *pins);
        self.latch(now, &old, checker);
        self.count_rows(now, old.row, checker);
    }

    fn schedule(&mut self, now: u64, delay: u64, mask: u32, word: u32) {
        let at = now.saturating_add(delay);
        let place = self.coming.partition_point(|change| change.at <= at);
        self.coming.insert(place, Change { at, mask, word });
    }

    fn latch(&mut self, now: u64, old: &Pins, checker: &mut TimingChecker) {
        let mut require = |parameter, since, min_ps| {
            checker.require_of(LATCH, parameter, since, now, min_ps);
        };
        let mask = ones(self.data_pins);
        if u32::from(self.pins.sdi ^ old.sdi) & mask != 0 {
            require(Parameter::SdiHold, self.clk_fell, LATCH_HOLD);
            self.sdi_changed = now;
        }
        if self.pins.clk == old.clk {
            return;
        }
        require(width_of(old.clk), self.clk_changed, LATCH_CLOCK_WIDTH);
        self.clk_changed = now;
        if old.clk {
            require(Parameter::SdiSetup, self.sdi_changed, LATCH_SETUP);
            self.clk_fell = now;
            self.schedule(now, self.delays.latch, mask, self.pins.sdi.into());
        }
    }

    fn count_rows(&mut self, now: u64, old: u8, checker: &mut TimingChecker) {
        let mut require = |parameter, since, min_ps| {
            checker.require_of(COUNTER, parameter, since, now, min_ps);
        };
        let moved = self.pins.row ^ old;
        let is_reset = self.pins.row & ROW_RESET != 0;
        if moved & ROW_RESET != 0 {
            if is_reset {
                self.clear(now);
            } else {
                require(Parameter::LeWidth, self.reset_changed, COUNTER_PULSE_WIDTH);
            }
            self.reset_changed = now;
        }
        if moved & ROW_CLOCK != 0 {
            let fell = old & ROW_CLOCK != 0;
            require(width_of(fell), self.row_clock_changed, COUNTER_PULSE_WIDTH);
            self.row_clock_changed = now;
            if fell && !is_reset {
                require(Parameter::LeSetup, self.reset_changed, COUNTER_RECOVERY);
                self.ripple(now);
            }
        }
    }

    /// Clears every stage at once, and stops a ripple that is under way.
    fn clear(&mut self, now: u64) {
        let stages = ones(ROW_BITS) << COUNT_SHIFT;
        let cleared = now.saturating_add(self.delays.reset);
        self.coming
            .retain(|change| change.mask & stages == 0 || change.at < cleared);
        self.count = 0;
        self.schedule(now, self.delays.reset, stages, 0);
    }

    /// Each stage is clocked by the one before it, so the outputs pass through other rows.
    fn ripple(&mut self, now: u64) {
        let toggled = (self.count.trailing_ones() as usize + 1).min(ROW_BITS);
        self.count ^= ones(toggled) as u8;
        let word = u32::from(self.count) << COUNT_SHIFT;
        for stage in 0..toggled as u64 {
            let delay = self.delays.clock_to_first_stage + stage * self.delays.stage_to_stage;
            self.schedule(now, delay, 1 << COUNT_SHIFT << stage, word);
        }
    }
}

/// The rule for a clock that has been at this level.
fn width_of(high: bool) -> Parameter {
    if high {
        Parameter::ClockHigh
    } else {
        Parameter::ClockLow
    }
}
