//! What a table must meet, and what makes one better than another.

use super::{score::Score, split::Split};
use crate::{camera::Shutter, plan::Clocking};

/// The exposure at which tables are compared, in seconds. The error at others is nearly in proportion.
pub const EXPOSURE: f64 = 1.0 / 250.0;

/// The lightest planes come once a period, so a longer one would flicker.
pub const MIN_FULL_DEPTH_HZ: f64 = 60.0;

/// An error of this many codes is as much as rounding a photograph to 8 bits adds.
const HARMLESS_ERROR: f64 = 0.29;

/// With a named shutter, what the error of other exposures still counts for.
const OTHER_EXPOSURES: f64 = 0.08;

/// 1 % of light is worth this many % of error, so no light is given up for next to nothing.
const LIGHT_WORTH: f64 = 0.25;

/// The same for a shorter period, which decides between tables that are otherwise alike.
const RATE_WORTH: f64 = 0.02;

/// The same where slow shifts leave the full-depth rate under its minimum.
const LOW_RATE_WORTH: f64 = 1.0;

/// A bit of depth under the current limit is worth this share of the error.
const BIT_WORTH: f64 = 0.4;

/// A period is a whole number of ticks for each row, so it can be this much short of a named shutter's.
const PERIOD_TOLERANCE: f64 = 0.02;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    /// The least light that the slots have room for.
    pub light: f64,
    /// The light that is displayed, where the table is dimmed.
    pub dimmed_to: Option<f64>,
    /// The most groups that may be lit at once, where they take turns.
    pub groups_at_once: Option<usize>,
    /// The share of its light that the current limit may leave.
    pub limited_to: f64,
    pub min_hz: Option<f64>,
    pub shutter: Option<Shutter>,
}

impl Goal {
    /// Only this much light or more.
    pub fn for_light(light: f64) -> Self {
        Self {
            light,
            dimmed_to: None,
            groups_at_once: None,
            limited_to: 1.0,
            min_hz: None,
            shutter: None,
        }
    }

    /// The longest that a steady plane may be dark, in ticks, with room for the rounding of its slots.
    pub fn max_gap(&self, clocking: &Clocking) -> Option<f64> {
        self.min_hz
            .map(|hz| (0.999 * clocking.hertz(1.0) / hz - 1.5 * clocking.rows as f64).max(1.0))
    }

    /// Lower is better. `variance` is the squared error at [`EXPOSURE`], and `named` that at the named
    /// shutter.
    pub fn cost(&self, variance: f64, named: f64, light: f64, full_depth_hz: f64) -> f64 {
        let variance = match self.shutter {
            Some(_) => named + OTHER_EXPOSURES.powi(2) * variance,
            None => variance,
        };
        let light = self.dimmed_to.unwrap_or(light);
        (variance + HARMLESS_ERROR.powi(2)).ln() / 2.0
            - LIGHT_WORTH * light.ln()
            - RATE_WORTH * full_depth_hz.ln()
            - LOW_RATE_WORTH * (full_depth_hz / MIN_FULL_DEPTH_HZ).ln().min(0.0)
    }

    /// What a table costs besides, if its lowest plane is so near the chip's shortest pulse that the current
    /// limit would leave it dark.
    pub fn cost_of_lost_bits(&self, split: &Split, clocking: &Clocking) -> f64 {
        let lowest = split.pulse_light * split.repeats as f64 * split.planes.shares[0];
        BIT_WORTH
            * (clocking.min_light() / (self.limited_to * lowest))
                .log2()
                .max(0.0)
    }

    /// `period` is what a named shutter needs, in ticks.
    pub fn is_met(&self, score: &Score, period: f64) -> bool {
        (self.dimmed_to.is_some() || score.light >= self.light)
            && self.min_hz.is_none_or(|hz| score.refresh >= hz)
            && (self.shutter.is_none() || score.period >= (1.0 - PERIOD_TOLERANCE) * period)
    }
}
