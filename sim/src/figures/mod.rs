//! The quality of a still picture, measured from the light that the pins caused.

mod camera_error;
mod train;

pub use camera_error::{camera_error, unrounded_code};

use std::collections::HashSet;

use crate::panel::{PatternId, Pulse, Recording, Span};
use train::PulseTrain;

/// Edge times are rounded to whole ps, so equal intervals may differ by this much.
const ROUNDING_PS: u64 = 4;

/// Pulse trains that agree to this resolution, far below a clock, are measured only once.
const TRAIN_RESOLUTION_PS: u64 = 100;

/// How a picture looks to an eye and to a camera. Full light is that of the brightest LED.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Figures {
    /// 1 / the longest dark gap of any LED at 1/8 of full light or more.
    pub refresh_hz: f64,
    /// The same for LEDs at 1/64 of full light or more.
    pub refresh_dim_hz: f64,
    /// (most - least) / (most + least) of the light that a 1/250 s exposure catches from an LED
    /// at 1/8 of full light or more, for the worst of them.
    pub banding: f64,
    /// 1 / the time after which the pins repeat.
    pub full_depth_hz: f64,
    /// The brightest LED's lit time, as a share of its row's time.
    pub light: f64,
    /// Distinct amounts of light among the LEDs; dark is one of them.
    pub levels: usize,
    /// The most OE groups that were on together.
    pub peak_groups: usize,
}

/// Why a recording has no figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum FiguresError {
    #[error("no LED was lit during the recording; show a picture with an LED full on")]
    Dark,
    #[error(
        "the recorded OE pulses do not repeat; record two whole modulation periods of a still \
         picture"
    )]
    NoPeriod,
}

impl Figures {
    /// Measures a recording of one still picture that lasts two periods or more.
    pub fn measure(recording: &Recording) -> Result<Figures, FiguresError> {
        let recorded = Period::of(recording)?;
        let period = recorded.length;
        // A train that only repeats another later has the same figures.
        let (mut trains, mut seen) = (Vec::new(), HashSet::new());
        recorded.each_led(|_, spans| {
            if seen.insert(edge_intervals(spans)) {
                trains.push(PulseTrain::new(spans, period));
            }
        });
        trains.sort_by_key(PulseTrain::light);
        let full = trains.last().filter(|train| train.light() > 0);
        let full = full.ok_or(FiguresError::Dark)?;

        let from = |share: u64| {
            let least = (full.light() - full.error()).div_ceil(share);
            (trains.iter()).filter(move |train| train.light() + train.error() >= least)
        };
        let refresh =
            |share| 1e12 / from(share).map(PulseTrain::longest_gap).max().unwrap_or(0) as f64;
        let steps = trains
            .windows(2)
            .filter(|pair| pair[1].light() - pair[0].light() > pair[0].error() + pair[1].error());
        Ok(Figures {
            refresh_hz: refresh(8),
            refresh_dim_hz: refresh(64),
            banding: from(8).map(PulseTrain::banding).fold(0.0, f64::max),
            full_depth_hz: 1e12 / period as f64,
            light: full.light() as f64 * recording.shape().rows as f64 / period as f64,
            levels: steps.count() + 1,
            peak_groups: recording.peak_groups(),
        })
    }
}

fn start(pulse: &Pulse) -> u64 {
    pulse.spans[0].start
}

/// The length of the shortest run of pulses that the whole log repeats, if it holds two of them.
fn pulses_per_period(log: &[(Pulse, PatternId)]) -> Option<usize> {
    // A pulse is compared together with the wait for the next one, so the last is left out.
    let wait = |i: usize| start(&log[i + 1].0) as i64 - start(&log[i].0) as i64;
    let same = |i: usize, j: usize| {
        let ((a, a_data), (b, b_data)) = (log[i], log[j]);
        (a.group, a.row, a_data) == (b.group, b.row, b_data)
            && (0..2).all(|k| a.spans[k].width().abs_diff(b.spans[k].width()) <= ROUNDING_PS)
            && wait(i).abs_diff(wait(j)) <= ROUNDING_PS
    };
    // As in Knuth-Morris-Pratt: border[i] is the longest proper prefix that also ends at i.
    let mut border = vec![0; log.len().checked_sub(1)?];
    for i in 1..border.len() {
        let mut matched = border[i - 1];
        while matched > 0 && !same(i, matched) {
            matched = border[matched - 1];
        }
        border[i] = matched + usize::from(same(i, matched));
    }
    let count = border.len() - border.last()?;
    (2 * count <= log.len()).then_some(count)
}

/// The first period of a recording.
struct Period<'a> {
    recording: &'a Recording,
    pulses: &'a [(Pulse, PatternId)],
    /// In ps.
    length: u64,
}

impl<'a> Period<'a> {
    fn of(recording: &'a Recording) -> Result<Self, FiguresError> {
        let pulses = recording.pulses();
        if pulses.is_empty() {
            return Err(FiguresError::Dark);
        }
        let count = pulses_per_period(pulses).ok_or(FiguresError::NoPeriod)?;
        match start(&pulses[count].0).saturating_sub(start(&pulses[0].0)) {
            0 => Err(FiguresError::NoPeriod),
            length => Ok(Self {
                recording,
                pulses: &pulses[..count],
                length,
            }),
        }
    }

    /// Calls `visit` with each LED's index in wire order, and its light.
    fn each_led(&self, mut visit: impl FnMut(usize, &[Span])) {
        let mut spans = Vec::new();
        self.recording.each_led(self.pulses, |output, pulses| {
            spans.clear();
            spans.extend(pulses.lit());
            visit(output, &spans);
        });
    }
}

/// The time from each edge to the next, which a shift in time leaves alone.
fn edge_intervals(spans: &[Span]) -> Vec<u64> {
    let mut previous = spans.first().map_or(0, |span| span.start);
    let edges = spans.iter().flat_map(|span| [span.start, span.end]);
    edges
        .map(|edge| edge.saturating_sub(std::mem::replace(&mut previous, edge)))
        .map(|ps| (ps + TRAIN_RESOLUTION_PS / 2) / TRAIN_RESOLUTION_PS)
        .collect()
}
