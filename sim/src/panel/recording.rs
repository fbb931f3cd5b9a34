//! A log of light pulses, for whatever depends on when the light came and not only on its sum.

use std::collections::HashMap;
use std::sync::Arc;

use super::meter::Meter;
use super::pulse::{Pulse, Shape};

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
    patterns: Vec<Arc<[u16]>>,
    ids: HashMap<Arc<[u16]>, PatternId>,
    peak_groups: usize,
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

    pub(super) fn push(&mut self, pulse: Pulse, pattern: &[u16]) {
        let id = match self.pulses.last() {
            Some(&(_, id)) if self.pattern(id) == pattern => id,
            _ => self.intern(pattern),
        };
        self.pulses.push((pulse, id));
    }

    pub(super) fn see_lit(&mut self, lit: u8) {
        self.peak_groups = self.peak_groups.max(lit.count_ones() as usize);
    }

    fn intern(&mut self, pattern: &[u16]) -> PatternId {
        if let Some(&id) = self.ids.get(pattern) {
            return id;
        }
        let id = PatternId(self.patterns.len());
        let pattern = Arc::<[u16]>::from(pattern);
        self.ids.insert(pattern.clone(), id);
        self.patterns.push(pattern);
        id
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Whether an LED hangs on the output with this index in wire order.
    pub fn has_led(&self, index: usize) -> bool {
        self.has_led.get(index) == Some(&true)
    }

    /// Each pulse with the data that it lit, in the order in which they ended on the pins.
    /// An echo is a pulse of its own, on the row that it strayed into.
    pub fn pulses(&self) -> &[(Pulse, PatternId)] {
        &self.pulses
    }

    /// The latched words from position 0, with lane 0 in bit 0. A pulse lights only the lanes of
    /// its own group.
    pub fn pattern(&self, id: PatternId) -> &[u16] {
        self.patterns.get(id.0).map_or(&[], |words| words)
    }

    /// The most OE pins that were asserted together.
    pub fn peak_groups(&self) -> usize {
        self.peak_groups
    }

    /// The light, in ns, that each output gave between two times, in wire order: one exposure
    /// of a camera, or the charge drawn when multiplied by the LED current.
    pub fn light_between(&self, start_ps: u64, end_ps: u64) -> Vec<f64> {
        let mut meter = Meter::new(self.shape);
        for &(pulse, id) in &self.pulses {
            if let Some(part) = pulse.within(start_ps, end_ps) {
                meter.show(self.pattern(id));
                meter.add(&part);
            }
        }
        meter.take()
    }
}
