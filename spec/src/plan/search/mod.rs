//! The search for a slot table.
//!
//! Every split gets a quick guess. The best guesses become real schedules and are scored, and the
//! best of those are refined, for as long as one of them could still win.

mod goal;
mod refine;
mod split;
mod trial;

pub use goal::Goal;

use super::{
    Clocking,
    sequence::{Dimming, MIN_PULSE_SHARE, SlotSequence},
};
use split::{Split, Weights};
use trial::Trial;

/// The lightest planes come once a period, so a longer one would flicker.
const MIN_FULL_DEPTH_HZ: f64 = 60.0;

/// How many splits of each set of weights, and in all, become schedules; and how many are refined.
const MAX_TRIALS_PER_WEIGHTS: usize = 6;
const MAX_TRIALS: usize = 72;
const MAX_REFINED: usize = 8;
/// The work for the first of them, in slots looked at. Later ones get less.
const REFINE_EFFORT: usize = 1_200_000;

/// A schedule's figures. Rates are in Hz.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Score {
    pub refresh: f64,
    pub light: f64,
    pub full_depth: f64,
    pub depth: usize,
    pub banding: f64,
}

#[derive(Debug, Clone)]
pub struct Candidate {
    pub sequence: SlotSequence,
    pub dimming: Dimming,
    pub score: Score,
    split: Split,
}

pub struct Search<'a> {
    clocking: &'a Clocking,
    /// Every split that repeats often enough, with its guess.
    splits: Vec<Vec<(Split, Score)>>,
    min_full_depth: f64,
}

impl<'a> Search<'a> {
    /// Gives up bits of `depth` where the chip's shortest pulse would make the period too long.
    pub fn new(clocking: &'a Clocking, depth: usize, cells: usize) -> Self {
        // Where the shifts alone take longer than that, there is no use in hurrying.
        let shifts = (clocking.rows * depth) as f64 * f64::from(clocking.shift_slot());
        let min_full_depth = MIN_FULL_DEPTH_HZ.min(clocking.hertz(2.0 * shifts));
        let splits_at = |depth: usize| {
            let floors = [false]
                .into_iter()
                .chain(Weights::can_have_floor(depth, cells).then_some(true));
            let longer = |lit: &u32| Some(lit + 1 + lit / 7);
            let weights = floors.flat_map(|floor| {
                let units = std::iter::successors(Some(clocking.min_lit), longer);
                let all = units.map(move |lit| Weights {
                    depth,
                    floor,
                    unit: f64::from(lit) - clocking.shrink,
                });
                all.take_while(|weights| {
                    clocking.hertz(weights.total() * clocking.rows as f64) >= min_full_depth
                })
            });
            let splits = weights.map(|weights| {
                let mut splits = weights.splits(clocking);
                splits.retain(|(_, guess)| guess.full_depth >= min_full_depth);
                splits
            });
            splits
                .filter(|splits| !splits.is_empty())
                .collect::<Vec<_>>()
        };
        Self {
            clocking,
            splits: (1..=depth)
                .rev()
                .map(splits_at)
                .find(|splits| !splits.is_empty())
                .unwrap_or_default(),
            min_full_depth,
        }
    }

    /// What a guess becomes when the split is dimmed as `goal` needs.
    fn dim_guess(
        &self,
        goal: Goal,
        groups_at_once: Option<usize>,
        split: &Split,
        mut guess: Score,
    ) -> Score {
        if let Goal::Dimmed { light, .. } = goal {
            // Turns must leave room for their gaps.
            let room = groups_at_once.filter(|&some| some < self.clocking.groups);
            let most = room.map_or(1.0, |some| 0.97 * some as f64 / self.clocking.groups as f64);
            let share = (light / guess.light).min(most);
            let short = self.clocking.min_light() * MIN_PULSE_SHARE / (share * split.weights.unit);
            guess.depth = guess
                .depth
                .saturating_sub(short.log2().ceil().max(0.0) as usize);
            guess.light *= share;
            let piece = share * split.weights.total() / 8.0 / split.scans as f64;
            guess.refresh *= (piece / self.clocking.min_light()).min(1.0).powi(4);
        }
        guess
    }

    /// A split as a real schedule, with its loose pieces in this order.
    fn realize(
        &self,
        goal: Goal,
        groups_at_once: Option<usize>,
        split: Split,
        order: &[u8],
    ) -> Candidate {
        let (sequence, clocking) = (split.sequence(order), self.clocking);
        let score =
            |dimming| Trial::new(&sequence, clocking, dimming).score(&sequence, clocking, dimming);
        let mut dimming = Dimming {
            groups_at_once,
            ..Dimming::NONE
        };
        if let Goal::Dimmed { light, .. } = goal {
            dimming.share = (light / score(Dimming::NONE).light).min(1.0);
        }
        Candidate {
            score: score(dimming),
            sequence,
            dimming,
            split,
        }
    }

    /// The best schedule for `goal` that lights at most `groups_at_once` groups, if any meets it.
    /// The split of `also` is tried whatever its guess.
    pub fn best(
        &self,
        goal: Goal,
        groups_at_once: Option<usize>,
        also: Option<&Candidate>,
    ) -> Option<Candidate> {
        fn best_first<T>(
            items: impl Iterator<Item = (Option<f64>, T)>,
            most: usize,
        ) -> Vec<(f64, T)> {
            let mut items: Vec<_> = items
                .filter_map(|(merit, item)| Some((merit?, item)))
                .collect();
            items.sort_by(|a, b| b.0.total_cmp(&a.0));
            items.truncate(most);
            items
        }
        let guessed = self.splits.iter().flat_map(|splits| {
            let merit =
                |split, guess| goal.merit(&self.dim_guess(goal, groups_at_once, split, guess));
            best_first(
                splits
                    .iter()
                    .map(|(split, guess)| (merit(split, *guess), *split)),
                MAX_TRIALS_PER_WEIGHTS,
            )
        });
        let splits = best_first(
            guessed.map(|(merit, split)| (Some(merit), split)),
            MAX_TRIALS,
        );
        let splits = splits
            .into_iter()
            .map(|(_, split)| split)
            .chain(also.map(|found| found.split));
        let tried = splits
            .map(|split| self.realize(goal, groups_at_once, split, &refine::even_order(&split)));
        let tried = tried.filter(|found| {
            found.score.full_depth >= self.min_full_depth
                || also.is_some_and(|also| also.split == found.split)
        });
        let tried = best_first(
            tried.map(|found| (goal.merit(&found.score), found)),
            MAX_TRIALS,
        );

        // Splits with the same weights band alike, so the best of each is enough.
        let (mut best, mut seen) = (None::<(f64, Candidate)>, Vec::new());
        for (
            max_merit,
            Candidate {
                split,
                dimming,
                score,
                ..
            },
        ) in tried
        {
            if seen.len() == MAX_REFINED
                || best.as_ref().is_some_and(|(merit, _)| *merit >= max_merit)
            {
                break;
            }
            if seen.contains(&split.weights) {
                continue;
            }
            seen.push(split.weights);
            let (order, banding) = refine::refine(
                &split,
                self.clocking,
                dimming,
                goal.banding(&score),
                REFINE_EFFORT / seen.len(),
            );
            let mut found = self.realize(goal, groups_at_once, split, &order);
            found.score.banding = banding;
            if let Some(merit) = goal.merit(&found.score)
                && best.as_ref().is_none_or(|(best, _)| merit > *best)
            {
                best = Some((merit, found));
            }
        }
        best.map(|(_, found)| found)
    }
}
