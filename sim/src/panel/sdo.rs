//! The SDO lines on their way back to the FPGA.

use std::collections::VecDeque;

/// A word has lane 0 in bit 0.
#[derive(Default)]
pub(super) struct SdoLines {
    settled: u32,
    /// Later levels, each with the time from which it holds.
    coming: VecDeque<(u64, u32)>,
    /// The lanes that are stuck, and those of them that are high.
    stuck: u32,
    stuck_high: u32,
}

impl SdoLines {
    /// The last chips drive `word` from `delay` after `now`.
    pub fn drive(&mut self, now: u64, delay: u64, word: u32) {
        while let Some(&(_, level)) = self.coming.front().filter(|&&(from, _)| from <= now) {
            self.settled = level;
            self.coming.pop_front();
        }
        self.coming.push_back((now.saturating_add(delay), word));
    }

    /// The last chips have been driving `word` for long.
    pub fn settle(&mut self, word: u32) {
        self.coming.clear();
        self.settled = word;
    }

    pub fn stick(&mut self, lane: usize, level: bool) {
        self.stuck |= 1 << lane;
        self.stuck_high = self.stuck_high & !(1 << lane) | u32::from(level) << lane;
    }

    pub fn level(&self, time: u64) -> u32 {
        let arrived = self.coming.iter().rfind(|&&(from, _)| from <= time);
        arrived.map_or(self.settled, |&(_, word)| word) & !self.stuck | self.stuck_high
    }

    pub fn arrivals(&self) -> impl Iterator<Item = u64> {
        self.coming.iter().map(|&(from, _)| from)
    }
}
