//! Takes a panel through a change of its pins.

use super::Panel;
use super::inputs::{ChipInputs, MAX_CLOCKS};
use super::pulse::ones;
use super::wiring::Wiring;
use crate::pins::Pins;

impl Panel {
    /// The pins have these levels from `time_ps` on. Calls in which nothing changes may be left
    /// out. Time never runs backwards: an earlier time counts as the latest one.
    #[inline(always)]
    pub fn step(&mut self, time_ps: u64, pins: &Pins) {
        if let Wiring::Direct = self.wiring {
            self.now = self.now.max(time_ps);
            self.apply_on::<1>(ChipInputs::of(pins));
        } else {
            self.step_shared(time_ps, pins);
        }
    }

    /// Kept out of line, so that it costs a layout with one clock nothing.
    #[inline(never)]
    fn step_shared(&mut self, time_ps: u64, pins: &Pins) {
        self.advance(time_ps);
        let mut levels = ChipInputs::of(pins);
        match &mut self.wiring {
            Wiring::Direct => {}
            Wiring::SecondClock { data_pins } => {
                levels.clk[1] = pins.clk_b;
                levels.sdi &= ones(*data_pins);
                levels.sdi |= levels.sdi << *data_pins;
            }
            Wiring::Adapter(adapter) => {
                adapter.step(self.now, pins, &mut self.checker);
                levels = adapter.levels();
            }
        }
        self.apply(levels);
    }

    /// Lets time pass with the FPGA's pins still. An adapter's outputs may move meanwhile.
    pub(super) fn advance(&mut self, time_ps: u64) {
        while let Wiring::Adapter(adapter) = &mut self.wiring
            && let Some(at) = adapter.next_change(time_ps)
        {
            let levels = adapter.levels();
            self.now = self.now.max(at);
            self.apply(levels);
        }
        self.now = self.now.max(time_ps);
    }

    /// The chips' inputs have these levels from now on.
    pub(super) fn apply(&mut self, levels: ChipInputs) {
        match self.shape.clocks().len() {
            1 => self.apply_on::<1>(levels),
            _ => self.apply_on::<MAX_CLOCKS>(levels),
        }
    }

    /// The same, where `CLOCKS` clocks are in use.
    #[inline(always)]
    fn apply_on<const CLOCKS: usize>(&mut self, levels: ChipInputs) {
        let new = ChipInputs {
            sdi: (levels.sdi ^ self.inverted) & self.lane_mask,
            lit: levels.lit & self.group_mask,
            ..levels
        };
        let old = std::mem::replace(&mut self.levels, new);
        if self.shift_only {
            for clock in 0..CLOCKS {
                if new.rose(&old, clock) {
                    self.chain.shift(clock, new.sdi);
                }
            }
        } else {
            self.logic(&old, &new);
        }
        if new.le || old.le || new.lit != old.lit || new.row != old.row {
            self.control(&old, &new);
        }
        for clock in 0..CLOCKS {
            self.checker.serial(self.now, clock, &old, &new);
        }
    }

    /// The rare part of a step. Of edges at one instant, light goes off first and on last.
    #[inline(never)]
    fn control(&mut self, old: &ChipInputs, new: &ChipInputs) {
        let now = self.now;
        self.checker.control(now, old, new, self.trigger_pulses());
        self.outputs.switch_off(now, old.lit & !new.lit);
        if new.row != old.row {
            self.outputs.select_row(now, new.row);
        }
        if new.le || old.le {
            for clock in self.shape.clocks() {
                self.decode_le(clock, old, new);
            }
        }
        self.update_outputs(old.lit, new.lit);
        self.outputs.switch_on(now, new.lit & !old.lit);
    }
}
