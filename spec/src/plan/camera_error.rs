//! Camera error, as `docs/figures.md` defines it, worked out from a timeline.

use super::{Clocking, Timeline, train::PulseTrain};
use crate::color::{Curve, unrounded_srgb};
use std::sync::LazyLock;

/// Exposures that are tried in all, over every length, row and group. The result is good to 1 %.
const SAMPLES: usize = 4096;

/// Multiples of this keep apart modulo 1, however many there are, and keep step with no table.
pub const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// The sRGB curve is looked up by the square root of the light, where it is nearly straight.
const STEPS_TO_FULL: usize = 1024;
static CURVE: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let light = |step| (step as f64 / STEPS_TO_FULL as f64).powi(2);
    (0..2 * STEPS_TO_FULL)
        .map(|step| unrounded_srgb(light(step)))
        .collect()
});

fn code_of(light: f64, curve: &[f64]) -> f64 {
    let place = light.max(0.0).sqrt() * STEPS_TO_FULL as f64;
    let step = place as u32;
    match curve.get(step as usize..step as usize + 2) {
        Some(&[below, above]) => below + (above - below) * (place - f64::from(step)),
        _ => unrounded_srgb(light),
    }
}

/// The sum of each subset of eight planes.
fn subset_sums(planes: &[f64]) -> [f64; 256] {
    let mut sums = [0.0; 256];
    for (plane, light) in planes.iter().enumerate() {
        let (without, with) = sums.split_at_mut(1 << plane);
        for (with, without) in with.iter_mut().zip(without) {
            *with = *without + light;
        }
    }
    sums
}

/// `masks` has the planes of each code, and `white` is the share of all time that code 255 is lit.
/// `exposures` are in seconds.
pub fn camera_error(
    timeline: &Timeline,
    clocking: &Clocking,
    masks: &[u16; 256],
    white: f64,
    curve: Curve,
    exposures: &[f64],
) -> f64 {
    let wanted: [f64; 256] = std::array::from_fn(|code| unrounded_srgb(curve.light(code as u8)));
    let trains = clocking.rows * clocking.groups;
    let starts = SAMPLES.div_ceil(trains * exposures.len());
    let (srgb, mut squares, mut sample) = (&CURVE[..], 0.0, 0);
    for train in PulseTrain::all(timeline, clocking) {
        for seconds in exposures {
            let length = seconds * 1e9 / clocking.tick_ns;
            let start = |sample| (sample as f64 * GOLDEN_RATIO).fract() * timeline.period as f64;
            for planes in train.caught((sample..sample + starts).map(start), length) {
                let planes = planes.map(|light| light / (white * length));
                let (low, high) = (subset_sums(&planes[..8]), subset_sums(&planes[8..]));
                for (&mask, wanted) in masks.iter().zip(wanted) {
                    let light = low[usize::from(mask & 0xFF)] + high[usize::from(mask >> 8)];
                    squares += (code_of(light, srgb) - wanted).powi(2);
                }
            }
            sample += starts;
        }
    }
    (squares / (sample * masks.len()) as f64).sqrt()
}
