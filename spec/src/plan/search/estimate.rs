//! The period, the camera error and the longest gap of an order of slots, in a few ns a slot.
//!
//! Take the light that a plane has given so far, less what a steady light would have given. An exposure is
//! wrong by the change in that lead between its two ends, so over many lengths its variance is twice the
//! lead's. For pulses of light a and b that are x periods apart, the leads have the covariance
//! a b (x^2 - x + 1/6) / 2. The sum over all pairs needs one pass, and so does its mean over the rows.
//!
//! This takes the sRGB curve as straight, and every exposure as longer than the gaps. Both hold for the
//! high-order planes, which cause most of the error.

use super::split::Split;
use crate::plan::{Clocking, MAX_PLANES, PerPlane, Slot, sequence::empty_slot};
use std::{array::from_fn, ops::Range};

/// One slot of an order. The last always ends its scan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Piece {
    pub plane: u8,
    pub ends_scan: bool,
}

/// Times are in ticks.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub period: f64,
    /// The square of the camera error in codes, times the square of the exposure.
    pub variance: f64,
    /// The longest that a steady plane is dark.
    pub longest_gap: f64,
    /// By how much the steady planes' gaps are over the limit, in all.
    pub excess_gap: f64,
    /// The longest that a row stays selected.
    pub longest_visit: f64,
}

/// How long a slot of one plane lasts, by its place in the scan. It follows [`Schedule::timeline`].
///
/// [`Schedule::timeline`]: crate::plan::Schedule::timeline
#[derive(Debug, Clone, Copy, Default)]
pub struct SlotTimes {
    pub light: f64,
    pub middle: f64,
    pub last: f64,
    pub alone: f64,
    /// As the first slot: what follows the wait for the row, or else a shift.
    first_after_wait: f64,
    /// As the last slot: the next row's wait.
    wait: f64,
}

impl SlotTimes {
    /// `turn_ticks` is what the groups' turns add to each slot.
    pub fn new(light: f64, turn_ticks: f64, clocking: &Clocking) -> Self {
        let (lit, shift) = (light + clocking.shrink, f64::from(clocking.shift_slot()));
        let settled = f64::from(clocking.latch + clocking.settle);
        let row_ready = f64::from(clocking.row_step + clocking.row_blank);
        let [span, last_span] =
            [clocking.min_gap, clocking.row_gap].map(|gap| lit + turn_ticks + f64::from(gap));
        let [quiet, first_quiet] = [false, true].map(|first| {
            let slot = |lit: f64| Slot {
                lit: lit as u32,
                ..empty_slot(0, clocking.groups, clocking)
            };
            let [down, up] = [lit, lit.ceil()].map(|lit| slot(lit).quiet_ticks(first, clocking));
            f64::from(down.max(up))
        });
        let last = shift.max(settled + last_span + quiet);
        Self {
            light,
            middle: shift.max(settled + span + quiet),
            last,
            alone: shift.max(settled.max(row_ready - first_quiet) + last_span + first_quiet),
            first_after_wait: span + first_quiet,
            wait: settled.max(row_ready - (last - settled - last_span)),
        }
    }

    /// Whether the row can change during this slot's shift, at no cost in time.
    pub fn hides_row_change(&self) -> bool {
        self.alone <= self.middle
    }
}

/// What does not depend on the order.
pub struct Estimator {
    pub times: PerPlane<SlotTimes>,
    shift: f64,
    rows: f64,
    planes: usize,
    steady: Range<usize>,
    max_gap: f64,
    /// The sensitivity to one piece of each plane, with one piece of each other.
    pairs: PerPlane<PerPlane<f64>>,
    /// The same, with all the pieces of the table.
    with_all: PerPlane<f64>,
    /// The terms that are constant, and that go with the period and with its square.
    constants: [f64; 3],
}

impl Estimator {
    /// Gaps are looked at only if there is a `max_gap`.
    pub fn new(split: &Split, clocking: &Clocking, max_gap: Option<f64>) -> Self {
        let planes = split.planes.shares.len();
        let times: PerPlane<_> = from_fn(|plane| split.slot_times(plane, clocking));
        let shares: PerPlane<_> = from_fn(|plane| split.piece_share(plane));
        let (mut pairs, mut with_all) = ([[0.0; MAX_PLANES]; MAX_PLANES], [0.0; MAX_PLANES]);
        let mut constants = [0.0; 3];
        for plane in 0..planes {
            for other in 0..planes {
                pairs[plane][other] =
                    split.planes.sensitivity[plane][other] * shares[plane] * shares[other];
                with_all[plane] += pairs[plane][other] * split.counts[other] as f64;
            }
            // The first two correct for pulses that are not points in time.
            let (count, width) = (split.counts[plane] as f64, times[plane].light);
            constants[0] += count * with_all[plane] * width * width / 6.0;
            constants[1] -= count * pairs[plane][plane] * width / 3.0;
            constants[2] += count * with_all[plane] / 6.0;
        }
        Self {
            times,
            shift: f64::from(clocking.shift_slot()),
            rows: clocking.rows as f64,
            planes,
            steady: max_gap.map_or(0..0, |_| split.planes.steady()),
            max_gap: max_gap.unwrap_or(f64::MAX),
            pairs,
            with_all,
            constants,
        }
    }

    /// Calls `pulse` with each slot's plane, the middle of its light on the middle row, and how much
    /// later that is for each further row. Gives the period.
    fn each_pulse(&self, order: &[Piece], mut pulse: impl FnMut(usize, f64, f64)) -> f64 {
        let plane = |piece: &Piece| usize::from(piece.plane) % MAX_PLANES;
        let times = |piece: &Piece| &self.times[plane(piece)];
        let mut now = 0.0;
        for scan in order.split_inclusive(|piece| piece.ends_scan) {
            let (first, visit) = match scan {
                [first, middle @ .., last] => {
                    let first = (times(last).wait + times(first).first_after_wait).max(self.shift);
                    let middle: f64 = middle.iter().map(|piece| times(piece).middle).sum();
                    (first, first + middle + times(last).last)
                }
                _ => (0.0, times(&scan[0]).alone),
            };
            let mut start = now + (self.rows - 1.0) / 2.0 * visit;
            for (index, piece) in scan.iter().enumerate() {
                pulse(plane(piece), start + times(piece).light / 2.0, visit);
                start += if index == 0 {
                    first
                } else {
                    times(piece).middle
                };
            }
            now += self.rows * visit;
        }
        now
    }

    pub fn estimate(&self, order: &[Piece]) -> Estimate {
        let row_variance = (self.rows * self.rows - 1.0) / 12.0;
        let (mut squares, mut distances, mut longest_visit) = (0.0, 0.0, 0.0);
        let [mut with_earlier, mut times, mut visits] = [[0.0; MAX_PLANES]; 3];
        let period = self.each_pulse(order, |plane, time, visit| {
            let (pairs, with_all) = (&self.pairs[plane], self.with_all[plane]);
            squares += with_all * (time * time + row_variance * visit * visit);
            distances += time * (2.0 * with_earlier[plane] + pairs[plane] - with_all);
            for (sum, pair) in with_earlier.iter_mut().zip(pairs) {
                *sum += pair;
            }
            times[plane] += time;
            visits[plane] += visit;
            if visit > longest_visit {
                longest_visit = visit;
            }
        });
        for plane in 0..self.planes {
            for other in 0..self.planes {
                let product = times[plane] * times[other];
                squares -= self.pairs[plane][other]
                    * (product + row_variance * visits[plane] * visits[other]);
            }
        }
        let [constant, linear, square] = self.constants;
        let (longest_gap, excess_gap) = self.gaps(order, period);
        Estimate {
            period,
            variance: 2.0 * (squares - distances * period)
                + constant
                + (linear + square * period) * period,
            longest_gap,
            excess_gap,
            longest_visit,
        }
    }

    /// The longest gap, which is on the first or the last row, and the sum of the excesses.
    fn gaps(&self, order: &[Piece], period: f64) -> (f64, f64) {
        let (mut longest, mut excess) = (0.0, 0.0);
        if self.steady.is_empty() {
            return (longest, excess);
        }
        let mut between = |plane: usize, from: (f64, f64), to: (f64, f64)| {
            let gap = to.0 - from.0 - self.times[plane].light
                + (to.1 - from.1).abs() * (self.rows - 1.0) / 2.0;
            longest = gap.max(longest);
            excess += (gap - self.max_gap).max(0.0);
        };
        let mut ends: PerPlane<Option<[(f64, f64); 2]>> = [None; MAX_PLANES];
        self.each_pulse(order, |plane, time, visit| match &mut ends[plane] {
            Some([_, last]) => {
                between(plane, std::mem::replace(last, (time, visit)), (time, visit))
            }
            none if self.steady.contains(&plane) => *none = Some([(time, visit); 2]),
            None => (),
        });
        for (plane, ends) in ends.iter().enumerate() {
            if let Some([first, last]) = *ends {
                between(plane, last, (first.0 + period, first.1));
            }
        }
        (longest, excess)
    }
}
