//! Camera error, measured from the light that the pins caused. It shares no code with the planner's forecast.

use std::collections::{BTreeMap, HashSet};

use super::{FiguresError, Period, train::PulseTrain};
use crate::panel::Recording;

/// Starts of each exposure for one code, over all its rows and groups.
const STARTS: usize = 4000;

/// The sRGB code of a share of full light, unrounded, with the curve continued above 255.
pub fn unrounded_code(light: f64) -> f64 {
    255.0
        * match light {
            ..=0.003_130_8 => 12.92 * light,
            _ => 1.055 * light.powf(1.0 / 2.4) - 0.055,
        }
}

/// The RMS error, in sRGB codes, of exposures of a still picture that was recorded for two periods or more.
///
/// `codes` has each output's code, in wire order. Every code in the picture counts the same, and within it
/// every row and group, every one of `exposures` (in seconds) and evenly spaced starts. Full light is that
/// of the brightest LED.
pub fn camera_error(
    recording: &Recording,
    codes: &[u8],
    exposures: &[f64],
) -> Result<f64, FiguresError> {
    let period = Period::of(recording)?;
    let shape = recording.shape();
    let mut by_code = BTreeMap::<u8, Vec<PulseTrain>>::new();
    let mut seen = HashSet::new();
    period.each_led(|output, spans| {
        let (row, lane) = (output / shape.lanes / shape.positions, output % shape.lanes);
        if seen.insert((codes[output], row, shape.group_of(lane))) {
            let trains = by_code.entry(codes[output]).or_default();
            trains.push(PulseTrain::new(spans, period.length));
        }
    });

    let full = by_code.values().flatten().map(PulseTrain::light).max();
    let full = full.filter(|&light| light > 0).ok_or(FiguresError::Dark)?;
    let duty = full as f64 / period.length as f64;
    let mean_square = |(&code, trains): (&u8, &Vec<PulseTrain>)| {
        let starts = (STARTS / exposures.len()).div_ceil(trains.len());
        let runs = trains.len() * exposures.len();
        let mut squares = 0.0;
        for run in 0..runs {
            let train = &trains[run / exposures.len()];
            let length = (exposures[run % exposures.len()] * 1e12).round();
            // Each run starts at another phase, so that together they keep step with no pulse train.
            let phase =
                ((run + usize::from(code) * runs) as f64 * std::f64::consts::SQRT_2).fract();
            for start in 0..starts {
                let open = (period.length as f64 * (start as f64 + phase) / starts as f64) as u64;
                let caught = train.light_until(open + length as u64) - train.light_until(open);
                squares +=
                    (unrounded_code(caught as f64 / (duty * length)) - f64::from(code)).powi(2);
            }
        }
        squares / (runs * starts) as f64
    };
    let sum: f64 = by_code.iter().map(mean_square).sum();
    Ok((sum / by_code.len() as f64).sqrt())
}
