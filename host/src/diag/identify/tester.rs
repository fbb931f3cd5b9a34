//! The one way to the panel. It dims every picture, and knows which start-up words the chips may hold.

use super::{Answer, Observer, Question, trial::Trial};
use crate::frame::Frame;
use anyhow::Result;
use chainlight_spec::display::Display;
use std::collections::BTreeSet;

/// A wrong latch can light every LED, and a wrong row chip can keep one row on for all the time.
pub const MAX_BRIGHTNESS: f64 = 0.1;

pub struct Tester<'a> {
    observer: &'a mut dyn Observer,
    /// The [`registers`] that have been written since the panel was last switched on.
    written: BTreeSet<u32>,
    /// Whether the observer has declined a power cycle.
    pub missed_power_cycle: bool,
}

/// The configuration registers that a display's start-up words write, each as its clocks under LE.
fn registers(display: &Display) -> BTreeSet<u32> {
    let clocks = display.driver.chip.startup.iter().map(|word| word.clocks);
    clocks
        .filter(|&clocks| clocks != display.driver.chip.latch_clocks)
        .collect()
}

impl<'a> Tester<'a> {
    pub fn new(observer: &'a mut dyn Observer) -> Self {
        Self {
            observer,
            written: BTreeSet::new(),
            missed_power_cycle: false,
        }
    }

    pub fn show(&mut self, display: &Display, frame: &Frame) -> Result<()> {
        let mut dim = display.clone();
        let brightness = &mut dim.color.brightness;
        if *brightness == 0.0 || *brightness > MAX_BRIGHTNESS {
            *brightness = MAX_BRIGHTNESS;
        }
        self.observer.show(&dim, frame)?;
        self.written.extend(registers(display));
        Ok(())
    }

    pub fn show_black(&mut self, display: &Display) -> Result<()> {
        let map = &display.map;
        self.show(display, &Frame::black(map.width, map.height))
    }

    pub fn ask(&mut self, question: Question) -> Result<Answer> {
        self.observer.ask(question, false)
    }

    /// For a question whose answer fitted nothing.
    pub fn ask_again(&mut self, question: Question) -> Result<Answer> {
        self.observer.ask(question, true)
    }

    pub fn announce(&mut self, step: &str) {
        self.observer.announce(step);
    }

    pub fn has_sent_words(&self) -> bool {
        !self.written.is_empty()
    }

    /// Asks for a power cycle if the chips may hold a word that `next` would not overwrite. Such a word
    /// could keep the right candidate dark, or light a wrong one until the power goes.
    pub fn clear_words_before(&mut self, next: &Trial) -> Result<()> {
        if self.missed_power_cycle || self.written.is_subset(&registers(&next.outputs)) {
            return Ok(());
        }
        // The host sends a display's words again and again, so they must stop first.
        let no_words = ["driver.startup=none", "driver.latch_clocks=0"];
        self.show_black(&next.counting(&no_words)?)?;
        match self.ask(Question::PowerCycle)? {
            Answer::Yes => self.written.clear(),
            _ => self.missed_power_cycle = true,
        }
        Ok(())
    }
}
