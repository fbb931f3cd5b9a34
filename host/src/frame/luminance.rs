//! How a single-colour display shows a colour: by its luminance.

use chainlight_spec::{
    color::{light_to_srgb, srgb_to_light},
    map::{Color, Map},
};

/// The linear light of each 8-bit value.
pub struct Luminance([f64; 256]);

impl Luminance {
    /// The shares of red, green and blue in luminance (Rec. 709).
    pub const SHARES: [f64; 3] = [0.2126, 0.7152, 0.0722];

    /// `None` for a display with colours.
    pub fn of(map: &Map) -> Option<Self> {
        let single = map.wired().any(|(_, led)| led.color == Color::Single);
        single.then(|| Self(std::array::from_fn(|code| srgb_to_light(code as u8))))
    }

    /// The 8-bit value of the grey that is as bright as `pixel`.
    pub fn grey(&self, pixel: &[u8; 3]) -> u8 {
        let shares = pixel.iter().zip(Self::SHARES);
        light_to_srgb(
            shares
                .map(|(&code, share)| self.0[usize::from(code)] * share)
                .sum(),
        )
    }
}
