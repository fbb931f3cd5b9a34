//! The planes' shares of full light, and how much a camera's error depends on each.

use crate::{
    color::{srgb_to_light, unrounded_srgb},
    plan::{Levels, MAX_PLANES, PerPlane},
};
use std::ops::Range;

/// Refresh counts LEDs from 1/8 of full light up, which have one of the top three binary planes.
const TOP_PLANES: usize = 3;

/// A set of planes, lightest first but for the floor.
#[derive(Debug)]
pub struct Planes {
    pub depth: usize,
    /// The top three binary planes give way to planes of 1/8, 2/8 and 3/8, and this one of 1/8, which
    /// is on for every level from there up.
    pub floor: Option<usize>,
    /// Each plane's share of full light.
    pub shares: Vec<f64>,
    /// For each pair of planes, the square of the sRGB curve's slope at the codes that use both, as a
    /// mean over all codes. It turns the covariance of their light into a squared error in codes.
    pub sensitivity: PerPlane<PerPlane<f64>>,
}

impl Planes {
    /// The binary planes, and those with a floor if `cells` for each position leave room for one.
    pub fn all(depth: usize, cells: usize) -> Vec<Self> {
        let has_room = depth > TOP_PLANES && depth < cells;
        let floors = [None].into_iter().chain(has_room.then_some(Some(depth)));
        floors.map(|floor| Self::new(depth, floor)).collect()
    }

    fn new(depth: usize, floor: Option<usize>) -> Self {
        let steps = f64::from((1 << depth) - 1);
        let mut shares: Vec<_> = (0..depth)
            .map(|plane| f64::from(1 << plane) / steps)
            .collect();
        if floor.is_some() {
            let eighth = shares[depth - TOP_PLANES];
            shares[depth - 1] = 3.0 * eighth;
            shares.push(eighth);
        }
        let levels = Levels::new(&shares, 1.0, floor);
        let mut sensitivity = [[0.0; MAX_PLANES]; MAX_PLANES];
        for light in (1..=255).map(srgb_to_light) {
            let slope = (unrounded_srgb(1.01 * light) - unrounded_srgb(light)) / (0.01 * light);
            let mask = levels.mask(light);
            let used = || (0..shares.len()).filter(|plane| mask >> plane & 1 == 1);
            for first in used() {
                used().for_each(|second| sensitivity[first][second] += slope * slope / 256.0);
            }
        }
        Self {
            depth,
            floor,
            shares,
            sensitivity,
        }
    }

    /// The planes of which every LED that counts for the refresh rate has one.
    pub fn steady(&self) -> Range<usize> {
        self.floor.unwrap_or(self.depth.saturating_sub(TOP_PLANES))..self.shares.len()
    }

    /// What `plane` adds to the squared error if it is one pulse. With n it adds 1 / n^2 of this.
    pub fn harm(&self, plane: usize) -> f64 {
        self.sensitivity[plane][plane] * self.shares[plane].powi(2)
    }
}
