//! How a frame looks on the LEDs, for the page's preview.

use crate::frame::{Frame, Luminance};
use chainlight_spec::display::Display;

pub struct Appearance {
    /// For a single-colour display.
    pub luminance: Option<Luminance>,
    /// As [`Display::shown_channels`].
    lit: Vec<u8>,
}

impl Appearance {
    pub fn of(display: &Display) -> Self {
        Self {
            luminance: Luminance::of(&display.map),
            lit: display.shown_channels(),
        }
    }

    /// `frame` in grey on a single-colour display, and black where there is no LED.
    pub fn apply(&self, frame: &Frame) -> Vec<u8> {
        let shown = |(pixel, lit): (&[u8; 3], &u8)| {
            let pixel = self
                .luminance
                .as_ref()
                .map_or(*pixel, |luminance| [luminance.grey(pixel); 3]);
            [0, 1, 2].map(|channel| pixel[channel] * (lit >> channel & 1))
        };
        frame
            .pixels()
            .iter()
            .zip(&self.lit)
            .flat_map(shown)
            .collect()
    }
}
