//! The sheet of a chip that the display file describes.

use chainlight_spec::display::ChipChanges;

use super::{Latch, Sheet};

fn ps(ns: f64) -> u64 {
    (ns * 1e3).round() as u64
}

impl Sheet {
    /// This sheet with the file's figures in place of its own. The start-up words are left to
    /// [`Registers`](crate::panel::registers::Registers).
    pub fn described(&self, changes: &ChipChanges) -> Sheet {
        let mut sheet = self.clone();
        sheet.register = changes.outputs.unwrap_or(self.register);
        sheet.latch = self.latch.described(changes.latch_clocks.unwrap_or(0));

        let period_ns = changes.max_clock_mhz.map(|mhz| 1e3 / mhz);
        for (limit, ns) in [
            (&mut sheet.clk_period, period_ns),
            (&mut sheet.clk_width, changes.clk_pulse_ns),
            (&mut sheet.le_width, changes.le_pulse_ns),
            (&mut sheet.sdi_setup, changes.sdi_setup_ns),
            (&mut sheet.sdi_hold, changes.sdi_hold_ns),
            (&mut sheet.le_setup, changes.le_setup_ns),
            (&mut sheet.le_hold, changes.le_hold_ns),
        ] {
            *limit = ns.map_or(*limit, ps);
        }
        for (pair, ns) in [
            (&mut sheet.oe_width, changes.oe_pulse_ns),
            (&mut sheet.on_delay, changes.oe_to_on_ns),
            (&mut sheet.off_delay, changes.oe_to_off_ns),
        ] {
            *pair = ns.map_or(*pair, |ns| [ps(ns); 2]);
        }
        sheet.fit_other_figures(self);
        sheet
    }

    /// Keeps the figures that have no key from contradicting those that were changed.
    fn fit_other_figures(&mut self, listed: &Sheet) {
        self.le_gap = self.le_gap.min(self.le_width);
        self.oe_gap = self.oe_gap.min(self.oe_width[0]);
        for parity in 0..2 {
            self.longest_on_delay[parity] =
                self.longest_on_delay[parity].max(self.on_delay[parity]);
            self.longest_off_delay[parity] =
                self.longest_off_delay[parity].max(self.off_delay[parity]);
        }
        // A typical chip cascades at its own highest clock.
        let sdo_budget = |sheet: &Sheet| sheet.shortest_period().saturating_sub(sheet.sdi_setup);
        let budget = sdo_budget(self);
        if budget < sdo_budget(listed) {
            let [shortest, typical, longest] = self.sdo_delay;
            self.sdo_delay = [shortest.min(budget), typical.min(budget), longest];
        }
    }
}

impl Latch {
    /// A file can make a chip count clocks. It cannot stop one from counting them, nor make it
    /// latch on a count that its sheet rules out.
    fn described(self, clocks: u32) -> Self {
        match (self, clocks) {
            (Self::AtMost(_), _) | (_, 0) => self,
            _ => Self::Clocks(clocks),
        }
    }
}
