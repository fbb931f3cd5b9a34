//! The exact figures of a real schedule.

use crate::{
    color::srgb_to_light,
    plan::{
        Clocking,
        sequence::{Dimming, SlotSequence},
        train::PulseTrain,
    },
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Score {
    /// In Hz.
    pub refresh: f64,
    pub light: f64,
    /// In ticks.
    pub period: f64,
    pub depth: usize,
}

impl Score {
    pub fn new(sequence: &SlotSequence, clocking: &Clocking, dimming: Dimming) -> Self {
        let schedule = sequence.schedule(clocking, dimming);
        let timeline = schedule.timeline(clocking);
        let levels = sequence.levels(&schedule, clocking, dimming);
        let least = levels.share(levels.mask(1.0)) / 8.0 - 1e-9;
        let mut masks: Vec<_> = (64..=255)
            .map(|code| levels.mask(srgb_to_light(code)))
            .collect();
        masks.retain(|&mask| mask != 0 && levels.share(mask) >= least);
        masks.dedup();
        // The gaps of all other rows lie between those of the first and the last.
        let rows = (0..clocking.rows).filter(|row| [0, clocking.rows - 1].contains(row));
        let longest_gap = |row| {
            let train = PulseTrain::new(&timeline, row, 0, clocking);
            let gaps = masks.iter().filter_map(|&mask| train.longest_gap(mask));
            gaps.reduce(f64::max)
        };
        let period = timeline.period as f64;
        let gap = rows.filter_map(longest_gap).reduce(f64::max);
        let light: f64 = schedule.slots().map(|slot| slot.light(clocking)).sum();
        Self {
            refresh: clocking.hertz(gap.unwrap_or(period)),
            light: light * clocking.rows as f64 / period,
            period,
            depth: levels.depth(),
        }
    }
}
