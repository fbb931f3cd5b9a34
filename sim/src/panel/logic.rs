//! What a plain shift register lacks: modes, error reads, SDO and a cascade that can fail.

use chainlight_spec::map::Output;

use super::Panel;
use super::inputs::ChipInputs;
use super::mode::{ChipSet, Readback};
use super::sheet::error_threshold;
use super::timing::too_soon;

impl Panel {
    /// Decides whether a clock can be a bare shift. Call it when one of its terms changes.
    pub(super) fn update_shift_only(&mut self) {
        self.shift_only = self.modes.is_empty()
            && self.sdo_mask == 0
            && !self.connections.is_cut()
            && self.cascade_ps() <= self.sheet.shortest_period();
    }

    /// The shortest clock period at which one chip's SDO reaches the next chip in time.
    fn cascade_ps(&self) -> u64 {
        self.sdo_delay_ps + self.sheet.sdi_setup
    }

    /// A step's effect on the modes and the shift registers.
    #[inline(never)]
    pub(super) fn logic(&mut self, old: &ChipInputs, new: &ChipInputs) {
        let now = self.now;
        for index in 0..self.modes.len() {
            let mode = &mut self.modes[index];
            let ChipSet {
                group,
                clock,
                lanes,
            } = mode.chips;
            if new.bias != old.bias {
                mode.supply_changed(now);
            }
            if new.le != old.le {
                mode.le_changed(now, new.le, &mut self.checker);
            }
            let (lit, clk_rose) = (new.lit >> group & 1 == 1, self.checker.clk_rose(clock));
            if (new.lit ^ old.lit) >> group & 1 == 1
                && let Some(readback) = mode.oe_changed(now, lit, clk_rose, &mut self.checker)
            {
                self.load_readback(lanes, readback);
                self.drive_sdo();
            }
        }
        for clock in self.shape.clocks().filter(|&clock| new.rose(old, clock)) {
            self.clock(clock, new);
        }
    }

    fn clock(&mut self, clock: usize, levels: &ChipInputs) {
        let too_early = too_soon(self.checker.clk_rose(clock), self.now, self.cascade_ps());
        self.chain
            .cascade(clock, levels.sdi, self.sheet.register, too_early);
        self.connections
            .apply_breaks(&mut self.chain, self.shape.lanes_on(clock));
        let mut began_switch = false;
        for index in 0..self.modes.len() {
            let mode = &mut self.modes[index];
            let chips = mode.chips;
            if chips.clock != clock {
                continue;
            }
            let lit = levels.lit >> chips.group & 1 == 1;
            let readback = mode.clock(self.now, lit, levels.le, &mut self.checker);
            began_switch |= mode.began_switch();
            if let Some(readback) = readback {
                self.load_readback(chips.lanes, readback);
            }
        }
        self.mode_switches[clock] += u64::from(began_switch);
        self.drive_sdo();
    }

    pub(super) fn drive_sdo(&mut self) {
        if self.sdo_mask != 0 {
            let ends = self.connections.ends(&self.chain);
            self.sdo.drive(self.now, self.sdo_delay_ps, ends);
        }
    }

    fn load_readback(&mut self, lanes: u32, readback: Readback) {
        for depth in 0..self.chain.stages() {
            let word = match readback {
                Readback::Errors => self.conducting(depth),
                Readback::Undefined => self.random_data.u32(..),
            };
            self.chain.load(depth, lanes, word);
        }
    }

    /// The lanes whose output at `depth` reaches the threshold current while OE is asserted.
    fn conducting(&self, depth: usize) -> u32 {
        let position = self.shape.positions.checked_sub(depth + 1);
        let Some((position, row)) = position.zip(self.outputs.selected_row()) else {
            return 0;
        };
        let target = self.base_milliamps;
        let reaches = |&lane: &usize| {
            let load = self.connections.load(Output {
                lane,
                row,
                position,
            });
            target * load.current(self.levels.bias) >= error_threshold(target)
        };
        let lanes = (0..self.shape.lanes).filter(reaches);
        lanes.fold(0, |word, lane| word | 1 << lane) & self.chain.latches()[position]
    }

    /// The groups whose OE pulse need only be as long as a mode switch's: it starts one on every
    /// clock of the group.
    pub(super) fn trigger_pulses(&self) -> u8 {
        let groups = |is_trigger: bool| {
            let modes = self.modes.iter();
            (modes.filter(|mode| mode.is_trigger_pulse() == is_trigger))
                .fold(0, |groups, mode| groups | 1 << mode.chips.group)
        };
        groups(true) & !groups(false)
    }
}
