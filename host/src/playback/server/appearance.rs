//! How a frame looks on the LEDs, for the page's preview.

use crate::frame::{Frame, Luminance};
use chainlight_spec::display::Display;

pub struct Appearance {
    /// For a single-colour display.
    pub luminance: Option<Luminance>,
    /// For each pixel, a bit for each of red, green and blue that an LED shows.
    lit: Vec<u8>,
}

impl Appearance {
    pub fn of(display: &Display) -> Self {
        let (width, height) = (display.map.width, display.map.height);
        let mut lit = vec![0; width * height];
        for (_, led) in display.maps().flat_map(|map| map.wired()) {
            let bits: u8 = led.color.channels().map(|channel| 1 << channel).sum();
            lit[usize::from(led.y) * width + usize::from(led.x)] |= bits;
        }
        Self {
            luminance: Luminance::of(&display.map),
            lit,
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
