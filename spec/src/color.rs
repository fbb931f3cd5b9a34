//! Transfer curves.

/// The light that each code stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Curve {
    Srgb,
    /// Codes are even steps of CIE lightness.
    Lightness,
    Gamma(f64),
}

impl Curve {
    /// As a share of full light.
    pub fn light(self, code: u8) -> f64 {
        let value = f64::from(code) / 255.0;
        match self {
            Self::Srgb => srgb_to_light(code),
            Self::Lightness if value <= 0.08 => value / 9.033,
            Self::Lightness => ((value + 0.16) / 1.16).powi(3),
            Self::Gamma(gamma) => value.powf(gamma),
        }
    }
}

/// The share of full light that `code` stands for.
pub fn srgb_to_light(code: u8) -> f64 {
    let value = f64::from(code) / 255.0;
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}

/// The code for a share of full light, unrounded. The curve goes on above 255.
pub(crate) fn unrounded_srgb(light: f64) -> f64 {
    let value = if light <= 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    };
    value * 255.0
}

/// The code nearest to a share of full light.
pub fn light_to_srgb(light: f64) -> u8 {
    unrounded_srgb(light).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_has_its_known_points_and_inverts() {
        assert!((srgb_to_light(128) - 0.21586).abs() < 1e-5);
        assert!((srgb_to_light(1) - 0.000_303_5).abs() < 1e-7);
        assert_eq!(light_to_srgb(0.5), 188);
        assert!((0..=255).all(|code| light_to_srgb(srgb_to_light(code)) == code));
    }
}
