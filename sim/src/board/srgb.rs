//! From light to sRGB codes by table, since a power for every LED of every frame would hold up the preview.

use chainlight_spec::color::light_to_srgb;
use std::sync::LazyLock;

/// Equal ranges of light from 0 to 1, each narrower than the narrowest code.
const RANGES: usize = 4096;

/// For each range: its first code, and the least light of the next code.
pub(super) struct SrgbTable([(u8, f64); RANGES]);

pub(super) static SRGB: LazyLock<SrgbTable> = LazyLock::new(|| {
    let start = |range: usize| range as f64 / RANGES as f64;
    SrgbTable(std::array::from_fn(|range| {
        let (mut low, mut high) = (start(range), start(range + 1));
        let code = light_to_srgb(low);
        if light_to_srgb(high) == code {
            return (code, f64::INFINITY);
        }
        while low.next_up() < high {
            let middle = low.midpoint(high);
            *(if light_to_srgb(middle) == code {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        (code, high)
    }))
});

impl SrgbTable {
    /// As [`light_to_srgb`].
    pub fn code(&self, light: f64) -> u8 {
        let (code, next) = self.0[((light * RANGES as f64) as usize).min(RANGES - 1)];
        code.saturating_add((light >= next).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_gives_the_codes_of_the_curve() {
        let sweep = (0..330_000).map(|step| f64::from(step) / 300_000.0);
        for light in sweep.chain([-1.0, f64::NAN, f64::INFINITY]) {
            assert_eq!(SRGB.code(light), light_to_srgb(light), "{light}");
        }
    }
}
