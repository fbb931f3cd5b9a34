//! A table in whole ticks, with its exact figures.

use super::{
    draft::Draft,
    goal::{Goal, MIN_FULL_DEPTH_HZ},
    score::Score,
    split::Split,
};
use crate::{
    camera::Shutter,
    color::{Curve, srgb_to_light},
    plan::{
        Clocking,
        bisect::highest,
        camera_error::camera_error,
        sequence::{Dimming, SlotSequence},
    },
};

#[derive(Debug, Clone)]
pub struct Candidate<'a> {
    pub sequence: SlotSequence,
    pub dimming: Dimming,
    pub score: Score,
    pub(super) split: Split<'a>,
}

impl<'a> Candidate<'a> {
    /// `draft` as it is, dimmed as `goal` says.
    pub(super) fn new(draft: Draft<'a>, goal: &Goal, clocking: &Clocking) -> Self {
        let sequence = draft.split.sequence(&draft.order);
        let light = || Score::new(&sequence, clocking, Dimming::NONE).light;
        let dimming = Dimming {
            share: (goal.dimmed_to).map_or(1.0, |wanted| (wanted / light()).min(1.0)),
            groups_at_once: goal.groups_at_once,
        };
        Self {
            score: Score::new(&sequence, clocking, dimming),
            dimming,
            sequence,
            split: draft.split,
        }
    }

    /// `draft` with its slots made as long as its period allows, if that meets `goal`.
    pub(super) fn filling_period(
        draft: &Draft<'a>,
        goal: &Goal,
        clocking: &Clocking,
    ) -> Option<Self> {
        let (rows, planned) = (clocking.rows as f64, draft.split.light);
        let mut period = draft.repeat * draft.split.repeats as f64;
        // A full-depth rate of exactly the minimum could be measured as just under it.
        if (period - clocking.hertz(1.0) / MIN_FULL_DEPTH_HZ).abs() < 0.5 {
            period -= 0.5;
        }
        let split = |light: f64| Split {
            light,
            ..draft.split.clone()
        };
        let dimming = |light: f64, period: f64| Dimming {
            share: (goal.dimmed_to).map_or(1.0, |wanted| wanted * period / rows / light),
            groups_at_once: goal.groups_at_once,
        };
        let ticks = |light: f64| {
            let sequence = split(light).sequence(&draft.order);
            let schedule = sequence.schedule(clocking, dimming(light, period));
            schedule.period(clocking) as f64
        };
        let candidate = |light: f64| {
            let (split, dimming) = (split(light), dimming(light, ticks(light)));
            let mut sequence = split.sequence(&draft.order);
            sequence.fixed_period = goal.shutter.map(|_| period);
            Self {
                score: Score::new(&sequence, clocking, dimming),
                sequence,
                dimming,
                split,
            }
        };
        let is_good = |Self { score, dimming, .. }: &Self| {
            let fits = score.period <= period && dimming.share <= 1.0;
            fits && score.depth == draft.split.planes.depth && goal.is_met(score, period)
        };
        let most = draft.split.max_light().min(draft.repeat / rows);
        let most = highest(planned / 2.0, most, 18, |light| ticks(light) <= period);
        // Longer slots can make a gap too long for the refresh rate.
        let lights = [most]
            .into_iter()
            .chain((planned < most).then_some(planned));
        lights.map(candidate).find(is_good)
    }

    /// Whether the planes that are not lit in every repeat cause more than a code of error.
    pub fn leaves_out_much(&self) -> bool {
        self.split.shared.variance > 1.0
    }

    /// At this one exposure, in codes.
    pub fn camera_error(&self, shutter: Shutter, clocking: &Clocking) -> f64 {
        let schedule = self.sequence.schedule(clocking, self.dimming);
        let levels = self.sequence.levels(&schedule, clocking, self.dimming);
        let (timeline, masks) = (schedule.timeline(clocking), levels.table(srgb_to_light));
        let (white, exposures) = (self.score.light / clocking.rows as f64, [shutter.seconds()]);
        camera_error(&timeline, clocking, &masks, white, Curve::Srgb, &exposures)
    }
}
