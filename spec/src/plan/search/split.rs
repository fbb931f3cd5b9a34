//! The few numbers that describe a way to cut the planes, and a quick guess at what it gives.

use super::Score;
use crate::{
    plan::{
        Clocking,
        sequence::{MAX_PULSE_TICKS, SlotSequence},
    },
    protocol::{MAX_SLOTS, ROW_LIMIT_BITS},
};

/// Refresh counts LEDs from 1/8 of full light up, which have one of the top three binary planes.
const TOP_PLANES: usize = 3;

/// Planes and their light. Some have a slot in every scan, and the loose ones are spread over them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weights {
    pub depth: usize,
    /// The top three binary planes give way to a floor of 1/8 and planes of 1/8, 2/8 and 3/8.
    /// Then only the floor must be in every scan.
    pub floor: bool,
    /// The lightest plane's light in one period, in ticks.
    pub unit: f64,
}

impl Weights {
    /// Whether planes of this depth can have a floor, with `cells` for each position.
    pub fn can_have_floor(depth: usize, cells: usize) -> bool {
        depth > TOP_PLANES && depth < cells
    }

    fn loose(&self) -> usize {
        if self.floor {
            self.depth
        } else {
            self.depth.saturating_sub(TOP_PLANES)
        }
    }

    /// The loose planes come first.
    fn all(&self) -> Vec<f64> {
        let mut weights: Vec<_> = (0..self.depth)
            .map(|plane| self.unit * f64::from(1 << plane))
            .collect();
        if self.floor {
            let eighth = weights[self.depth - TOP_PLANES];
            weights[self.depth - 1] = 3.0 * eighth;
            weights.push(eighth);
        }
        weights
    }

    pub fn total(&self) -> f64 {
        self.unit * f64::from((1 << self.depth) - 1)
    }

    /// Every way worth trying to cut these planes, with a guess at its score.
    pub fn splits(self, clocking: &Clocking) -> Vec<(Split, Score)> {
        let all = self.all();
        let (loose, steady) = all.split_at(self.loose());
        let pieces_of = |most: f64| {
            loose
                .iter()
                .map(|weight| (weight / most).ceil() as usize)
                .sum::<usize>()
        };
        let fewest = pieces_of(MAX_PULSE_TICKS);
        let hidden = pieces_of(clocking.hidden_light().min(MAX_PULSE_TICKS));
        let most = loose
            .iter()
            .map(|weight| (weight / clocking.min_light()) as usize)
            .sum::<usize>()
            .max(fewest);
        let mut splits = Vec::new();
        // With no loose plane, all scans would be the same.
        let max_scans = if loose.is_empty() {
            1
        } else {
            MAX_SLOTS / steady.len()
        };
        let more = |scans: &usize| Some(scans + 1 + scans / 48).filter(|&scans| scans <= max_scans);
        for scans in std::iter::successors(Some(1), more) {
            let piece = |weight: &f64| weight / scans as f64;
            let too_long =
                clocking.rows > 1 && piece(&self.total()) > f64::from(1 << (ROW_LIMIT_BITS - 1));
            if too_long || steady.iter().any(|weight| piece(weight) > MAX_PULSE_TICKS) {
                continue;
            }
            if piece(&steady[0]) < clocking.min_light() * 0.999 {
                break;
            }
            // Scans of equal length make the most of the time, so try whole numbers of pieces in each.
            let each = hidden / scans;
            let mut counts = vec![hidden, scans, 2 * scans, each * scans, (each + 1) * scans];
            counts.retain(|&pieces| {
                (fewest..=most).contains(&pieces) && pieces + scans * steady.len() <= MAX_SLOTS
            });
            counts.sort_unstable();
            counts.dedup();
            for pieces in counts {
                let split = Split {
                    weights: self,
                    scans,
                    pieces,
                };
                splits.push((split, split.guess(loose, steady, clocking)));
            }
        }
        splits
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Split {
    pub weights: Weights,
    pub scans: usize,
    /// Slots that the loose planes share in one period.
    pub pieces: usize,
}

impl Split {
    fn guess(&self, loose: &[f64], steady: &[f64], clocking: &Clocking) -> Score {
        let (scans, pieces, rows) = (self.scans as f64, self.pieces as f64, clocking.rows as f64);
        let (shift, overhead) = (f64::from(clocking.shift_slot()), clocking.slot_overhead());
        let lightest = steady[0] / scans;
        let row_change = f64::from(clocking.row_change());
        let slots = steady[1..]
            .iter()
            .map(|weight| weight / scans)
            .chain([lightest + row_change]);
        let steady_time: f64 = slots.map(|light| shift.max(light + overhead)).sum();
        let filled: f64 = loose
            .iter()
            .map(|weight| weight.max(shift - overhead))
            .sum();
        let loose_time = (filled + pieces * overhead).max(pieces * shift);
        let longest = steady_time + (pieces / scans).ceil() * loose_time / pieces.max(1.0);
        let row_time = scans * steady_time + loose_time;
        Score {
            refresh: clocking.hertz(rows * longest - lightest),
            light: self.weights.total() / row_time,
            full_depth: clocking.hertz(rows * row_time),
            depth: self.weights.depth,
            banding: 0.0,
        }
    }

    /// How many pieces each loose plane gets: always one more for the one whose pieces are longest.
    pub fn counts(&self) -> Vec<usize> {
        let (weights, mut counts) = (self.weights.all(), vec![1; self.weights.loose()]);
        for _ in counts.len()..self.pieces {
            let piece = |plane: usize| weights[plane] / counts[plane] as f64;
            let longest = (0..counts.len()).max_by(|&a, &b| piece(a).total_cmp(&piece(b)));
            if let Some(plane) = longest {
                counts[plane] += 1;
            }
        }
        counts
    }

    /// Deals the loose pieces to the scans in this order. The lightest steady plane comes last in
    /// each, so that the row changes while a shift holds things up anyway.
    pub fn sequence(&self, order: &[u8]) -> SlotSequence {
        let weights = self.weights.all();
        let steady = (self.weights.loose() as u8..weights.len() as u8).rev();
        let first = |scan: usize| (scan * order.len()).div_ceil(self.scans);
        let scan = |scan| {
            order[first(scan)..first(scan + 1)]
                .iter()
                .copied()
                .chain(steady.clone())
                .collect()
        };
        SlotSequence {
            scans: (0..self.scans).map(scan).collect(),
            floor: self.weights.floor.then_some(self.weights.depth),
            weights,
        }
    }
}
