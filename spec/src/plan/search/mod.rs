//! The search for a slot table.
//!
//! Every shape gets a quick guess. The best guesses become real schedules and are scored, and the
//! best of those are polished, for as long as one of them could still win.

mod goal;
mod polish;
mod shape;
mod trial;

pub use goal::Goal;

use super::{
    Clocking,
    draft::{Dimming, Draft, NEAR_SHORTEST},
};
use shape::{Shape, Weights};
use trial::Trial;

/// The lightest planes come once a period, so a longer one would flicker.
const LEAST_FULL_DEPTH_HZ: f64 = 60.0;

/// How many shapes of each set of weights, and in all, become schedules; and how many are polished.
const TRIED_EACH: usize = 6;
const TRIED: usize = 72;
const POLISHED: usize = 8;
/// The work for the first of them, in slots looked at. Later ones get less.
const EFFORT: usize = 1_200_000;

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
pub struct Found {
    pub draft: Draft,
    pub dimming: Dimming,
    pub score: Score,
    shape: Shape,
}

pub struct Search<'a> {
    clocking: &'a Clocking,
    /// Every shape that repeats often enough, with its guess.
    shapes: Vec<Vec<(Shape, Score)>>,
    least_full_depth: f64,
}

impl<'a> Search<'a> {
    /// Gives up bits of `depth` where the chip's shortest pulse would make the period too long.
    pub fn new(clocking: &'a Clocking, depth: usize, cells: usize) -> Self {
        // Where the shifts alone take longer than that, there is no use in hurrying.
        let shifts = (clocking.rows * depth) as f64 * f64::from(clocking.shift_slot());
        let least_full_depth = LEAST_FULL_DEPTH_HZ.min(clocking.hertz(2.0 * shifts));
        let shapes_at = |depth: usize| {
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
                    clocking.hertz(weights.total() * clocking.rows as f64) >= least_full_depth
                })
            });
            let shapes = weights.map(|weights| {
                let mut shapes = weights.shapes(clocking);
                shapes.retain(|(_, guess)| guess.full_depth >= least_full_depth);
                shapes
            });
            Vec::from_iter(shapes.filter(|shapes| !shapes.is_empty()))
        };
        Self {
            clocking,
            shapes: (1..=depth)
                .rev()
                .map(shapes_at)
                .find(|shapes| !shapes.is_empty())
                .unwrap_or_default(),
            least_full_depth,
        }
    }

    /// What a guess becomes when the shape is dimmed as `goal` needs.
    fn dim_guess(
        &self,
        goal: Goal,
        together: Option<usize>,
        shape: &Shape,
        mut guess: Score,
    ) -> Score {
        if let Goal::Dimmed { light, .. } = goal {
            // Turns must leave room for their gaps.
            let room = together.filter(|&some| some < self.clocking.groups);
            let most = room.map_or(1.0, |some| 0.97 * some as f64 / self.clocking.groups as f64);
            let share = (light / guess.light).min(most);
            let short = self.clocking.min_light() * NEAR_SHORTEST / (share * shape.weights.unit);
            guess.depth = guess
                .depth
                .saturating_sub(short.log2().ceil().max(0.0) as usize);
            guess.light *= share;
            let piece = share * shape.weights.total() / 8.0 / shape.scans as f64;
            guess.refresh *= (piece / self.clocking.min_light()).min(1.0).powi(4);
        }
        guess
    }

    /// A shape as a real schedule, with its loose pieces in this order.
    fn realize(&self, goal: Goal, together: Option<usize>, shape: Shape, order: &[u8]) -> Found {
        let (draft, clocking) = (shape.draft(order), self.clocking);
        let score =
            |dimming| Trial::new(&draft, clocking, dimming).score(&draft, clocking, dimming);
        let mut dimming = Dimming {
            together,
            ..Dimming::NONE
        };
        if let Goal::Dimmed { light, .. } = goal {
            dimming.share = (light / score(Dimming::NONE).light).min(1.0);
        }
        Found {
            score: score(dimming),
            draft,
            dimming,
            shape,
        }
    }

    /// The best schedule for `goal` that lights at most `together` groups at once, if any meets it.
    /// The shape of `also` is tried whatever its guess.
    pub fn best(&self, goal: Goal, together: Option<usize>, also: Option<&Found>) -> Option<Found> {
        fn best_first<T>(
            items: impl Iterator<Item = (Option<f64>, T)>,
            most: usize,
        ) -> Vec<(f64, T)> {
            let mut items = Vec::from_iter(items.filter_map(|(merit, item)| Some((merit?, item))));
            items.sort_by(|a, b| b.0.total_cmp(&a.0));
            items.truncate(most);
            items
        }
        let guessed = self.shapes.iter().flat_map(|shapes| {
            let merit = |shape, guess| goal.merit(&self.dim_guess(goal, together, shape, guess));
            best_first(
                shapes
                    .iter()
                    .map(|(shape, guess)| (merit(shape, *guess), *shape)),
                TRIED_EACH,
            )
        });
        let shapes = best_first(guessed.map(|(merit, shape)| (Some(merit), shape)), TRIED);
        let shapes = shapes
            .into_iter()
            .map(|(_, shape)| shape)
            .chain(also.map(|found| found.shape));
        let tried =
            shapes.map(|shape| self.realize(goal, together, shape, &polish::even_order(&shape)));
        let tried = tried.filter(|found| {
            found.score.full_depth >= self.least_full_depth
                || also.is_some_and(|also| also.shape == found.shape)
        });
        let tried = best_first(tried.map(|found| (goal.merit(&found.score), found)), TRIED);

        // Shapes with the same weights band alike, so the best of each is enough.
        let (mut best, mut seen) = (None::<(f64, Found)>, Vec::new());
        for (
            hope,
            Found {
                shape,
                dimming,
                score,
                ..
            },
        ) in tried
        {
            if seen.len() == POLISHED || best.as_ref().is_some_and(|(merit, _)| *merit >= hope) {
                break;
            }
            if seen.contains(&shape.weights) {
                continue;
            }
            seen.push(shape.weights);
            let (order, banding) = polish::polish(
                &shape,
                self.clocking,
                dimming,
                goal.banding(&score),
                EFFORT / seen.len(),
            );
            let mut found = self.realize(goal, together, shape, &order);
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
