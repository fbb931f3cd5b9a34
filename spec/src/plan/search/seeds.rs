//! The drafts that a search starts from: one for each period, light and form that is worth a try.

use super::{
    Candidate, Search,
    draft::Draft,
    goal::{Goal, MIN_FULL_DEPTH_HZ},
    planes::Planes,
    split::Split,
};
use crate::{
    plan::{Clocking, sequence::empty_slot},
    protocol::MAX_SLOTS,
};
use std::iter::successors;

/// Light is planned this much above the goal, for the rounding to whole ticks.
const LIGHT_MARGIN: f64 = 1.001;

/// How many pieces a steady plane gets, for each one that the refresh rate would need if all gaps were
/// equal.
const STEADY_MARGINS: [f64; 5] = [1.0, 1.06, 1.15, 1.3, 1.5];

/// How many ways to share slots become drafts.
const MAX_SHARED_FORMS: usize = 6;

/// 1, 2, 3, 4, 6, 8, 11, 14 and so on.
fn divisors() -> impl Iterator<Item = usize> {
    successors(Some(1), |count| Some(count + 1 + count / 4))
}

impl Search<'_> {
    /// Lengths for a repeat, in ticks, longest first. A whole number of each makes the named shutter, or else
    /// 1/60 s, so that each frame of video at 30 or 60 a second gets whole periods.
    fn repeats(&self, goal: &Goal) -> Vec<f64> {
        let clocking = self.clocking;
        let rate = (goal.shutter).map_or(MIN_FULL_DEPTH_HZ, |shutter| 1.0 / shutter.seconds());
        let whole = clocking.hertz(1.0) / rate;
        let fewest = (whole / self.longest - 1e-9).ceil() as usize;
        let shortest = (f64::from(clocking.shift_slot()) * 2.0 * clocking.rows as f64)
            .min(whole / fewest as f64);
        let fractions = divisors().map(|more| whole / (fewest - 1 + more) as f64);
        // Slow shifts may need longer.
        let longer = successors(Some(self.longest), |ticks| Some(0.85 * ticks));
        (longer
            .take_while(|&ticks| ticks > whole && goal.shutter.is_none())
            .take(8))
        .chain(fractions.take_while(|&ticks| ticks >= shortest))
        .collect()
    }

    /// Lights to make room for in a repeat of `ticks`: the goal's, and some between that and 1.
    fn lights(&self, goal: &Goal, planes: &Planes, ticks: f64) -> Vec<f64> {
        let clocking = self.clocking;
        let least = (goal.light * LIGHT_MARGIN).max(1e-9);
        if goal.dimmed_to.is_some() {
            // A very dim table has few pieces, which fill the period only with more room.
            let more = if least < 0.1 { &[0.5, 0.97][..] } else { &[] };
            return [&[least], more].concat();
        }
        let for_depth = clocking.min_light() / planes.shares[0] * clocking.rows as f64 / ticks;
        // A refresh rate has many forms for each light, and leaves little light to spare.
        let darks = match goal.min_hz {
            Some(_) => &[1.0, 0.5][..],
            None => &[1.0, 0.75, 0.5, 0.25, 0.12, 0.06, 0.02],
        };
        let mut lights: Vec<_> = darks
            .iter()
            .map(|dark| 1.0 - dark * (1.0 - least))
            .collect();
        lights.extend(Some(for_depth).filter(|light| (least..1.0).contains(light)));
        lights
    }

    pub(super) fn seeds(&self, goal: &Goal) -> Vec<Draft<'_>> {
        let clocking = self.clocking;
        let mut drafts = Vec::new();
        // A floor plane serves only the refresh rate.
        for planes in &self.planes[..goal.min_hz.map_or(1, |_| self.planes.len())] {
            for (index, ticks) in self.repeats(goal).into_iter().enumerate() {
                let row_time = ticks / clocking.rows as f64;
                for light in self.lights(goal, planes, ticks) {
                    let mut split = Split::new(planes, light * row_time);
                    take_turns(&mut split, goal, row_time, clocking);
                    // A shorter repeat would only leave more planes out of each exposure.
                    let repeats = match goal.shutter {
                        Some(_) if index == 0 => (self.longest / ticks + 1e-9) as usize,
                        _ => 1,
                    };
                    let splits = shared_forms(split, repeats, row_time, clocking)
                        .into_iter()
                        .flat_map(|split| steady_forms(split, ticks, goal, clocking));
                    for split in splits {
                        drafts.extend(filled(split, ticks, goal, clocking));
                    }
                }
            }
        }
        drafts
    }

    /// The pieces of a table that has the goal's refresh rate: as they are, and with only the goal's light.
    pub(super) fn seeds_from<'a>(&self, fast: &Candidate<'a>, goal: &Goal) -> Vec<Draft<'a>> {
        let with_share = |share: f64| {
            let light = share.min(1.0) * fast.split.light;
            let split = Split {
                light,
                pulse_light: light,
                ..fast.split.clone()
            };
            (split.is_legal(self.clocking))
                .then(|| Draft::as_fast_as(split, fast.score.period, goal, self.clocking))
        };
        let shares = [1.0, goal.light * LIGHT_MARGIN / fast.score.light];
        shares.into_iter().filter_map(with_share).collect()
    }
}

/// Sets what dimming, and the groups' turns, do to the pulses.
fn take_turns(split: &mut Split, goal: &Goal, row_time: f64, clocking: &Clocking) {
    split.pulse_light = goal.dimmed_to.map_or(split.light, |light| light * row_time);
    if let Some(at_once) = goal.groups_at_once.filter(|&some| some < clocking.groups) {
        let slot = empty_slot(0, at_once, clocking);
        let turn = f64::from(clocking.row_gap) + clocking.shrink + 1.0;
        split.turn_ticks = f64::from(slot.turns - 1) * turn;
    }
}

/// `split` itself if all its planes fit one repeat, and else each way for the lowest to share slots over
/// as many as `repeats`.
fn shared_forms<'a>(
    split: Split<'a>,
    repeats: usize,
    row_time: f64,
    clocking: &Clocking,
) -> Vec<Split<'a>> {
    let fits = |split: &Split| split.is_legal(clocking) && split.row_time(clocking) <= row_time;
    if repeats == 1 || fits(&split) {
        return Vec::from_iter(split.is_legal(clocking).then_some(split));
    }
    // Fewer repeats leave each one more of the board's slots.
    let most_slots = (row_time / f64::from(clocking.shift_slot())) as usize;
    let mut choices = vec![repeats, (MAX_SLOTS / most_slots.max(1)).clamp(2, repeats)];
    choices.dedup();
    let mut splits = Vec::new();
    for repeats in choices {
        let split = Split {
            repeats,
            ..split.clone()
        };
        for planes in 1..split.planes.depth {
            let forms = (1..=planes).filter_map(|slots| split.sharing(planes, slots, clocking));
            splits.extend(forms.filter(fits));
        }
    }
    splits.sort_by(|a, b| a.shared.variance.total_cmp(&b.shared.variance));
    splits.truncate(MAX_SHARED_FORMS);
    splits
}

/// `split` itself, and with enough pieces in its steady planes for the goal's refresh rate.
fn steady_forms<'a>(
    split: Split<'a>,
    ticks: f64,
    goal: &Goal,
    clocking: &Clocking,
) -> Vec<Split<'a>> {
    let steady = split.planes.steady();
    let Some(max_gap) = goal.max_gap(clocking) else {
        return vec![split];
    };
    let mut splits = vec![split.clone()];
    let mut counts = STEADY_MARGINS
        .map(|margin| (margin * ticks / max_gap).ceil() as usize)
        .to_vec();
    counts.dedup();
    for count in counts.into_iter().filter(|&count| count <= MAX_SLOTS) {
        let mut split = split.clone();
        split.counts[steady.clone()].fill(count);
        if split.shared.planes() > steady.start {
            break;
        }
        // What a scan has left for the loose pieces, which must all be short enough to share it.
        let shift = f64::from(clocking.shift_slot());
        let times = |plane| split.slot_times(plane, clocking);
        let others: f64 = steady
            .clone()
            .skip(1)
            .map(|plane| times(plane).middle)
            .sum();
        let left = max_gap / clocking.rows as f64 - others - times(steady.start).alone;
        let room = (MAX_SLOTS / split.repeats / count).saturating_sub(steady.len());
        let most = ((left / shift) as usize).min(room);
        for per_scan in most.saturating_sub(1).max(1)..=most {
            let mut split = Split {
                per_scan: Some(per_scan),
                ..split.clone()
            };
            let piece =
                (left / per_scan as f64 - clocking.slot_overhead() - split.turn_ticks).max(1.0);
            for plane in split.loose() {
                let fewest = (split.light * split.planes.shares[plane] / piece).ceil() as usize;
                split.counts[plane] = split.counts[plane].max(fewest);
            }
            splits.push(split);
        }
        splits.push(split);
    }
    splits.retain(|split| split.is_legal(clocking));
    splits
}

/// `split` with as many pieces as fit a repeat of `ticks`.
fn filled<'a>(split: Split<'a>, ticks: f64, goal: &Goal, clocking: &Clocking) -> Vec<Draft<'a>> {
    let (row_time, shift) = (
        ticks / clocking.rows as f64,
        f64::from(clocking.shift_slot()),
    );
    let mut drafts = Vec::new();
    if split.row_time(clocking) > 1.02 * row_time {
        return drafts;
    }
    for slot_price in [0.0, shift] {
        let mut split = split.clone();
        let mut added = split.fill(row_time, slot_price, clocking);
        let is_full = (split.slots() + 1) * split.repeats > MAX_SLOTS;
        // Time that no more pieces can use goes to longer slots.
        let spare = row_time - split.row_time(clocking) - shift;
        if spare > 0.0 {
            split.light = (split.light + spare).min(split.max_light());
            if goal.dimmed_to.is_none() {
                split.pulse_light = split.light;
            }
        }
        drafts.push(loop {
            let draft = Draft::new(split.clone(), ticks, goal, clocking);
            let excess = (draft.rating.repeat - ticks) / clocking.rows as f64;
            if excess <= 0.0 || added.is_empty() {
                break draft;
            }
            let kept = added.len().saturating_sub((excess / shift).ceil() as usize);
            added
                .drain(kept..)
                .for_each(|plane| split.counts[plane] -= 1);
        });
        if !is_full {
            break;
        }
    }
    drafts
}
