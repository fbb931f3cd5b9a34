//! From a wanted share of light to a mask of planes.

/// The light that each plane gives.
#[derive(Debug, Clone, PartialEq)]
pub struct Levels {
    /// Planes and their shares of full light: the floor if there is one, then heaviest first.
    planes: Vec<(usize, f64)>,
    has_floor: bool,
}

impl Levels {
    /// `weights` and `full` are in the same unit.
    pub fn new(weights: &[f64], full: f64, floor: Option<usize>) -> Self {
        let lit = weights
            .iter()
            .enumerate()
            .filter(|(_, weight)| **weight > 0.0);
        let mut planes: Vec<_> = lit.map(|(plane, weight)| (plane, weight / full)).collect();
        let is_floor = |plane| Some(plane) == floor;
        planes.sort_by(|a, b| is_floor(b.0).cmp(&is_floor(a.0)).then(b.1.total_cmp(&a.1)));
        Self {
            has_floor: planes.first().is_some_and(|first| is_floor(first.0)),
            planes,
        }
    }

    /// The lightest plane's share of full light.
    pub fn step(&self) -> f64 {
        self.planes
            .iter()
            .map(|&(_, share)| share)
            .fold(1.0, f64::min)
    }

    /// The bits of depth that are really reached.
    pub fn depth(&self) -> usize {
        let steps = self.share(u16::MAX) / self.step();
        (steps + 1.0).log2().round() as usize
    }

    /// The planes whose light is nearest to `share`. More is never given less light.
    pub fn mask(&self, share: f64) -> u16 {
        let mut left = share + self.step() / 2.0;
        // Rounding can leave the floor's twin a little lighter, but it must not stand in for it.
        let heaviest = match self.planes.first() {
            Some(&(_, floor)) if self.has_floor && left < floor => 0.75 * floor,
            _ => f64::MAX,
        };
        let mut mask = 0;
        for &(plane, weight) in &self.planes {
            if weight <= left.min(heaviest) {
                left -= weight;
                mask |= 1 << plane;
            }
        }
        mask
    }

    /// The mask of each code, whose share of full light is `light(code)`.
    pub(super) fn table(&self, light: impl Fn(u8) -> f64) -> [u16; 256] {
        let even_step = 1.0 / f64::from((1 << self.depth()) - 1);
        let mut masks = [0; 256];
        for code in 1..=u8::MAX {
            let (wanted, before) = (light(code), masks[usize::from(code) - 1]);
            let error = |mask: &u16| (self.share(*mask) - wanted).abs();
            // Whole ticks make the steps uneven. Across a wide one the level above may be the nearer, and
            // codes that are an even step apart must not merge.
            let must_rise = wanted - light(code - 1) >= even_step;
            let near =
                (0..3).map(|halves| self.mask(wanted + f64::from(halves) * self.step() / 2.0));
            let allowed = near.filter(|mask| self.share(*mask) >= self.share(before));
            let merges = |mask: &u16| must_rise && (*mask == before || error(mask) > self.step());
            let best = allowed
                .min_by(|a, b| (merges(a).cmp(&merges(b))).then(error(a).total_cmp(&error(b))));
            masks[usize::from(code)] = best.unwrap_or(before);
        }
        masks
    }

    /// The share of full light that `mask` gives.
    pub fn share(&self, mask: u16) -> f64 {
        let planes = self
            .planes
            .iter()
            .filter(|(plane, _)| mask >> plane & 1 == 1);
        planes.map(|(_, share)| share).sum()
    }
}
