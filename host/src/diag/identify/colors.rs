//! The colour orders that a panel may have, and what each would light.

use super::{
    Answer,
    shape::{Shape, Sharing},
    trial::Probe,
};
use chainlight_spec::map::Color::{self, Blue, Green, Red};
use itertools::{Itertools, iproduct};

/// A candidate colour wiring: which output drives which colour.
pub struct Colors {
    pub sharing: Sharing,
    /// A pixel's colours.
    order: Vec<Color>,
}

impl Colors {
    pub fn all(shapes: &[Shape]) -> Vec<Self> {
        let shapes = shapes.iter().unique_by(|shape| shape.sharing);
        let all = iproduct!(shapes, [Red, Green, Blue].into_iter().permutations(3));
        all.map(|(shape, order)| Self {
            sharing: shape.sharing,
            order: order[..shape.colors].to_vec(),
        })
        .collect()
    }

    /// The first output of each colour, however they are shared.
    pub fn probes(all: &[Self]) -> Vec<Probe> {
        let second = |colors: &Self| match colors.sharing {
            Sharing::Separate => Some(Probe {
                lane: 1,
                distance: 0,
            }),
            Sharing::Interleaved { run } => Some(Probe {
                lane: 0,
                distance: run,
            }),
            Sharing::Single => None,
        };
        let mut probes = vec![Probe::FIRST];
        // Along lane 0 first: an interleaved panel may have no lane 1.
        probes.extend(all.iter().filter_map(second));
        probes.sort_by_key(|probe| probe.lane);
        probes
    }

    /// As `panel.colors` writes the order.
    pub fn letters(&self) -> String {
        self.order.iter().map(|color| color.letter()).collect()
    }

    pub fn lit_by(&self, Probe { lane, distance }: Probe) -> Answer {
        let count = self.order.len();
        Answer::Color(match self.sharing {
            Sharing::Separate => self.order[lane % count],
            Sharing::Interleaved { run } => self.order[count - 1 - distance / run % count],
            Sharing::Single => Color::Single,
        })
    }
}
