//! What LE does, and how latched data reaches the outputs.

use super::Panel;
use super::inputs::ChipInputs;
use super::sheet::{Latch, Special};

impl Panel {
    /// A step before or after which LE is high, for the chips on `clock`. Call it after the step's
    /// shift.
    pub(super) fn decode_le(&mut self, clock: usize, old: &ChipInputs, new: &ChipInputs) {
        let lanes = self.shape.lanes_on(clock);
        let (rose, fell) = (!old.le, !new.le);
        let clocked = new.le && new.rose(old, clock);
        if rose {
            self.le_clocks[clock] = 0;
        }
        self.le_clocks[clock] = self.le_clocks[clock].saturating_add(clocked.into());
        let clocks = self.le_clocks[clock];
        let (latches, is_data) = match self.sheet.latch {
            Latch::Transparent => (rose || clocked, clocks == 0),
            Latch::RisingEdge => (rose, clocks == 0),
            Latch::Clocks(count) => (fell && clocks == count, clocks == count),
            Latch::AtMost(count) => (fell && clocks <= count, clocks <= count),
        };
        if latches {
            self.strobe(lanes);
        }
        if fell && self.registers.command(&self.chain, lanes, clocks, is_data) {
            self.stale_groups = self.group_mask;
        }
    }

    /// The shift registers of `lanes` go to the latch that their mode chooses, if to any.
    fn strobe(&mut self, lanes: u32) {
        let (mut outputs, mut codes) = (lanes, 0);
        for mode in &self.modes {
            let configures = mode.special && self.sheet.special != Some(Special::ErrorDetection);
            if mode.is_switching() {
                outputs &= !mode.chips.lanes;
            } else if configures {
                codes |= mode.chips.lanes & lanes;
            }
        }
        self.chain.latch(outputs & !codes);
        self.stale_groups = self.group_mask;
        if codes != 0 && self.sheet.special == Some(Special::CurrentAdjust) {
            self.save_light();
            self.configuration.latch(&self.chain, codes);
            let highest = self.base_milliamps * self.configuration.highest();
            self.checker.oe_width = self.sheet.oe_width_at(highest);
        }
    }

    /// Gives the latches to the outputs that follow them, as the asserted groups change from
    /// `was_lit` to `lit`. Call it before any group is switched on.
    pub(super) fn update_outputs(&mut self, was_lit: u8, lit: u8) {
        let following = match lit {
            0 => 0,
            _ if self.sheet.double_latch => lit & !was_lit,
            _ => self.group_mask,
        };
        if following & self.stale_groups == 0 {
            return;
        }
        self.stale_groups &= !following;
        if following == self.group_mask && self.registers.all_started() {
            self.outputs.show(self.now, self.chain.latches());
        } else {
            self.show_groups(following);
        }
    }

    /// Changes the outputs of `groups` alone, and keeps dark the chips that lack their words.
    fn show_groups(&mut self, groups: u8) {
        let groups = (0..self.shape.groups).filter(|group| groups >> group & 1 == 1);
        let lanes = groups.fold(0, |lanes, group| lanes | self.shape.lanes_of(group));
        let mut words = self.chain.latches().to_vec();
        self.registers.darken(&mut words);
        for (word, shown) in words.iter_mut().zip(self.outputs.shown()) {
            *word = *word & lanes | shown & !lanes;
        }
        self.outputs.show(self.now, &words);
    }
}
