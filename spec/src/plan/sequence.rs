//! The order of the slots and each plane's light, and the pulse widths that they come to.

use super::{Clocking, Levels, Schedule, Slot, fixed_period};
use crate::protocol::MAX_TICKS;

/// The longest pulse, which leaves its counter room for the gap when it is dimmed.
pub const MAX_PULSE_TICKS: f64 = 24_000.0;

/// A plane that is this near to the chip's shortest pulse gets that pulse. A lighter one stays dark.
pub const MIN_PULSE_SHARE: f64 = 0.97;

/// A schedule apart from its widths. It stays the same when the display is dimmed.
#[derive(Debug, Clone, PartialEq)]
pub struct SlotSequence {
    /// Each plane's light in one period, in ticks, when not dimmed.
    pub weights: Vec<f64>,
    /// The plane that is on for every value from its own weight up.
    pub floor: Option<usize>,
    /// The plane of each slot.
    pub scans: Vec<Vec<u8>>,
    /// The scans are this many runs that take equal times, slot for slot.
    pub repeats: usize,
    /// For a named shutter: the period in ticks, however far it is dimmed.
    pub fixed_period: Option<f64>,
}

/// How far a sequence is dimmed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dimming {
    /// The share of its light that is left.
    pub share: f64,
    /// The most groups that may be lit at once, where they take turns.
    pub groups_at_once: Option<usize>,
}

impl Dimming {
    pub const NONE: Self = Self {
        share: 1.0,
        groups_at_once: None,
    };
}

/// A slot that lights `groups_at_once` groups, with no widths yet.
pub fn empty_slot(plane: usize, groups_at_once: usize, clocking: &Clocking) -> Slot {
    let (groups, turns) = match (groups_at_once, clocking.groups) {
        (some, all) if some == all => (clocking.all_groups(), 1),
        (2, 4) => (0b0101, 2),
        (some, all) => ((1 << some) - 1, all as u8),
    };
    Slot {
        plane: plane as u8,
        lit: clocking.min_lit,
        gap: clocking.min_gap,
        groups,
        turns,
        quiet: false,
    }
}

/// `dimmed` with the gap that makes it last as long as `full`, and quiet if it must be.
fn in_time_of(full: Slot, dimmed: Slot, first_of_row: bool, clocking: &Clocking) -> Slot {
    let with_span = |span: u32, quiet: bool| Slot {
        gap: (span / u32::from(dimmed.turns))
            .saturating_sub(dimmed.lit)
            .clamp(full.gap, MAX_TICKS),
        quiet,
        ..dimmed
    };
    let time = full.span() + full.quiet_ticks(first_of_row, clocking);
    match with_span(time, false).quiet_ticks(first_of_row, clocking) {
        0 => with_span(time, false),
        shift => with_span(time.saturating_sub(shift), true),
    }
}

impl SlotSequence {
    /// Each plane's light when `share` is left in all. A plane with too little for one pulse gets none, and
    /// the others make up for it, as far as their slots have room.
    fn dimmed_weights(&self, share: f64, clocking: &Clocking) -> Vec<f64> {
        let is_dark = |weight: f64| weight * share < MIN_PULSE_SHARE * clocking.min_light();
        let mut weights = self.weights.clone();
        // With the floor's light, the heaviest plane makes the weights binary again.
        if let Some(floor) = self.floor.filter(|&floor| is_dark(weights[floor])) {
            weights[floor - 1] += std::mem::take(&mut weights[floor]);
        }
        let lit: f64 = weights.iter().filter(|&&weight| !is_dark(weight)).sum();
        let scale = (share * self.weights.iter().sum::<f64>() / lit).min(share.max(1.0));
        let dimmed = |weight| if is_dark(weight) { 0.0 } else { weight * scale };
        weights.into_iter().map(dimmed).collect()
    }

    /// Each plane's slots, which come as near to `share` of its light as whole ticks allow.
    ///
    /// Each plane makes up for the rounding of the lighter ones, so errors do not add up. A plane
    /// with too little light for all its slots leaves some dark.
    fn slots_by_plane(
        &self,
        share: f64,
        clocking: &Clocking,
        form: impl Fn(usize, f64) -> Slot,
    ) -> Vec<Vec<Slot>> {
        let mut counts = vec![0_u32; self.weights.len()];
        for &plane in self.scans.iter().flatten() {
            counts[usize::from(plane)] += 1;
        }
        let mut planes: Vec<_> = (0..self.weights.len()).collect();
        planes.sort_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b]));
        let mut slots = vec![Vec::new(); planes.len()];
        let (weights, mut rounding_error) = (self.dimmed_weights(share, clocking), 0.0);
        for plane in planes {
            let (count, ideal) = (counts[plane], weights[plane]);
            let form = form(plane, ideal / f64::from(count));
            let pulses = f64::from(form.pulses(clocking));
            let fits = ideal / pulses / clocking.min_light() + (1.0 - MIN_PULSE_SHARE);
            let used = (fits as u32).min(count);
            let ticks = (ideal + rounding_error) / pulses + f64::from(used) * clocking.shrink;
            let ticks = (ticks.round() as u32).max(used * clocking.min_lit);
            let part = |total: u32, parts: u32, index: u32| {
                let before = |index| u64::from(total) * u64::from(index) / u64::from(parts);
                (before(index + 1) - before(index)) as u32
            };
            slots[plane] = (0..count)
                .map(|index| match part(used, count, index) {
                    0 => Slot {
                        groups: 0,
                        turns: 1,
                        ..form
                    },
                    _ => Slot {
                        lit: part(ticks, used, used * index / count),
                        ..form
                    },
                })
                .collect();
            if used > 0 {
                rounding_error += ideal
                    - slots[plane]
                        .iter()
                        .map(|slot| slot.light(clocking))
                        .sum::<f64>();
            }
        }
        slots
    }

    /// Each slot of `by_plane`, in the order of the table.
    fn in_order(&self, by_plane: &[Vec<Slot>]) -> Vec<Slot> {
        let mut pieces: Vec<_> = by_plane.iter().map(|slots| slots.iter()).collect();
        let planes = self.scans.iter().flatten();
        planes
            .filter_map(|&plane| pieces[usize::from(plane)].next().copied())
            .collect()
    }

    /// The slots with `dimming`, each in the time that it takes with `room` of the full light. They get no
    /// more light than that.
    fn schedule_in(&self, room: f64, clocking: &Clocking, dimming: Dimming) -> Schedule {
        let all = clocking.groups;
        let full = self.slots_by_plane(room, clocking, |plane, _| empty_slot(plane, all, clocking));
        let fewest_groups_at_once = |plane: usize, light: f64| {
            let room = full[plane]
                .first()
                .map_or(0, Slot::span)
                .max(clocking.hidden_span());
            let fits = |slot: &Slot| {
                let lit = light / f64::from(slot.pulses(clocking)) + clocking.shrink;
                f64::from(slot.turns) * (lit + f64::from(slot.gap)) <= f64::from(room)
            };
            let most = dimming.groups_at_once.unwrap_or(all);
            // Where the long slots light all groups at once, turns in the others would not lower the peak.
            let mut forms = (if most < all { 1 } else { all }..most)
                .map(|some| empty_slot(plane, some, clocking));
            forms
                .find(fits)
                .unwrap_or(empty_slot(plane, most, clocking))
        };
        let share = if room < 1.0 {
            dimming.share.min(room)
        } else {
            dimming.share
        };
        let dimmed = self.slots_by_plane(share, clocking, fewest_groups_at_once);
        let (full, dimmed) = (self.in_order(&full), self.in_order(&dimmed));
        let repeat = full.len() / self.repeats;
        let mut slots = dimmed.into_iter().enumerate();

        let mut scan = |planes: &Vec<u8>| {
            let placed = |(place, (index, dimmed)): (usize, (usize, Slot))| {
                let in_each_repeat = full[index % repeat..].iter().step_by(repeat);
                let full = Slot {
                    lit: in_each_repeat.fold(0, |lit, slot| lit.max(slot.lit)),
                    gap: if place + 1 == planes.len() {
                        clocking.row_gap
                    } else {
                        clocking.min_gap
                    },
                    ..full[index]
                };
                in_time_of(full, dimmed, place == 0, clocking)
            };
            (0..planes.len()).zip(&mut slots).map(placed).collect()
        };
        Schedule {
            scans: self.scans.iter().map(&mut scan).collect(),
        }
    }

    /// Dimming turns light into gap, so the period stays, as long as turns and quiet slots fit that
    /// time. A fixed period stays even then, and the light gives way.
    pub fn schedule(&self, clocking: &Clocking, dimming: Dimming) -> Schedule {
        let schedule = |room| self.schedule_in(room, clocking, dimming);
        match self.fixed_period {
            Some(period) => fixed_period::fit(schedule, period, self.repeats, clocking),
            None => schedule(1.0),
        }
    }

    /// The light that the planes really have in `schedule`, against what they should have in all.
    pub fn levels(&self, schedule: &Schedule, clocking: &Clocking, dimming: Dimming) -> Levels {
        let weights = schedule.weights(self.weights.len(), clocking);
        Levels::new(
            &weights,
            dimming.share * self.weights.iter().sum::<f64>(),
            self.floor,
        )
    }
}
