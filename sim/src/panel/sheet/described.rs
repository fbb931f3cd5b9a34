//! The sheet of a chip that the display file describes.

use chainlight_spec::chip::Chip;

use super::{Latch, Sheet};

fn ps(ns: f64) -> u64 {
    (ns * 1e3).round() as u64
}

impl Sheet {
    /// This sheet with each figure in which `chip` differs from the listed one, apart from the start-up
    /// words.
    pub fn described(&self, chip: &Chip) -> Sheet {
        let listed = chip.listed().unwrap_or(chip);
        let given =
            |figure: fn(&Chip) -> f64| (figure(chip) != figure(listed)).then(|| ps(figure(chip)));
        let mut sheet = self.clone();
        if chip.outputs != listed.outputs {
            sheet.register = chip.outputs;
        }
        if chip.latch_clocks != listed.latch_clocks {
            sheet.latch = self.latch.described(chip.latch_clocks);
        }
        for (limit, given) in [
            (
                &mut sheet.clk_period,
                given(|chip| 1e3 / chip.max_clock_mhz),
            ),
            (&mut sheet.clk_width, given(|chip| chip.clk_pulse)),
            (&mut sheet.le_width, given(|chip| chip.le_pulse)),
            (&mut sheet.sdi_setup, given(|chip| chip.sdi_setup)),
            (&mut sheet.sdi_hold, given(|chip| chip.sdi_hold)),
            (&mut sheet.le_setup, given(|chip| chip.le_setup)),
            (&mut sheet.le_hold, given(|chip| chip.le_hold)),
        ] {
            *limit = given.unwrap_or(*limit);
        }
        let oe_pulse = given(|chip| chip.oe_pulse).or(given(|chip| chip.oe_pulse_heavy));
        for (pair, given) in [
            (&mut sheet.oe_width, oe_pulse),
            (&mut sheet.on_delay, given(|chip| chip.oe_to_on)),
            (&mut sheet.off_delay, given(|chip| chip.oe_to_off)),
        ] {
            *pair = given.map_or(*pair, |ps| [ps; 2]);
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
