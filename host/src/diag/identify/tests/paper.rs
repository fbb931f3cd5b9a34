//! Shift registers with no timing, for panels that would take long on the virtual board.

use super::*;
use chainlight_spec::{chip::StartupWord, map::Output};
use std::collections::HashMap;

/// It is dark without its own start-up words and latch. A wrong row chip turns all its rows on.
pub struct PaperPanel {
    truth: Display,
    /// The last word for each number of clocks under LE.
    registers: HashMap<u32, StartupWord>,
    light: Vec<bool>,
}

impl PaperPanel {
    pub fn new(truth: &Display) -> Self {
        Self {
            truth: truth.clone(),

            registers: HashMap::new(),
            light: Vec::new(),
        }
    }

    fn answers_to(&self, display: &Display) -> bool {
        let words = &self.truth.driver.chip.startup;
        let has = |word: &StartupWord| self.registers.get(&word.clocks) == Some(word);
        let are_optional = self.truth.driver.chip.name == "MBI5124";
        words.is_empty()
            || display.driver.chip.latch_clocks == self.truth.driver.chip.latch_clocks
                && (are_optional || words.iter().all(has))
    }
}

impl HiddenPanel for PaperPanel {
    fn map(&self) -> &Map {
        &self.truth.map
    }

    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()> {
        let words = display.driver.chip.startup.iter();
        self.registers
            .extend(words.map(|&word| (word.clocks, word)));
        let map = &self.truth.map;
        self.light = vec![false; map.leds.len()];
        if !self.answers_to(display) {
            return Ok(());
        }
        for (output, led) in display.map.wired() {
            let pixel = frame.pixels()[usize::from(led.y) * frame.width + usize::from(led.x)];
            let position = (output.position + map.positions).checked_sub(display.map.positions);
            let is_lit = pixel[led.color.channels().start] > 0 && output.lane < map.lanes;
            let Some(position) = position.filter(|_| is_lit) else {
                continue;
            };
            let is_right = display.signals.row_chip == self.truth.signals.row_chip;
            for row in (0..map.rows).filter(|&row| !is_right || row == output.row % map.rows) {
                self.light[map.index(Output {
                    position,
                    row,
                    ..output
                })] = true;
            }
        }
        Ok(())
    }

    fn light(&mut self) -> Vec<bool> {
        self.light.clone()
    }

    fn power_cycle(&mut self) {
        self.registers.clear();
    }
}
