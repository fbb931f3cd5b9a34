//! Plain bit planes: one scan, with each plane twice as long as the one before.

use super::{Clocking, Schedule, Slot};
use crate::protocol::MAX_TICKS;

/// The schedule whose lightest plane is the chip's shortest pulse.
pub fn schedule(clocking: &Clocking, planes: usize) -> Schedule {
    let unit = f64::from(clocking.min_lit) - clocking.shrink;
    let mut slots = Vec::new();
    for plane in 0..planes {
        let weight = unit * f64::from(1 << plane);
        let pieces = (weight / f64::from(MAX_TICKS - clocking.min_lit)).ceil();
        let slot = Slot {
            plane: plane as u8,
            lit: (weight / pieces + clocking.shrink).round() as u32,
            gap: clocking.min_gap,
            groups: clocking.all_groups(),
            turns: 1,
            quiet: false,
        };
        slots.extend(std::iter::repeat_n(slot, pieces as usize));
    }
    slots
        .last_mut()
        .into_iter()
        .for_each(|last| last.gap = clocking.row_gap);
    Schedule { scans: vec![slots] }
}
