//! The wirings that a panel may have, and what each would light.

use super::{
    Answer,
    colors::Colors,
    shape::{Shape, Sharing},
    trial::Probe,
};
use chainlight_spec::display::wiring::{Band, Bands, PRESETS, Wiring};

/// Up to this many bands, every order is a candidate: 384 for each block.
const MAX_SHUFFLED: usize = 4;

/// A candidate pixel mapping: which output drives which pixel.
pub struct Candidate {
    shape: Shape,
    wiring: Wiring,
    half_turn: bool,
}

impl Candidate {
    /// Of two that are the same, the one that is simpler to write comes first.
    pub fn all(shapes: &[Shape]) -> Vec<Self> {
        let mut all = Vec::new();
        for half_turn in [false, true] {
            for &shape in shapes {
                all.extend(wirings(&shape).map(|wiring| Self {
                    shape,
                    wiring,
                    half_turn,
                }));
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
                Sharing::Interleaved { run } => pixels / run * run * 3 + pixels % run,
                _ => pixels,
            },
        });
        let lanes = (0..most(Shape::lanes)).step_by(shapes[0].lanes_per_strip());
        along
            .chain(lanes.map(|lane| Probe { lane, distance: 0 }))
            .collect()
    }

    pub fn lit_by(&self, Probe { lane, distance }: Probe) -> Answer {
        let Shape {
            width,
            height,
            rows,
            strips,
            sharing,
            ..
        } = self.shape;
        let pixels_nearer = match sharing {
            Sharing::Interleaved { run } => distance / (3 * run) * run + distance % run,
            _ => distance,
        };
        let strip = lane / self.shape.lanes_per_strip();
        let pixel = (width * self.wiring.bands.0.len()).checked_sub(pixels_nearer + 1);
        let Some((x, band)) = pixel
            .filter(|_| strip < strips)
            .map(|pixel| self.wiring.place(pixel))
        else {
            return Answer::Dark;
        };
        let y = strip * height / strips + band * rows;
        if self.half_turn {
            Answer::Place(width - 1 - x, height - 1 - y)
        } else {
            Answer::Place(x, y)
        }
    }

    /// As `KEY=VALUE`, with the wiring's name where it has one.
    pub fn settings(&self, colors: &Colors) -> Vec<String> {
        let mut settings = self.shape.settings(&colors.letters());
        let mut presets = PRESETS.iter();
        let preset =
            presets.find(|preset| preset.wiring(self.shape.width).as_ref() == Some(&self.wiring));
        if let Some(preset) = preset {
            settings.push(format!("panel.wiring={}", preset.name));
        } else if self.wiring != plain(&self.shape) {
            settings.push(format!("panel.block={}", self.wiring.block));
            settings.push(format!("panel.bands=\"{}\"", self.wiring.bands));
        }
        settings.extend(self.half_turn.then(|| "panel.half_turn=true".into()));
        settings
    }
}

fn plain(shape: &Shape) -> Wiring {
    Wiring {
        block: shape.width,
        bands: Bands::plain(shape.bands()),
    }
}

/// The longest block first, and the plain wiring first of all.
fn wirings(shape: &Shape) -> impl Iterator<Item = Wiring> {
    let width = shape.width;
    let count = shape.bands();
    let orders = if count <= MAX_SHUFFLED {
        shuffled(count)
    } else {
        regular(count)
    };
    let blocks = (1..=width)
        .rev()
        .filter(move |&block| width.is_multiple_of(block));
    blocks.flat_map(move |block| {
        orders
            .clone()
            .into_iter()
            .map(move |bands| Wiring { block, bands })
    })
}

/// Every order, with every choice of directions.
fn shuffled(count: usize) -> Vec<Bands> {
    let next = |order: Bands| {
        let unused: Vec<_> = (0..count)
            .filter(|&index| order.0.iter().all(|band| band.index != index))
            .collect();
        let bands = unused
            .into_iter()
            .flat_map(|index| [false, true].map(|backwards| Band { index, backwards }));
        bands.map(move |band| Bands([&order.0[..], &[band]].concat()))
    };
    (0..count).fold(vec![Bands(Vec::new())], |orders, _| {
        orders.into_iter().flat_map(next).collect()
    })
}

/// Downwards or upwards, with none, every other one or all of them backwards.
fn regular(count: usize) -> Vec<Bands> {
    let directions = [[false, false], [false, true], [true, false], [true, true]];
    let orders = directions.map(|backwards| {
        [false, true].map(|upwards| {
            let band = |turn: usize| Band {
                index: if upwards { count - 1 - turn } else { turn },
                backwards: backwards[turn % 2],
            };
            Bands((0..count).map(band).collect())
        })
    });
    orders.concat()
}
