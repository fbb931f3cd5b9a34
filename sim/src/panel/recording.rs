//! A log of light pulses, for whatever depends on when the light came and not only on its sum.

use std::collections::HashMap;
use std::sync::Arc;

use chainlight_spec::layout::MAX_GROUPS;

use super::pulse::{Pulse, Shape, Span, parity};

/// Names what the latches held. Within one recording, equal data has an equal id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PatternId(usize);

/// The pulses that ended while a panel was recording. It takes 48 bytes a pulse, and keeps each
/// distinct latched pattern once. It knows when outputs were on, but not their gain or faults.
#[derive(Debug, Clone)]
pub struct Recording {
    shape: Shape,
    has_led: Vec<bool>,
    pulses: Vec<(Pulse, PatternId)>,
    patterns: Vec<Arc<[u32]>>,
    ids: HashMap<Arc<[u32]>, PatternId>,
    peak_groups: usize,
}

/// The pulses of one output's row and group, in order, with the data that each lit.
pub(crate) struct OutputPulses<'a> {
    pulses: &'a [([Span; 2], &'a [u32])],
    position: usize,
    lane: usize,
}

impl OutputPulses<'_> {
    /// When the output gave light.
    pub fn lit(&self) -> impl Iterator<Item = Span> {
        (self.pulses.iter())
            .filter(|(_, words)| words[self.position] >> self.lane & 1 == 1)
            .map(|(spans, _)| spans[parity(self.position)])
            .filter(|span| span.width() > 0)
    }

    /// Its light within `window`, in ps.
    fn light_in(&self, window: Span) -> u64 {
        let span = |pulse: &([Span; 2], _)| pulse.0[parity(self.position)];
        let first = self
            .pulses
            .partition_point(|pulse| span(pulse).end <= window.start);
        let count = self.pulses[first..].partition_point(|pulse| span(pulse).start < window.end);
        let near = Self {
            pulses: &self.pulses[first..][..count],
            ..*self
        };
        near.lit()
            .map(|span| span.within(window.start, window.end).width())
            .sum()
    }
}

impl Recording {
    pub(super) fn new(shape: Shape, has_led: Vec<bool>) -> Self {
        Self {
            shape,
            has_led,
            pulses: Vec::new(),
            patterns: Vec::new(),
            ids: HashMap::new(),
            peak_groups: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.shape, std::mem::take(&mut self.has_led));
    }

    pub(super) fn push(&mut self, pulse: Pulse, pattern: &[u32]) {
        let id = match self.pulses.last() {
            Some(&(_, id)) if self.words(id) == pattern => id,
            _ => self.intern(pattern),
        };
        self.pulses.push((pulse, id));
    }

    /// Drops the pulses that ended before `time_ps`, and the patterns that only they lit.
    pub(super) fn forget_before(&mut self, time_ps: u64) {
        let (pulses, patterns) = (
            std::mem::take(&mut self.pulses),
            std::mem::take(&mut self.patterns),
        );
        self.ids.clear();
        for (pulse, id) in pulses {
            if pulse.within(time_ps, u64::MAX).is_some() {
                self.push(pulse, &patterns[id.0]);
            }
        }
    }

    pub(super) fn see_lit(&mut self, lit: u8) {
        self.peak_groups = self.peak_groups.max(lit.count_ones() as usize);
    }

    fn intern(&mut self, pattern: &[u32]) -> PatternId {
        if let Some(&id) = self.ids.get(pattern) {
            return id;
        }
        let id = PatternId(self.patterns.len());
        let pattern = Arc::<[u32]>::from(pattern);
        self.ids.insert(pattern.clone(), id);
        self.patterns.push(pattern);
        id
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Each pulse with the data that it lit, in the order in which they ended on the pins.
    /// An echo is a pulse of its own, on the row that it strayed into.
    pub fn pulses(&self) -> &[(Pulse, PatternId)] {
        &self.pulses
    }

    /// The latched words from position 0, with lane 0 in bit 0. A pulse lights only the lanes of
    /// its own group.
    pub fn words(&self, id: PatternId) -> &[u32] {
        &self.patterns[id.0]
    }

    /// The most OE pins that were asserted together.
    pub fn peak_groups(&self) -> usize {
        self.peak_groups
    }

    /// Calls `visit` with each LED's index in wire order, and its share of `pulses`.
    pub(crate) fn each_led(
        &self,
        pulses: &[(Pulse, PatternId)],
        mut visit: impl FnMut(usize, OutputPulses),
    ) {
        let shape = self.shape;
        let mut by_row = vec![<[Vec<_>; MAX_GROUPS]>::default(); shape.rows];
        for &(pulse, id) in pulses {
            by_row[usize::from(pulse.row)][usize::from(pulse.group)]
                .push((pulse.spans, self.words(id)));
        }
        for output in (0..self.has_led.len()).filter(|&output| self.has_led[output]) {
            let (column, lane) = (output / shape.lanes, output % shape.lanes);
            let pulses = OutputPulses {
                pulses: &by_row[column / shape.positions][shape.group_of(lane)],
                position: column % shape.positions,
                lane,
            };
            visit(output, pulses);
        }
    }

    /// The light, in ns, that each LED gave in its own `window`, in wire order.
    pub(super) fn light_in(&self, window: impl Fn(usize) -> Option<Span>) -> Vec<f64> {
        let mut light = vec![0.0; self.has_led.len()];
        self.each_led(&self.pulses, |output, pulses| {
            light[output] = window(output).map_or(0, |window| pulses.light_in(window)) as f64 / 1e3;
        });
        light
    }

    /// The light, in ns, that each LED gave between two times in ps, in wire order: one exposure
    /// of a camera, or the charge drawn when multiplied by the LED current.
    pub fn light_between(&self, start: u64, end: u64) -> Vec<f64> {
        self.light_in(|_| Some(Span { start, end }))
    }
}
