//! For a named shutter: the low-order planes that are not lit in every repeat, and take turns in a slot.
//!
//! A plane keeps to one slot, so an exposure of one repeat catches either one of its pieces or none.

use super::{order::interleave, planes::Planes, split::first_phases};

#[derive(Debug, Clone, Default)]
pub struct Shared {
    /// For each slot, its plane in each repeat.
    pub slots: Vec<Vec<u8>>,
    /// For each of the lowest planes, its pieces in all the repeats.
    counts: Vec<usize>,
    /// The squared error, in codes, of an exposure of one repeat.
    pub variance: f64,
}

impl Shared {
    /// The lowest planes in `slots` slots. `most` has, for each, the most pieces that the chip's shortest
    /// pulse allows in all the repeats. `None` if some plane would get none.
    pub fn new(planes: &Planes, most: &[usize], slots: usize, repeats: usize) -> Option<Self> {
        if most.contains(&0) {
            return None;
        }
        // A slot's error goes with the square of this sum, so each plane joins the slot with the least.
        let load = |members: &Vec<usize>| -> f64 {
            members.iter().map(|&plane| planes.harm(plane).sqrt()).sum()
        };
        let mut members = vec![Vec::new(); slots];
        for plane in (0..most.len()).rev() {
            let open = members.iter_mut().filter(|members| members.len() < repeats);
            open.min_by(|a, b| load(a).total_cmp(&load(b)))?.push(plane);
        }
        let mut counts = vec![1; most.len()];
        for members in &members {
            for _ in members.len()..repeats {
                // A piece too many stays dark.
                let gain = |&&plane: &&usize| match counts[plane] {
                    count if count < most[plane] => {
                        planes.harm(plane) / (count * (count + 1)) as f64
                    }
                    _ => 0.0,
                };
                let &plane = members.iter().max_by(|a, b| gain(a).total_cmp(&gain(b)))?;
                counts[plane] += 1;
            }
        }
        // A plane that is lit in every repeat is better off with slots of its own.
        if (counts.iter().zip(most)).any(|(&count, &most)| count.min(most) == repeats) {
            return None;
        }
        let variance = |plane: usize| {
            planes.harm(plane) * (repeats as f64 / counts[plane].min(most[plane]) as f64 - 1.0)
        };
        let in_turn = |members: &Vec<usize>| {
            let count = |plane| counts[plane] * usize::from(members.contains(&plane));
            let counts: Vec<_> = (0..most.len()).map(count).collect();
            interleave(&counts, &first_phases())
        };
        Some(Self {
            slots: members.iter().map(in_turn).collect(),
            variance: (0..most.len()).map(variance).sum(),
            counts,
        })
    }

    /// How many of the lowest planes are shared.
    pub fn planes(&self) -> usize {
        self.counts.len()
    }

    /// The longest piece in `slot`, as a share of all the light of one repeat.
    pub fn longest_piece(&self, slot: usize, planes: &Planes) -> f64 {
        let in_turn = self.slots.get(slot).map_or(&[][..], Vec::as_slice);
        let piece = |&plane: &u8| {
            let plane = usize::from(plane);
            planes.shares[plane] * in_turn.len() as f64 / self.counts[plane] as f64
        };
        in_turn.iter().map(piece).fold(0.0, f64::max)
    }
}
