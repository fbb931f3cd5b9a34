//! The tables with the highest refresh rates. Their steady planes have a slot in every scan, and their
//! other pieces are as equal in length as can be.

use super::{order::MAX_VISIT, planes::Planes, score::Score, split::Split};
use crate::{
    plan::{
        Clocking,
        sequence::{MAX_PULSE_TICKS, MIN_PULSE_SHARE},
    },
    protocol::MAX_SLOTS,
};

/// The few numbers that describe such a table, and a quick guess at what it gives.
#[derive(Debug, Clone, Copy)]
pub struct Guess<'a> {
    planes: &'a Planes,
    /// The light of all planes in one period, in ticks.
    ticks: f64,
    scans: usize,
    /// Slots that the loose planes share in one period.
    pieces: usize,
    /// In Hz.
    refresh: f64,
    light: f64,
}

impl<'a> Guess<'a> {
    /// For each width of the lowest plane, every cut worth trying that repeats within `longest` ticks.
    pub fn all(
        planes: &'a Planes,
        longest: f64,
        clocking: &'a Clocking,
    ) -> impl Iterator<Item = Vec<Self>> {
        let widths = std::iter::successors(Some(clocking.min_lit), |lit| Some(lit + 1 + lit / 7));
        widths
            .map(move |lit| (f64::from(lit) - clocking.shrink) / planes.shares[0])
            .take_while(move |ticks| ticks * clocking.rows as f64 <= longest)
            .map(move |ticks| {
                let mut guesses = Self::with_light(planes, ticks, clocking);
                guesses.retain(|guess| ticks * clocking.rows as f64 / guess.light <= longest);
                guesses
            })
    }

    fn with_light(planes: &'a Planes, ticks: f64, clocking: &Clocking) -> Vec<Self> {
        let weights: Vec<_> = planes.shares.iter().map(|share| share * ticks).collect();
        let (loose, steady) = weights.split_at(planes.steady().start);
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
            .map(|weight| (weight / clocking.min_light() + 1e-9) as usize)
            .sum::<usize>()
            .max(fewest);
        let mut guesses = Vec::new();
        // With no loose plane, all scans would be the same.
        let max_scans = if loose.is_empty() {
            1
        } else {
            MAX_SLOTS / steady.len()
        };
        let more = |scans: &usize| Some(scans + 1 + scans / 48).filter(|&scans| scans <= max_scans);
        for scans in std::iter::successors(Some(1), more) {
            let piece = |weight: &f64| weight / scans as f64;
            let too_long = clocking.rows > 1 && piece(&ticks) > MAX_VISIT;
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
                let (gap, row_time) = times(loose, steady, scans as f64, pieces as f64, clocking);
                guesses.push(Self {
                    planes,
                    ticks,
                    scans,
                    pieces,
                    refresh: clocking.hertz(gap),
                    light: ticks / row_time,
                });
            }
        }
        guesses
    }

    /// `None` if dimming to that light would leave some of the steady slots dark.
    pub fn score(&self, dimmed_to: Option<f64>, clocking: &Clocking) -> Option<Score> {
        let light = dimmed_to.map_or(self.light, |light| light.min(self.light));
        let pulses = |plane: usize| {
            self.ticks * light / self.light * self.planes.shares[plane]
                / (MIN_PULSE_SHARE * clocking.min_light())
        };
        (pulses(self.planes.steady().start) >= self.scans as f64).then(|| Score {
            refresh: self.refresh,
            light,
            period: self.ticks * clocking.rows as f64 / self.light,
            depth: (0..self.planes.depth)
                .filter(|&plane| pulses(plane) >= 1.0)
                .count(),
        })
    }

    /// One more piece always goes to the plane whose pieces are longest.
    pub fn split(&self) -> Split<'a> {
        let mut split = Split::new(self.planes, self.ticks);
        split.per_scan = Some(self.pieces.div_ceil(self.scans));
        split.counts[self.planes.steady()].fill(self.scans);
        let loose = split.loose();
        split.counts[loose.clone()].fill(1);
        for _ in loose.len()..self.pieces {
            let piece = |&plane: &usize| split.piece_share(plane);
            if let Some(plane) = loose.clone().max_by(|a, b| piece(a).total_cmp(&piece(b))) {
                split.counts[plane] += 1;
            }
        }
        split
    }
}

/// The longest gap of the steady planes, and the time of one row's slots.
fn times(
    loose: &[f64],
    steady: &[f64],
    scans: f64,
    pieces: f64,
    clocking: &Clocking,
) -> (f64, f64) {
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
    (
        clocking.rows as f64 * longest - lightest,
        scans * steady_time + loose_time,
    )
}
