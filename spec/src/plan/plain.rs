//! Plain bit planes: one scan, with each plane twice as long as the one before.

use super::{
    Clocking,
    draft::{Draft, LONGEST_PULSE},
};

/// The draft whose lightest plane is the chip's shortest pulse.
pub fn draft(clocking: &Clocking, planes: usize) -> Draft {
    let weights =
        Vec::from_iter((0..planes).map(|plane| clocking.min_light() * f64::from(1 << plane)));
    let slots = (0..).zip(&weights).flat_map(|(plane, weight)| {
        std::iter::repeat_n(plane, (weight / LONGEST_PULSE).ceil() as usize)
    });
    Draft {
        scans: vec![slots.collect()],
        weights,
        floor: None,
    }
}
