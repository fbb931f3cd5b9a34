//! From a wanted share of light to a mask of planes.

/// The light that each plane gives.
#[derive(Debug, Clone, PartialEq)]
pub struct Levels {
    /// Planes and their shares of full light, heaviest first.
    planes: Vec<(usize, f64)>,
}

impl Levels {
    pub fn new(weights: &[f64]) -> Self {
        let full: f64 = weights.iter().sum();
        let lit = weights
            .iter()
            .enumerate()
            .filter(|(_, weight)| **weight > 0.0);
        let mut planes: Vec<_> = lit.map(|(plane, weight)| (plane, weight / full)).collect();
        planes.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { planes }
    }

    /// The lightest plane's share of full light.
    pub fn step(&self) -> f64 {
        self.planes.last().map_or(1.0, |&(_, share)| share)
    }

    /// The planes whose light is nearest to `share`. More is never given less light.
    pub fn mask(&self, share: f64) -> u16 {
        let mut left = share + self.step() / 2.0;
        let mut mask = 0;
        for &(plane, weight) in &self.planes {
            if weight <= left {
                left -= weight;
                mask |= 1 << plane;
            }
        }
        mask
    }

    /// The share of full light that `mask` gives.
    pub fn share(&self, mask: u16) -> f64 {
        self.planes
            .iter()
            .filter(|(plane, _)| mask >> plane & 1 == 1)
            .map(|(_, share)| share)
            .sum()
    }
}
