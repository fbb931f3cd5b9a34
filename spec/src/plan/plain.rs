//! Plain bit planes: one scan, with each plane twice as long as the one before.

use super::{
    Clocking,
    sequence::{MAX_PULSE_TICKS, SlotSequence},
};

/// The sequence whose lightest plane is the chip's shortest pulse.
pub fn sequence(clocking: &Clocking, planes: usize) -> SlotSequence {
    let weights: Vec<_> = (0..planes)
        .map(|plane| clocking.min_light() * f64::from(1 << plane))
        .collect();
    let slots = (0..).zip(&weights).flat_map(|(plane, weight)| {
        std::iter::repeat_n(plane, (weight / MAX_PULSE_TICKS).ceil() as usize)
    });
    SlotSequence {
        scans: vec![slots.collect()],
        weights,
        floor: None,
        repeats: 1,
        fixed_period: None,
    }
}
