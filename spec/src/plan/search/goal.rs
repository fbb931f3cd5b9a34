//! What makes one schedule better than another.

use super::Score;

/// A camera needs this refresh, and it is worth light down to [`MIN_LIGHT`]. These figures are a
/// little above the round ones that they stand for.
const CAMERA_HZ: f64 = 1930.0;
const MIN_LIGHT: f64 = 0.805;
const DEFAULT_BANDING: f64 = 0.245;

/// More refresh is taken only where it is nearly free.
const FREE_LIGHT: f64 = 0.96;
const FREE_FULL_DEPTH_HZ: f64 = 121.0;
const FREE_BANDING: f64 = 0.095;

/// Whoever asks for this refresh wants less banding too.
const HIGH_REFRESH_HZ: f64 = 3840.0;
const HIGH_REFRESH_BANDING: f64 = 0.195;

/// No camera gains from more.
const MAX_USEFUL_HZ: f64 = 20_000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Goal {
    /// The default trade between refresh and light.
    Balance,
    /// The most light at this refresh or more.
    Light { min_hz: f64 },
    /// The most refresh at this light or more.
    Refresh { min_light: f64 },
    /// This light exactly, by dimming: with the most depth, and then the most refresh.
    Dimmed {
        light: f64,
        min_hz: f64,
        banding: f64,
    },
}

fn is_free(score: &Score) -> bool {
    score.refresh >= CAMERA_HZ
        && score.light >= FREE_LIGHT
        && score.full_depth >= FREE_FULL_DEPTH_HZ
}

impl Goal {
    /// The banding that is good enough for a schedule with this score.
    pub fn banding(self, score: &Score) -> f64 {
        match self {
            Self::Balance if is_free(score) => FREE_BANDING,
            Self::Light { min_hz } if min_hz >= HIGH_REFRESH_HZ => HIGH_REFRESH_BANDING,
            Self::Dimmed { banding, .. } => banding,
            _ => DEFAULT_BANDING,
        }
    }

    /// Higher is better. It never rises with banding, and is `None` where the goal is missed.
    pub fn merit(self, score: &Score) -> Option<f64> {
        let speed = score.refresh.min(MAX_USEFUL_HZ).ln();
        let excess = (score.banding - self.banding(score)).max(0.0);
        match self {
            Self::Balance if is_free(score) => Some(1.0 + speed + score.light - 20.0 * excess),
            Self::Balance => {
                let shortfall = (MIN_LIGHT / score.light).ln().max(0.0);
                let fast_enough = f64::from(score.refresh >= CAMERA_HZ && shortfall == 0.0) / 2.0;
                Some(
                    speed.min(CAMERA_HZ.ln()) + fast_enough + score.light
                        - 4.0 * shortfall
                        - 5.0 * excess,
                )
            }
            Self::Light { min_hz } => {
                (score.refresh >= min_hz).then(|| score.light.ln() - 20.0 * excess)
            }
            Self::Refresh { min_light } => {
                (score.light >= min_light).then(|| score.refresh.ln() + score.light / 100.0)
            }
            Self::Dimmed { light, min_hz, .. } => {
                let shortfall = (0.995 * light / score.light).ln().max(0.0);
                (score.refresh >= min_hz)
                    .then(|| score.depth as f64 + speed / 2.0 - 100.0 * shortfall - 10.0 * excess)
            }
        }
    }
}
