//! Scores a real schedule, quickly enough to try thousands.

use super::Score;
use crate::{
    color::srgb_to_light,
    plan::{
        Clocking, Schedule, Visit,
        sequence::{Dimming, SlotSequence},
        train::PulseTrain,
    },
};

/// The first and the last row of the first group, between which all others lie.
pub struct Trial {
    trains: Vec<PulseTrain>,
    period: u64,
    schedule: Schedule,
}

impl Trial {
    pub fn new(sequence: &SlotSequence, clocking: &Clocking, dimming: Dimming) -> Self {
        let schedule = sequence.schedule(clocking, dimming);
        // Every row after the first takes the same time, so two rows stand for all.
        let rows = clocking.rows.min(2);
        let short = schedule.timeline(&Clocking {
            rows,
            ..clocking.clone()
        });
        let (mut lists, mut added) = (vec![Vec::new(); rows], 0);
        let mut row_runs = short
            .visits
            .chunk_by(|a, b| (a.scan, a.row) == (b.scan, b.row))
            .peekable();
        while let Some(run) = row_runs.next() {
            if run[0].row == 1 {
                let end = row_runs.peek().map_or(short.period, |next| next[0].latch);
                added += (clocking.rows as u64 - 2) * (end - run[0].latch);
            }
            lists[run[0].row].extend(run.iter().map(|visit| Visit {
                light: visit.light + added,
                ..*visit
            }));
        }
        let period = short.period + added;
        let train = |visits: Vec<Visit>| PulseTrain::new(visits.into_iter(), 0, period, clocking);
        Self {
            trains: lists.into_iter().map(train).collect(),
            period,
            schedule,
        }
    }

    /// The masks of the sRGB codes that have 1/8 of full light or more, dimmest first.
    pub fn masks(
        &self,
        sequence: &SlotSequence,
        clocking: &Clocking,
        dimming: Dimming,
    ) -> Vec<u16> {
        let levels = sequence.levels(&self.schedule, clocking, dimming);
        let least = levels.share(levels.mask(1.0)) / 8.0 - 1e-9;
        let mut masks: Vec<_> = (64..=255)
            .map(|code| levels.mask(srgb_to_light(code)))
            .collect();
        masks.retain(|&mask| mask != 0 && levels.share(mask) >= least);
        masks.dedup();
        masks
    }

    pub fn banding(&self, mask: u16) -> f64 {
        self.trains
            .iter()
            .map(|train| train.banding(mask))
            .fold(0.0, f64::max)
    }

    /// All but the banding, which takes longer.
    pub fn score(&self, sequence: &SlotSequence, clocking: &Clocking, dimming: Dimming) -> Score {
        let masks = self.masks(sequence, clocking, dimming);
        let gaps = self
            .trains
            .iter()
            .flat_map(|train| masks.iter().filter_map(|&mask| train.longest_gap(mask)));
        let light: f64 = self.schedule.slots().map(|slot| slot.light(clocking)).sum();
        Score {
            refresh: clocking.hertz(gaps.reduce(f64::max).unwrap_or(self.period as f64)),
            light: light * clocking.rows as f64 / self.period as f64,
            full_depth: clocking.hertz(self.period as f64),
            depth: sequence.levels(&self.schedule, clocking, dimming).depth(),
            banding: 0.0,
        }
    }
}
