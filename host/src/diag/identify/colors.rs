//! The colour orders that a panel may have, and what each would light.

use super::{
    Answer,
    shape::{Shape, Sharing},
    trial::Probe,
};
use chainlight_spec::map::Color::{self, Blue, Green, Red};

const ORDERS: [[Color; 3]; 6] = [
    [Red, Green, Blue],
    [Red, Blue, Green],
    [Green, Red, Blue],
    [Green, Blue, Red],
    [Blue, Red, Green],
    [Blue, Green, Red],
];

/// A candidate colour wiring: which output drives which colour.
#[derive(Clone, Copy)]
pub struct Colors {
    pub sharing: Sharing,
    /// A two-colour panel has the first two.
    order: [Color; 3],
    count: usize,
}

impl Colors {
    pub fn all(shapes: &[Shape]) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for &Shape {
            sharing,
            colors: count,
            ..
        } in shapes
        {
            if all.iter().all(|known| known.sharing != sharing) {
                all.extend(ORDERS.map(|order| Self {
                    sharing,
                    order,
                    count,
                }));
            }
        }
        all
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
        self.order[..self.count]
            .iter()
            .map(|color| color.letter())
            .collect()
    }

    pub fn lit_by(&self, Probe { lane, distance }: Probe) -> Answer {
        Answer::Color(match self.sharing {
            Sharing::Separate => self.order[lane % self.count],
            Sharing::Interleaved { run } => {
                self.order[self.count - 1 - distance / run % self.count]
            }
            Sharing::Single => Color::Single,
        })
    }
}
