//! The pulses that one row of one group gets in a period, and how they look to a camera.

use super::{Clocking, MAX_PLANES, PerPlane, Timeline};
use std::array::from_fn;

/// The camera's exposure for banding, in ns: 1/250 s.
const EXPOSURE_NS: f64 = 4e6;

/// One plane's light, in ticks from the start of the period.
#[derive(Debug, Clone, Copy)]
struct LightPulse {
    plane: u8,
    start: f64,
    end: f64,
}

#[derive(Debug, Clone)]
pub struct PulseTrain {
    pulses: Vec<LightPulse>,
    period: f64,
    exposure: f64,
}

impl PulseTrain {
    /// A group's own delay is left out, since it moves all its pulses alike.
    pub fn new(timeline: &Timeline, row: usize, group: usize, clocking: &Clocking) -> Self {
        let mut pulses = Vec::new();
        for visit in timeline.visits.iter().filter(|visit| visit.row == row) {
            let (slot, light) = (visit.slot, visit.light);
            for turn in 0..usize::from(slot.turns) {
                if slot.groups >> ((group + clocking.groups - turn) % clocking.groups) & 1 == 1 {
                    let start = (light + turn as u64 * u64::from(slot.lit + slot.gap)) as f64;
                    pulses.push(LightPulse {
                        plane: slot.plane,
                        start: start + clocking.shrink,
                        end: start + f64::from(slot.lit),
                    });
                }
            }
        }
        Self {
            pulses,
            period: timeline.period as f64,
            exposure: EXPOSURE_NS / clocking.tick_ns,
        }
    }

    /// Those of every row and group.
    pub fn all(timeline: &Timeline, clocking: &Clocking) -> impl Iterator<Item = Self> {
        (0..clocking.rows).flat_map(move |row| {
            (0..clocking.groups).map(move |group| Self::new(timeline, row, group, clocking))
        })
    }

    fn lit_by(&self, mask: u16) -> impl DoubleEndedIterator<Item = &LightPulse> {
        self.pulses
            .iter()
            .filter(move |pulse| mask >> pulse.plane & 1 == 1)
    }

    /// For each exposure of `length` ticks that opens at one of `starts`, each plane's light in it.
    pub fn caught(
        &self,
        starts: impl Iterator<Item = f64>,
        length: f64,
    ) -> impl Iterator<Item = PerPlane<f64>> {
        let mut before = vec![[0.0; MAX_PLANES]];
        for pulse in &self.pulses {
            let mut sums = before[before.len() - 1];
            sums[usize::from(pulse.plane)] += pulse.end - pulse.start;
            before.push(sums);
        }
        let until = move |time: f64| {
            let (periods, phase) = ((time / self.period).floor(), time % self.period);
            let ended = self.pulses.partition_point(|pulse| pulse.end <= phase);
            let (part, whole) = (before[ended], before[self.pulses.len()]);
            let mut sums: PerPlane<f64> = from_fn(|plane| periods * whole[plane] + part[plane]);
            if let Some(pulse) = self.pulses.get(ended) {
                sums[usize::from(pulse.plane)] += (phase - pulse.start).max(0.0);
            }
            sums
        };
        starts.map(move |start| {
            let (open, close) = (until(start), until(start + length));
            from_fn(|plane| close[plane] - open[plane])
        })
    }

    /// The longest that an LED with these planes is dark, in ticks.
    pub fn longest_gap(&self, mask: u16) -> Option<f64> {
        let mut dark_since = self.lit_by(mask).next_back()?.end - self.period;
        let gaps = self
            .lit_by(mask)
            .map(|pulse| pulse.start - std::mem::replace(&mut dark_since, pulse.end));
        gaps.reduce(f64::max)
    }

    /// (most - least) / (most + least) of the light that an exposure catches from such an LED.
    pub fn banding(&self, mask: u16) -> f64 {
        // Two periods of (start, end, the light before the start).
        let mut two_periods = Vec::with_capacity(2 * self.pulses.len() + 1);
        let mut light = 0.0;
        for offset in [0.0, self.period] {
            for pulse in self.lit_by(mask) {
                two_periods.push((pulse.start + offset, pulse.end + offset, light));
                light += pulse.end - pulse.start;
            }
        }
        let count = two_periods.len() / 2;
        two_periods.push((f64::MAX, f64::MAX, light));
        let until = |time: f64, index: &mut usize| {
            while two_periods[*index + 1].0 <= time {
                *index += 1;
            }
            let (start, end, before) = two_periods[*index];
            before + time.min(end) - start
        };
        // An exposure catches most if it begins with a pulse, and least if it begins as one ends.
        let (window, periods) = (
            self.exposure % self.period,
            (self.exposure / self.period).floor(),
        );
        let (mut most, mut least, mut early, mut late) = (0.0, f64::MAX, 0, 0);
        for &(start, end, before) in &two_periods[..count] {
            most = f64::max(most, until(start + window, &mut early) - before);
            least = f64::min(
                least,
                until(end + window, &mut late) - (before + end - start),
            );
        }
        if count == 0 {
            0.0
        } else {
            (most - least) / (most + least + periods * light)
        }
    }
}
