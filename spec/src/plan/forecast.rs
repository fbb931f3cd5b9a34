//! What the pins will show of a ramp of all 256 codes, worked out from any schedule.

use super::{Plan, Timeline};

/// Sums of light that differ by less than this many ticks are equal.
const SAME_LIGHT: f64 = 1e-6;

/// A plan's figures. Full light is that of the brightest code.
pub struct Forecast<'a> {
    plan: &'a Plan,
    timeline: Timeline,
    /// Each plane's light in one period, in ticks.
    weights: Vec<f64>,
}

/// One plane's light on one row of one group, in ticks from the start of the period.
struct Flash {
    plane: u8,
    start: f64,
    end: f64,
}

impl<'a> Forecast<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            timeline: plan.schedule.timeline(&plan.clocking),
            weights: plan.schedule.weights(plan.planes, &plan.clocking),
        }
    }

    /// 1 / the time after which the pins repeat.
    pub fn full_depth_hz(&self) -> f64 {
        self.plan.clocking.hertz(self.timeline.period as f64)
    }

    /// The lit time of an LED with the planes of `mask`, as a share of all time.
    pub fn duty(&self, mask: u16) -> f64 {
        self.ticks(mask) / self.timeline.period as f64
    }

    /// The brightest LED's lit time, as a share of its row's time.
    pub fn light(&self) -> f64 {
        self.full() * self.plan.clocking.rows as f64 / self.timeline.period as f64
    }

    /// Distinct amounts of light among the codes of the colour with the fewest; dark is one.
    pub fn levels(&self) -> usize {
        let distinct = |table: &[u16; 256]| {
            let mut lights = table.map(|mask| self.ticks(mask)).to_vec();
            lights.sort_by(f64::total_cmp);
            lights.dedup_by(|a, b| (*a - *b).abs() < SAME_LIGHT);
            lights.len()
        };
        self.plan.colors.iter().map(distinct).min().unwrap_or(1)
    }

    /// 1 / the longest dark gap of any LED at `share` of full light or more; `None` if all is dark.
    pub fn refresh_hz(&self, share: f64) -> Option<f64> {
        let least = (share * self.full() - SAME_LIGHT).max(SAME_LIGHT);
        let mut masks = self.plan.colors.concat();
        masks.sort_unstable();
        masks.dedup();
        masks.retain(|&mask| self.ticks(mask) >= least);
        let trains = self.trains();
        let gaps = (trains.iter()).flat_map(|train| {
            masks
                .iter()
                .filter_map(|&mask| self.longest_gap(train, mask))
        });
        gaps.reduce(f64::max)
            .map(|gap| self.plan.clocking.hertz(gap))
    }

    fn ticks(&self, mask: u16) -> f64 {
        let planes = self.weights.iter().enumerate();
        planes.fold(0.0, |sum, (plane, weight)| {
            sum + weight * f64::from(mask >> plane & 1)
        })
    }

    fn full(&self) -> f64 {
        let masks = self.plan.colors.iter().flatten();
        masks.map(|&mask| self.ticks(mask)).fold(0.0, f64::max)
    }

    /// The flashes of each row of each group. A group's delay moves all its flashes alike.
    fn trains(&self) -> Vec<Vec<Flash>> {
        let clocking = &self.plan.clocking;
        let groups = clocking.groups;
        let mut trains = Vec::new();
        trains.resize_with(clocking.rows * groups, Vec::new);
        for visit in &self.timeline.visits {
            let slot = visit.slot;
            for turn in 0..slot.turns {
                let start = (visit.light + u64::from(turn) * u64::from(slot.lit + slot.gap)) as f64;
                for group in (0..groups).filter(|group| slot.groups >> group & 1 == 1) {
                    trains[visit.row * groups + (group + usize::from(turn)) % groups].push(Flash {
                        plane: slot.plane,
                        start: start + clocking.shrink,
                        end: start + f64::from(slot.lit),
                    });
                }
            }
        }
        trains
    }

    fn longest_gap(&self, train: &[Flash], mask: u16) -> Option<f64> {
        let lit = || train.iter().filter(|flash| mask >> flash.plane & 1 == 1);
        let mut dark_since = lit().next_back()?.end - self.timeline.period as f64;
        let gaps = lit().map(|flash| flash.start - std::mem::replace(&mut dark_since, flash.end));
        gaps.reduce(f64::max)
    }
}
