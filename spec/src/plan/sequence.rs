//! The order of the slots and each plane's light, and the pulse widths that they come to.

use super::{Clocking, Levels, Schedule, Slot};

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
fn empty_slot(plane: usize, groups_at_once: usize, clocking: &Clocking) -> Slot {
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

impl SlotSequence {
    /// Each plane's slots, which come as near to `share` of its light as whole ticks allow.
    ///
    /// Each plane makes up for the rounding of the lighter ones, so errors do not add up. A plane
    /// with too little light for all its slots leaves some dark. If the floor has too little for any,
    /// the heaviest plane takes it over, which makes the weights binary again.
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
        let (mut weights, heaviest) = (self.weights.clone(), planes[planes.len() - 1]);
        let (mut rounding_error, mut has_dark_plane) = (0.0, false);
        for plane in planes {
            let (count, ideal) = (counts[plane], weights[plane] * share);
            let form = form(plane, ideal / f64::from(count));
            let pulses = f64::from(form.pulses(clocking));
            let fits = ideal / pulses / clocking.min_light() + (1.0 - MIN_PULSE_SHARE);
            let used = (fits as u32).min(count);
            let ticks = (ideal + rounding_error) / pulses + f64::from(used) * clocking.shrink;
            // White is already short by the dark planes, and rounding must not add to that.
            let ticks = match plane == heaviest && has_dark_plane {
                true => ticks.ceil(),
                false => ticks.round(),
            };
            let ticks = (ticks as u32).max(used * clocking.min_lit);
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
            } else if self.floor == Some(plane) {
                weights[heaviest] += weights[plane];
            }
            has_dark_plane |= used == 0;
        }
        slots
    }

    /// Dimming turns light into gap, so the period stays, as long as the turns fit their slots.
    pub fn schedule(&self, clocking: &Clocking, dimming: Dimming) -> Schedule {
        let all = clocking.groups;
        let full = self.slots_by_plane(1.0, clocking, |plane, _| empty_slot(plane, all, clocking));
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
            let mut forms = (dimming.groups_at_once.map_or(all, |_| 1)..most)
                .map(|some| empty_slot(plane, some, clocking));
            forms
                .find(fits)
                .unwrap_or(empty_slot(plane, most, clocking))
        };
        let dimmed = self.slots_by_plane(dimming.share, clocking, fewest_groups_at_once);
        let mut pieces: Vec<_> = full
            .iter()
            .zip(&dimmed)
            .map(|(full, dimmed)| full.iter().zip(dimmed))
            .collect();

        let mut scan = |planes: &Vec<u8>| {
            let slots = planes.iter().enumerate().filter_map(|(index, &plane)| {
                let (full, &dimmed) = pieces[usize::from(plane)].next()?;
                let gap = if index + 1 == planes.len() {
                    clocking.row_gap
                } else {
                    clocking.min_gap
                };
                let turn = (full.lit + gap) / u32::from(dimmed.turns);
                Some(Slot {
                    gap: turn.saturating_sub(dimmed.lit).max(gap),
                    ..dimmed
                })
            });
            slots.collect()
        };
        let mut schedule = Schedule {
            scans: self.scans.iter().map(&mut scan).collect(),
        };
        schedule.avoid_mode_switches(clocking);
        schedule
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
