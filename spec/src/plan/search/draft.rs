//! A table in the making, and the small random changes that improve it. The same input always gives the same result.

use super::{
    estimate::{Estimator, Piece},
    goal::{EXPOSURE, Goal},
    order::{MAX_VISIT, first_order},
    split::Split,
};
use crate::plan::Clocking;
use fastrand::Rng;

/// The cost of a period or a gap that is too long, for each share of the period. It lets the search pass
/// through such tables, and brings it back.
const OVERRUN_COST: f64 = 8.0;
const GAP_WEIGHT: f64 = 3.0;

/// The work for each kind of change: slots looked at in all, and the most tries for each slot. Ten times as
/// much lowers the error by under 2 %.
const RESPLIT_EFFORT: (usize, usize) = (80_000, 4);
const REORDER_EFFORT: (usize, usize) = (800_000, 40);

/// The most slots that one change of order involves.
const MAX_MOVE: usize = 5;

/// At first a change is kept if it adds about this much of one slot's share of the error.
const TEMPERATURE: f64 = 0.04;

/// A split in some order, with its estimate.
#[derive(Debug, Clone)]
pub struct Draft<'a> {
    pub split: Split<'a>,
    pub order: Vec<Piece>,
    /// The most that one repeat may take, in ticks.
    pub repeat: f64,
    /// The longest that a steady plane may be dark, in ticks.
    max_gap: Option<f64>,
    pub rating: Rating,
}

#[derive(Debug, Clone, Copy)]
pub struct Rating {
    pub cost: f64,
    /// How long a repeat takes, in ticks.
    pub repeat: f64,
    /// It meets the goal.
    pub fits: bool,
}

impl Rating {
    fn beats(&self, other: &Self) -> bool {
        (self.fits, other.cost) > (other.fits, self.cost)
    }
}

/// Rates orders of one split.
struct Rater<'a> {
    estimator: Estimator,
    goal: &'a Goal,
    clocking: &'a Clocking,
    light: f64,
    repeat: f64,
    named: f64,
    lost_bits: f64,
}

impl<'a> Rater<'a> {
    fn new(
        split: &Split,
        repeat: f64,
        max_gap: Option<f64>,
        goal: &'a Goal,
        clocking: &'a Clocking,
    ) -> Self {
        Self {
            estimator: Estimator::new(split, clocking, max_gap),
            goal,
            clocking,
            light: split.light * clocking.rows as f64,
            repeat,
            named: split.shared.variance,
            lost_bits: goal.cost_of_lost_bits(split, clocking),
        }
    }

    fn rate(&self, order: &[Piece]) -> Rating {
        let estimate = self.estimator.estimate(order);
        let period = estimate.period;
        let variance = estimate.variance * self.clocking.hertz(1.0).powi(-2) / EXPOSURE.powi(2);
        let too_long = self.clocking.rows > 1 && estimate.longest_visit > MAX_VISIT;
        let overrun = ((period - self.repeat).max(0.0) + GAP_WEIGHT * estimate.excess_gap)
            / self.repeat
            + f64::from(too_long);
        Rating {
            cost: (self.goal).cost(
                variance,
                self.named,
                self.light / period,
                self.clocking.hertz(period),
            ) + self.lost_bits
                + OVERRUN_COST * overrun,
            repeat: period,
            fits: overrun == 0.0,
        }
    }
}

impl<'a> Draft<'a> {
    pub fn new(split: Split<'a>, repeat: f64, goal: &Goal, clocking: &Clocking) -> Self {
        Self::with_max_gap(split, repeat, goal.max_gap(clocking), goal, clocking)
    }

    /// For a split that is known to meet the goal in `period`, though the estimate, which is careful, may
    /// not show it.
    pub fn as_fast_as(split: Split<'a>, period: f64, goal: &Goal, clocking: &Clocking) -> Self {
        let estimator = Estimator::new(&split, clocking, goal.max_gap(clocking));
        let own = estimator.estimate(&first_order(&split, &estimator.times));
        let max_gap = goal.max_gap(clocking).map(|gap| gap.max(own.longest_gap));
        Self::with_max_gap(split, period.max(own.period), max_gap, goal, clocking)
    }

    fn with_max_gap(
        split: Split<'a>,
        repeat: f64,
        max_gap: Option<f64>,
        goal: &Goal,
        clocking: &Clocking,
    ) -> Self {
        let rater = Rater::new(&split, repeat, max_gap, goal, clocking);
        let order = first_order(&split, &rater.estimator.times);
        Self {
            rating: rater.rate(&order),
            split,
            order,
            repeat,
            max_gap,
        }
    }

    fn tries(&self, (slots, per_slot): (usize, usize)) -> usize {
        (slots / self.order.len()).min(per_slot * self.order.len())
    }

    /// Changes the planes' numbers of pieces and their phases, and keeps each change that helps.
    pub fn resplit(mut self, goal: &Goal, clocking: &Clocking) -> Self {
        let (mut rng, loose) = (Rng::with_seed(1), self.split.loose());
        for _ in 0..self.tries(RESPLIT_EFFORT) * usize::from(!loose.is_empty()) {
            let mut split = self.split.clone();
            // The high-order planes matter most.
            let mut plane = || rng.usize(loose.clone()).max(rng.usize(loose.clone()));
            let (first, second) = (plane(), plane());
            let step = 1 + rng.usize(..=split.counts[first].min(split.counts[second]) / 16);
            match rng.u8(..6) {
                0 => split.counts[first] += step,
                1 => split.counts[first] -= step,
                2 | 3 => {
                    split.counts[first] += step;
                    split.counts[second] -= step;
                }
                _ => split.phases[first] = rng.f64(),
            }
            if split.is_legal(clocking) {
                let changed = Self::with_max_gap(split, self.repeat, self.max_gap, goal, clocking);
                if changed.rating.cost < self.rating.cost && changed.rating.fits >= self.rating.fits
                {
                    self = changed;
                }
            }
        }
        self
    }

    /// Moves single pieces and the ends of scans, by simulated annealing.
    pub fn reorder(mut self, goal: &Goal, clocking: &Clocking) -> Self {
        let rater = Rater::new(&self.split, self.repeat, self.max_gap, goal, clocking);
        let (mut rng, slots) = (Rng::with_seed(1), self.order.len());
        let (mut order, mut cost) = (self.order.clone(), self.rating.cost);
        let mut changed = order.clone();
        let tries = self.tries(REORDER_EFFORT);
        let hottest = TEMPERATURE / slots as f64;
        for step in 0..tries * usize::from(slots > 2) {
            changed.copy_from_slice(&order);
            let from = rng.usize(..slots - 1);
            let near = &mut changed[from..slots.min(from + rng.usize(2..=MAX_MOVE))];
            let last = near.len() - 1;
            match rng.u8(..8) {
                0 if clocking.rows > 1 => near[0].ends_scan ^= true,
                1 | 2 => near.rotate_left(1),
                3 | 4 => near.rotate_right(1),
                5 => (near[0].plane, near[last].plane) = (near[last].plane, near[0].plane),
                _ => near.swap(0, last),
            }
            changed[slots - 1].ends_scan = true;
            if changed == order {
                continue;
            }
            let rating = rater.rate(&changed);
            let temperature = hottest * (1.0 - step as f64 / tries as f64).powi(2);
            if rating.cost < cost - temperature * rng.f64().ln() {
                (cost, changed) = (rating.cost, std::mem::replace(&mut order, changed));
                if rating.beats(&self.rating) {
                    self.rating = rating;
                    self.order.copy_from_slice(&order);
                }
            }
        }
        self
    }
}
