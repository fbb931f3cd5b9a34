//! The wirings that a panel may have, and what each would light.

use super::{
    Answer,
    colors::Colors,
    shape::{Shape, Sharing},
    trial::Probe,
};
use chainlight_spec::display::wiring::{PRESETS, Passes};
use itertools::iproduct;

/// A candidate pixel mapping: which output drives which pixel.
pub struct Candidate {
    shape: Shape,
    block: usize,
    bands: Passes,
    half_turn: bool,
}

impl Candidate {
    /// With each of the `orders` for a number of bands. Of two that are the same, the one that is simpler
    /// to write comes first: the longest block, and the plain wiring first of all.
    pub fn all(shapes: &[Shape], orders: fn(usize) -> Vec<Passes>) -> Vec<Self> {
        let mut all = Vec::new();
        for (half_turn, &shape) in iproduct!([false, true], shapes) {
            let orders = orders(shape.bands());
            for (block, bands) in iproduct!((1..=shape.width).rev(), &orders) {
                if shape.width.is_multiple_of(block * bands.repeats()) {
                    all.push(Self {
                        shape,
                        block,
                        bands: bands.clone(),
                        half_turn,
                    });
                }
            }
        }
        all
    }

    /// Every pixel of lane 0, and the first of each strip. `shapes` share their colours alike.
    pub fn probes(shapes: &[Shape]) -> Vec<Probe> {
        let most = |count: fn(&Shape) -> usize| shapes.iter().map(count).max().unwrap_or(0);
        let along = (0..most(|shape| shape.width * shape.bands())).map(|pixels| Probe {
            lane: 0,
            distance: match shapes[0].sharing {
                Sharing::Interleaved { run } => {
                    pixels / run * run * shapes[0].colors + pixels % run
                }
                _ => pixels,
            },
        });
        let starts_a_strip = |lane: &usize| {
            (shapes.iter()).any(|shape| lane.is_multiple_of(shape.lanes_per_strip()))
        };
        let lanes = (0..most(Shape::lanes)).filter(starts_a_strip);
        along
            .chain(lanes.map(|lane| Probe { lane, distance: 0 }))
            .collect()
    }

    pub fn lit_by(&self, Probe { lane, distance }: Probe) -> Answer {
        let shape = &self.shape;
        let Shape { width, height, .. } = *shape;
        let pixels_nearer = match shape.sharing {
            Sharing::Interleaved { run } => distance / (shape.colors * run) * run + distance % run,
            _ => distance,
        };
        let strip = lane / shape.lanes_per_strip();
        let has_leds = strip < shape.strips && lane % shape.lanes_per_strip() < shape.colors;
        let pixel = (width * shape.bands()).checked_sub(pixels_nearer + 1);
        let Some((x, band)) = pixel
            .filter(|_| has_leds)
            .and_then(|pixel| self.bands.place(pixel, self.block, width))
        else {
            return Answer::Dark;
        };
        let y = strip * height / shape.strips + band * shape.rows;
        if self.half_turn {
            Answer::Place(width - 1 - x, height - 1 - y)
        } else {
            Answer::Place(x, y)
        }
    }

    /// As `KEY=VALUE`, with the wiring's name where it has one.
    pub fn settings(&self, colors: &Colors) -> Vec<String> {
        let mut settings = self.shape.settings(&colors.letters());
        let (width, bands) = (self.shape.width, &self.bands);
        let is = |(block, passes): (usize, Passes)| block == self.block && passes == *bands;
        let plain = (width, Passes::plain(self.shape.bands()));
        if let Some(preset) = (PRESETS.iter()).find(|preset| preset.wiring(width).is_some_and(is)) {
            settings.push(format!("panel.wiring={}", preset.name));
        } else if !is(plain) {
            settings.push(format!("panel.block={}", self.block));
            settings.push(format!("panel.bands=\"{bands}\""));
        }
        settings.extend(self.half_turn.then(|| "panel.half_turn=true".into()));
        settings
    }
}
