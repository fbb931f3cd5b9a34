//! The light of one LED over a period.

use crate::panel::Span;

/// The camera exposure for banding: 1/250 s.
const EXPOSURE_PS: u64 = 4_000_000_000;

/// One LED's light, which repeats for ever.
pub struct PulseTrain {
    period: u64,
    /// One period, in order, with the first pulse at time 0.
    spans: Vec<Span>,
    /// The light before each span, and at the end that of the whole period.
    before: Vec<u64>,
}

impl PulseTrain {
    pub fn new(spans: &[Span], period: u64) -> Self {
        let origin = spans.first().map_or(0, |span| span.start);
        let shift = |span: &Span| Span {
            start: span.start.saturating_sub(origin),
            end: span.end.saturating_sub(origin),
        };
        let mut before = vec![0];
        for (i, span) in spans.iter().enumerate() {
            before.push(before[i] + span.width());
        }
        Self {
            period,
            spans: spans.iter().map(shift).collect(),
            before,
        }
    }

    pub fn light(&self) -> u64 {
        self.before[self.spans.len()]
    }

    /// How far rounding can have moved [`PulseTrain::light`]: 1 ps for each pulse.
    pub fn error(&self) -> u64 {
        self.spans.len() as u64
    }

    pub fn longest_gap(&self) -> u64 {
        let next_starts = self.spans.iter().skip(1).map(|span| span.start);
        (self.spans.iter().zip(next_starts.chain([self.period])))
            .map(|(span, next)| next.saturating_sub(span.end))
            .max()
            .unwrap_or(self.period)
    }

    /// The light from time 0 to `time`.
    pub fn light_until(&self, time: u64) -> u64 {
        let phase = time % self.period;
        let ended = self.spans.partition_point(|span| span.end <= phase);
        let part = (self.spans.get(ended)).map_or(0, |span| span.within(0, phase).width());
        time / self.period * self.light() + self.before[ended] + part
    }

    /// An exposure catches most if it opens as some pulse starts, and least as one ends.
    pub fn banding(&self) -> f64 {
        let caught = |open| (self.light_until(open + EXPOSURE_PS) - self.light_until(open)) as f64;
        let spans = self.spans.iter();
        let most = spans.clone().map(|s| caught(s.start)).fold(0.0, f64::max);
        let least = spans.map(|s| caught(s.end)).fold(most, f64::min);
        (most - least) / (most + least).max(1.0)
    }
}
