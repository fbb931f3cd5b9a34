//! What a plain shift register lacks: modes, error reads, SDO and a cascade that can fail.

use chainlight_spec::map::Output;

use super::Panel;
use super::mode::Readback;
use super::sheet::error_threshold;
use super::timing::too_soon;
use crate::pins::Pins;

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
    pub(super) fn logic(&mut self, old: &Pins, new: &Pins) {
        let (now, clk_rose) = (self.now, self.checker.clk_rose());
        for group in 0..self.modes.len() {
            let mode = &mut self.modes[group];
            if new.bias != old.bias {
                mode.supply_changed(now);
            }
            if new.le != old.le {
                mode.le_changed(now, new.le, &mut self.checker);
            }
            let lit = new.lit >> group & 1 == 1;
            if (new.lit ^ old.lit) >> group & 1 == 1
                && let Some(readback) = mode.oe_changed(now, lit, clk_rose, &mut self.checker)
            {
                self.load_readback(group, readback);
                self.drive_sdo();
            }
        }
        if new.clk && !old.clk {
            self.clock(new, too_soon(clk_rose, now, self.cascade_ps()));
        }
    }

    fn clock(&mut self, pins: &Pins, too_early: bool) {
        self.chain.cascade(pins.sdi, self.sheet.register, too_early);
        self.connections.apply_breaks(&mut self.chain);
        for group in 0..self.modes.len() {
            let lit = pins.lit >> group & 1 == 1;
            let readback = self.modes[group].clock(self.now, lit, pins.le, &mut self.checker);
            if let Some(readback) = readback {
                self.load_readback(group, readback);
            }
        }
        self.mode_switches += u64::from(self.modes.iter().any(|mode| mode.began_switch()));
        self.drive_sdo();
    }

    fn drive_sdo(&mut self) {
        if self.sdo_mask != 0 {
            let ends = self.connections.ends(&self.chain);
            self.sdo.drive(self.now, self.sdo_delay_ps, ends);
        }
    }

    fn load_readback(&mut self, group: usize, readback: Readback) {
        let lanes = self.shape.lanes_of(group);
        for depth in 0..self.chain.stages() {
            let word = match readback {
                Readback::Errors => self.conducting(depth),
                Readback::Undefined => self.random_data.u16(..),
            };
            self.chain.load(depth, lanes, word);
        }
    }

    /// The lanes whose output at `depth` reaches the threshold current while OE is asserted.
    fn conducting(&self, depth: usize) -> u16 {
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
            target * load.current(self.pins.bias) >= error_threshold(target)
        };
        let lanes = (0..self.shape.lanes).filter(reaches);
        lanes.fold(0, |word, lane| word | 1 << lane) & self.chain.latches()[position]
    }

    /// The groups whose OE pulse need only be as long as a mode switch's.
    pub(super) fn trigger_pulses(&self) -> u8 {
        let modes = self.modes.iter().rev();
        modes.fold(0, |groups, mode| {
            groups << 1 | u8::from(mode.is_trigger_pulse())
        })
    }
}
