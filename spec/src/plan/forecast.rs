//! What the pins will show of a ramp of all 256 codes, worked out from any schedule.

use super::{Plan, Timeline, camera_error::camera_error, train::PulseTrain};
use crate::color::Curve;

/// Sums of light that differ by less than this many ticks are equal.
const LIGHT_TOLERANCE: f64 = 1e-6;

/// A plan's figures. Full light is that of the brightest code.
pub struct Forecast<'a> {
    plan: &'a Plan,
    timeline: Timeline,
    /// Each plane's light in one period, in ticks.
    weights: Vec<f64>,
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
            lights.dedup_by(|a, b| (*a - *b).abs() < LIGHT_TOLERANCE);
            lights.len()
        };
        self.plan.colors.iter().map(distinct).min().unwrap_or(1)
    }

    /// The lit time of an LED with every plane on, as a share of its row's time.
    pub fn full_on(&self) -> f64 {
        self.duty(u16::MAX) * self.plan.clocking.rows as f64
    }

    /// 1 / the longest dark gap of any LED at `share` of full light or more; `None` if all is dark.
    pub fn refresh_hz(&self, share: f64) -> Option<f64> {
        let gap = self.worst(share, PulseTrain::longest_gap)?;
        Some(self.plan.clocking.hertz(gap))
    }

    /// The worst banding in an exposure of 1/250 s, of the LEDs at 1/8 of full light or more.
    pub fn banding(&self) -> Option<f64> {
        self.worst(1.0 / 8.0, |train, mask| Some(train.banding(mask)))
    }

    /// The camera error in codes, over exposures of these lengths in seconds, of the colour that has the
    /// most. `curve` is the display's. `None` if all is dark.
    pub fn camera_error(&self, curve: Curve, exposures: &[f64]) -> Option<f64> {
        let colors = &self.plan.colors;
        let distinct = (0..colors.len()).filter(|&color| !colors[..color].contains(&colors[color]));
        let error = |color: usize| {
            let (masks, clocking) = (&colors[color], &self.plan.clocking);
            let white = self.duty(masks[255]);
            (white > 0.0)
                .then(|| camera_error(&self.timeline, clocking, masks, white, curve, exposures))
        };
        distinct.filter_map(error).reduce(f64::max)
    }

    /// The most groups that are lit at once.
    pub fn peak_groups(&self) -> usize {
        let slots = self.plan.schedule.slots();
        slots
            .map(|slot| slot.groups.count_ones() as usize)
            .max()
            .unwrap_or(0)
    }

    fn worst(&self, share: f64, figure: impl Fn(&PulseTrain, u16) -> Option<f64>) -> Option<f64> {
        let least = (share * self.full() - LIGHT_TOLERANCE).max(LIGHT_TOLERANCE);
        let mut masks = self.plan.colors.concat();
        masks.sort_unstable();
        masks.dedup();
        masks.retain(|&mask| self.ticks(mask) >= least);
        let trains = PulseTrain::all(&self.timeline, &self.plan.clocking);
        let worst = |train: PulseTrain| {
            masks
                .iter()
                .filter_map(|&mask| figure(&train, mask))
                .reduce(f64::max)
        };
        trains.filter_map(worst).reduce(f64::max)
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
}
