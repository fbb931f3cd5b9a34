//! How many pieces each plane is cut into.

use super::{
    estimate::{Piece, SlotTimes},
    planes::Planes,
    shared::Shared,
};
use crate::{
    plan::{
        Clocking, MAX_PLANES, PerPlane,
        camera_error::GOLDEN_RATIO,
        sequence::{MAX_PULSE_TICKS, MIN_PULSE_SHARE, SlotSequence},
    },
    protocol::MAX_SLOTS,
};
use std::array::from_fn;

/// How many of the chip's shortest pulses `light` is enough for. It allows half of the shortfall that a
/// schedule does, since the light changes a little on the way there.
pub fn pulses_in(light: f64, clocking: &Clocking) -> usize {
    (light / clocking.min_light() + (1.0 - MIN_PULSE_SHARE) / 2.0) as usize
}

pub fn first_phases() -> PerPlane<f64> {
    from_fn(|plane| (0.5 + plane as f64 * GOLDEN_RATIO).fract())
}

/// The pieces of one repeat. A table has several repeats only for a named shutter.
#[derive(Debug, Clone)]
pub struct Split<'a> {
    pub planes: &'a Planes,
    /// The light of all planes in one repeat, in ticks, as the slots have room for.
    pub light: f64,
    /// The same when dimmed. It limits the pieces of a light plane.
    pub pulse_light: f64,
    /// What the groups' turns add to each slot, in ticks.
    pub turn_ticks: f64,
    pub counts: PerPlane<usize>,
    /// When each plane's first piece is due, as a share of the time between two.
    pub phases: PerPlane<f64>,
    /// Where the steady planes have one piece in every scan: the most other pieces that a scan takes.
    pub per_scan: Option<usize>,
    pub repeats: usize,
    /// Its slots count as one piece each of the lowest planes.
    pub shared: Shared,
}

impl<'a> Split<'a> {
    /// With the fewest pieces that the gateware's counters allow.
    pub fn new(planes: &'a Planes, light: f64) -> Self {
        let mut split = Self {
            planes,
            light,
            pulse_light: light,
            turn_ticks: 0.0,
            counts: [0; MAX_PLANES],
            phases: first_phases(),
            per_scan: None,
            repeats: 1,
            shared: Shared::default(),
        };
        for plane in 0..planes.shares.len() {
            split.counts[plane] = split.fewest(plane);
        }
        split
    }

    pub fn fewest(&self, plane: usize) -> usize {
        (self.light * self.planes.shares[plane] / MAX_PULSE_TICKS).ceil() as usize
    }

    /// The most pieces that the chip's shortest pulse allows `plane` in `repeats`.
    fn most(&self, repeats: usize, plane: usize, clocking: &Clocking) -> usize {
        let light = self.pulse_light * repeats as f64 * self.planes.shares[plane];
        pulses_in(light, clocking)
    }

    /// The planes whose number of pieces can be chosen.
    pub fn loose(&self) -> std::ops::Range<usize> {
        let steady = self.planes.steady();
        self.shared.planes()..self.per_scan.map_or(steady.end, |_| steady.start)
    }

    pub fn slots(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn max_slots(&self) -> usize {
        let steady = self.planes.steady();
        let in_scans = |loose| (loose + steady.len()) * self.counts[steady.start];
        (self.per_scan.map_or(MAX_SLOTS, in_scans)).min(MAX_SLOTS / self.repeats)
    }

    /// Whether the board can run it.
    pub fn is_legal(&self, clocking: &Clocking) -> bool {
        // Where a dim plane's light is too little for the fewest pieces, some of them stay dark.
        let is_allowed = |plane: usize| {
            let (fewest, most) = (self.fewest(plane), self.most(1, plane, clocking));
            most > 0 && (fewest..=most.max(fewest)).contains(&self.counts[plane])
        };
        self.slots() <= self.max_slots()
            && (self.shared.planes()..self.planes.shares.len()).all(is_allowed)
    }

    /// One piece's share of full light. It is 0 for a shared slot, whose place matters little.
    pub fn piece_share(&self, plane: usize) -> f64 {
        match self.counts[plane] {
            count if count > 0 && plane >= self.shared.planes() => {
                self.planes.shares[plane] / count as f64
            }
            _ => 0.0,
        }
    }

    /// The light that a slot of `plane` has room for.
    fn piece_light(&self, plane: usize) -> f64 {
        self.light * (self.piece_share(plane)).max(self.shared.longest_piece(plane, self.planes))
    }

    pub fn slot_times(&self, plane: usize, clocking: &Clocking) -> SlotTimes {
        SlotTimes::new(self.piece_light(plane), self.turn_ticks, clocking)
    }

    /// Makes the lowest `planes` share `slots` in each repeat. `None` if they cannot.
    pub fn sharing(&self, planes: usize, slots: usize, clocking: &Clocking) -> Option<Self> {
        let most = |plane| self.most(self.repeats, plane, clocking);
        let most: Vec<_> = (0..planes).map(most).collect();
        let mut counts = self.counts;
        counts[..planes].fill(0);
        counts[..slots].fill(1);
        Some(Self {
            counts,
            shared: Shared::new(self.planes, &most, slots, self.repeats)?,
            ..*self
        })
    }

    /// About how long one row's slots of `plane` take, if it has `count`.
    fn time_of(&self, plane: usize, count: usize, clocking: &Clocking) -> f64 {
        let row_changes = match self.per_scan {
            Some(_) => f64::from(plane == self.planes.steady().start),
            // About half of the long slots end a scan.
            None => 0.5,
        };
        let overhead = clocking.slot_overhead()
            + self.turn_ticks
            + row_changes * f64::from(clocking.row_change());
        let (light, count) = (
            self.piece_light(plane) * self.counts[plane] as f64,
            count as f64,
        );
        (light + count * overhead).max(count * f64::from(clocking.shift_slot()))
    }

    /// About how long one row's slots take.
    pub fn row_time(&self, clocking: &Clocking) -> f64 {
        let planes = 0..self.planes.shares.len();
        let used = planes.filter(|&plane| self.counts[plane] > 0);
        used.map(|plane| self.time_of(plane, self.counts[plane], clocking))
            .sum()
    }

    /// Adds pieces while one row's slots fit in `row_time`, each where it removes the most error for the
    /// time that it takes and `slot_price`. Gives their planes, in that order.
    pub fn fill(&mut self, row_time: f64, slot_price: f64, clocking: &Clocking) -> Vec<usize> {
        let offer = |split: &Self, plane: usize| {
            let count = split.counts[plane];
            let [time, more] =
                [count, count + 1].map(|count| split.time_of(plane, count, clocking));
            let gain = (count as f64).powi(-2) - (count as f64 + 1.0).powi(-2);
            let worth = split.planes.harm(plane) * gain / (more - time + slot_price);
            (count < split.most(1, plane, clocking)).then_some((worth, more - time, plane))
        };
        let mut offers: Vec<_> = self.loose().map(|plane| offer(self, plane)).collect();
        let (mut left, mut added) = (row_time - self.row_time(clocking), Vec::new());
        for _ in self.slots()..self.max_slots() {
            let affordable = offers.iter().flatten().filter(|offer| offer.1 <= left);
            let Some(&(_, time, plane)) = affordable.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            left -= time;
            self.counts[plane] += 1;
            offers[plane - self.shared.planes()] = offer(self, plane);
            added.push(plane);
        }
        added
    }

    /// The most light for which no piece is too long for the gateware's counters.
    pub fn max_light(&self) -> f64 {
        let longest = (0..MAX_PLANES).map(|plane| self.piece_light(plane));
        self.light * MAX_PULSE_TICKS / longest.fold(0.0, f64::max)
    }

    /// All the repeats of `order`.
    pub fn sequence(&self, order: &[Piece]) -> SlotSequence {
        let plane = |piece: &Piece, repeat: usize| {
            let shared = self.shared.slots.get(usize::from(piece.plane));
            shared.map_or(piece.plane, |in_turn| in_turn[repeat])
        };
        let scans = (0..self.repeats).flat_map(|repeat| {
            let scans = order.split_inclusive(|piece| piece.ends_scan);
            scans.map(move |scan| scan.iter().map(|piece| plane(piece, repeat)).collect())
        });
        let light = self.light * self.repeats as f64;
        SlotSequence {
            weights: self
                .planes
                .shares
                .iter()
                .map(|share| share * light)
                .collect(),
            floor: self.planes.floor,
            scans: scans.collect(),
            repeats: self.repeats,
            fixed_period: None,
        }
    }
}
