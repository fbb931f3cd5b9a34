//! Moves the loose pieces between scans, until a camera sees little banding.

use super::{split::Split, trial::Trial};
use crate::plan::{Clocking, sequence::Dimming};
use fastrand::Rng;

/// A move must first help the LEDs that were worst, before all are looked at.
const WORST_LEDS: usize = 8;

/// Moves gain a few points, so banding of this many times the aim is left alone.
const MAX_BANDING_RATIO: f64 = 1.4;

/// Each plane's pieces evenly round the period, from its own phase between 0 and 1.
fn interleave(counts: &[usize], phases: &[f64]) -> Vec<u8> {
    let mut pieces = Vec::new();
    for (plane, (&count, phase)) in (0..).zip(counts.iter().zip(phases)) {
        pieces.extend((0..count).map(|index| ((index as f64 + phase) / count as f64, plane)));
    }
    pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
    pieces.into_iter().map(|(_, plane)| plane).collect()
}

/// Multiples of the golden ratio keep apart, however many there are.
fn first_phases(planes: usize) -> Vec<f64> {
    (0..planes)
        .map(|plane| (0.5 + plane as f64 * 0.618_034).fract())
        .collect()
}

/// An even spread of the loose pieces.
pub fn even_order(split: &Split) -> Vec<u8> {
    let counts = split.counts();
    interleave(&counts, &first_phases(counts.len()))
}

/// Falls when any of the worst improves, which the worst alone would not show.
fn banding_cost(bandings: &[(f64, u16)]) -> f64 {
    bandings.iter().map(|(banding, _)| banding.powi(12)).sum()
}

/// Tries moves until the banding is `enough`, or `effort` slots have been looked at. Gives the
/// order and its banding. The same input always gives the same result.
pub fn refine(
    split: &Split,
    clocking: &Clocking,
    dimming: Dimming,
    enough: f64,
    effort: usize,
) -> (Vec<u8>, f64) {
    let counts = split.counts();
    let mut phases = first_phases(counts.len());
    let mut order = interleave(&counts, &phases);
    let sequence = split.sequence(&order);
    let first = Trial::new(&sequence, clocking, dimming);
    let masks = first.masks(&sequence, clocking, dimming);
    let refresh = first.score(&sequence, clocking, dimming).refresh;
    let worst_first = |trial: &Trial, masks: &mut dyn Iterator<Item = u16>| {
        let mut bandings: Vec<_> = masks.map(|mask| (trial.banding(mask), mask)).collect();
        bandings.sort_by(|a, b| b.0.total_cmp(&a.0));
        bandings
    };
    let mut bandings = worst_first(&first, &mut masks.iter().copied());
    let worst = |bandings: &[(f64, u16)]| bandings.first().map_or(0.0, |&(banding, _)| banding);

    let slots = sequence.scans.iter().flatten().count();
    let (mut rng, mut spent) = (Rng::with_seed(1), 0);
    while spent < effort
        && counts.len() > 1
        && (enough..MAX_BANDING_RATIO * enough).contains(&worst(&bandings))
    {
        // Whole planes move at first, and single pieces later.
        let (mut new_phases, mut new_order) = (phases.clone(), order.clone());
        if spent < effort / 6 {
            new_phases[rng.usize(..counts.len())] = rng.f64();
            new_order = interleave(&counts, &new_phases);
        } else {
            let from = rng.usize(..order.len());
            new_order.swap(from, (from + rng.usize(1..4)) % order.len());
        }
        let sequence = split.sequence(&new_order);
        let trial = Trial::new(&sequence, clocking, dimming);
        let watched = &bandings[..WORST_LEDS.min(bandings.len())];
        spent += 2 * WORST_LEDS * slots;
        if banding_cost(&worst_first(
            &trial,
            &mut watched.iter().map(|&(_, mask)| mask),
        )) >= banding_cost(watched)
        {
            continue;
        }
        spent += masks.len() * slots;
        let new = worst_first(&trial, &mut masks.iter().copied());
        if banding_cost(&new) < banding_cost(&bandings)
            && trial.score(&sequence, clocking, dimming).refresh >= refresh
        {
            phases = new_phases;
            order = new_order;
            bandings = new;
        }
    }
    (order, worst(&bandings))
}
