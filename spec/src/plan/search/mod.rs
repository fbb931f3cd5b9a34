//! The search for the slot table with the least camera error.
//!
//! Each period and light that is worth a try gets a first draft, which is rated by a quick estimate. The
//! best few get better numbers of pieces, and the best of those a better order. Only then does a draft
//! become a schedule in whole ticks, whose exact figures must meet the goal.

mod candidate;
mod draft;
mod estimate;
mod fastest;
mod goal;
mod order;
mod planes;
mod score;
mod seeds;
mod shared;
mod split;

pub use candidate::Candidate;
pub use goal::Goal;
pub use score::Score;

use super::{Clocking, bisect::highest};
use draft::Draft;
use fastest::Guess;
use goal::MIN_FULL_DEPTH_HZ;
use planes::Planes;
use split::{Split, pulses_in};

/// How many guesses for each width of the lowest plane, and in all, become schedules.
const MAX_GUESSES_PER_WIDTH: usize = 6;
const MAX_GUESSES: usize = 72;

/// How many drafts get better numbers of pieces: of those that meet the goal, and of those that do not yet.
const MAX_FITTING: usize = 3;
const MAX_MISSING: usize = 2;

/// What a draft that misses the goal may cost beyond the best that meets it, and still be worth mending.
const MENDABLE_COST: f64 = 0.3;

/// How many drafts may miss the goal in whole ticks before the search gives up.
const MAX_FINISHED: usize = 12;

pub struct Search<'a> {
    pub clocking: &'a Clocking,
    /// The binary planes, and then any with a floor.
    planes: Vec<Planes>,
    /// The longest period, in ticks.
    longest: f64,
}

/// The `most` of `items` with the highest merit, best first. Those with none are left out.
fn best_first<T>(
    items: impl IntoIterator<Item = T>,
    most: usize,
    merit: impl Fn(&T) -> Option<f64>,
) -> Vec<T> {
    let rated = items
        .into_iter()
        .filter_map(|item| Some((merit(&item)?, item)));
    let mut rated: Vec<_> = rated.collect();
    rated.sort_by(|a, b| b.0.total_cmp(&a.0));
    rated.into_iter().take(most).map(|(_, item)| item).collect()
}

impl<'a> Search<'a> {
    /// The search with the most of `depth` bits at which the chip's shortest pulse lets a table repeat
    /// often enough, and give as little as `light`. Each position has `cells`.
    pub fn deepest(clocking: &'a Clocking, depth: usize, cells: usize, light: f64) -> Option<Self> {
        // Where the shifts alone take longer than the usual limit, there is no use in hurrying.
        let shifts = (clocking.rows * depth) as f64 * f64::from(clocking.shift_slot());
        let longest = (clocking.hertz(1.0) / MIN_FULL_DEPTH_HZ).max(2.0 * shifts);
        let steps = pulses_in(light * longest / clocking.rows as f64, clocking);
        let search = |depth| Self {
            clocking,
            planes: Planes::all(depth, cells),
            longest,
        };
        let depths = (1..=depth.min((steps + 1).ilog2() as usize)).rev();
        // A last bit that fits only as plain bit planes is not worth its flicker.
        let can_be_split = |search: &Self| {
            let mut guesses = search
                .planes
                .iter()
                .flat_map(|planes| Guess::all(planes, longest, clocking));
            guesses.any(|guesses| !guesses.is_empty())
        };
        depths
            .map(search)
            .find(|search| can_be_split(search) && search.brightest().is_some())
    }

    /// The table with the fewest pieces and the longest period.
    pub fn brightest(&self) -> Option<Candidate<'_>> {
        let (clocking, planes, goal) = (self.clocking, &self.planes[0], Goal::for_light(0.0));
        let draft = |light: f64| {
            let split = Split::new(planes, light);
            let draft = (split.is_legal(clocking))
                .then(|| Draft::new(split, self.longest, &goal, clocking));
            draft.filter(|draft| draft.rating.fits)
        };
        let least = clocking.min_light() / planes.shares[0];
        draft(least)?;
        let most = self.longest / clocking.rows as f64;
        let light = highest(least, most, 16, |light| draft(light).is_some());
        Candidate::filling_period(&draft(light)?, &goal, clocking)
    }

    /// Of the tables that are made for a high refresh rate, the one with the highest `merit`. They are dimmed
    /// as `goal` says, and its other wishes are left to `merit`.
    pub fn steady<'b>(
        &'b self,
        goal: &Goal,
        merit: impl Fn(&Score) -> Option<f64>,
    ) -> Option<Candidate<'b>> {
        let clocking = self.clocking;
        let guessed = |guess: &Guess| merit(&guess.score(goal.dimmed_to, clocking)?);
        let guesses = (self.planes.iter())
            .flat_map(|planes| Guess::all(planes, self.longest, clocking))
            .flat_map(|guesses| best_first(guesses, MAX_GUESSES_PER_WIDTH, guessed));
        let candidate = |guess: Guess<'b>| {
            let draft = Draft::new(guess.split(), self.longest, &Goal::for_light(0.0), clocking);
            Candidate::new(draft, goal, clocking)
        };
        let guesses = best_first(guesses, MAX_GUESSES, guessed);
        let scored = |Candidate { score, .. }: &Candidate| {
            merit(score).filter(|_| score.period <= self.longest)
        };
        best_first(guesses.into_iter().map(candidate), 1, scored).pop()
    }

    /// The table with the least camera error that meets `goal`, if one is found. The pieces of `also` are
    /// one of the starts, for a refresh rate that few tables reach.
    pub fn best<'b>(&'b self, goal: &Goal, also: Option<&Candidate<'b>>) -> Option<Candidate<'b>> {
        let clocking = self.clocking;
        let by_cost = |draft: &Draft| Some(-draft.rating.cost);
        let also = also.filter(|_| goal.shutter.is_none());
        let mut seeds = self.seeds(goal);
        seeds.extend(
            also.into_iter()
                .flat_map(|also| self.seeds_from(also, goal)),
        );
        let seeds = best_first(seeds, usize::MAX, by_cost);
        // A draft that misses the goal may yet be mended, but only one that meets it is sure to do.
        let (fitting, mut missing): (Vec<_>, Vec<_>) =
            seeds.into_iter().partition(|draft| draft.rating.fits);
        missing.retain(|draft| {
            fitting
                .first()
                .is_none_or(|best| draft.rating.cost < best.rating.cost + MENDABLE_COST)
        });
        let refined = [(&fitting, MAX_FITTING), (&missing, MAX_MISSING)].map(|(drafts, most)| {
            let resplit = drafts
                .iter()
                .take(most)
                .map(|draft| draft.clone().resplit(goal, clocking));
            let best = best_first(resplit, 1, by_cost).pop();
            best.map(|draft| draft.reorder(goal, clocking))
        });
        let refined = best_first(refined.into_iter().flatten(), usize::MAX, by_cost);
        let mut drafts = refined.iter().chain(&fitting).take(MAX_FINISHED);
        drafts.find_map(|draft| Candidate::filling_period(draft, goal, clocking))
    }
}
