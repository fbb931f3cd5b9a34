//! The orders in which a lane may run through its bands.

use chainlight_spec::display::wiring::{Band, Bands};
use std::fmt;

/// Up to this many bands, every order is a candidate: 384 for each block.
const MAX_SHUFFLED: usize = 4;

/// A value of `panel.bands`.
#[derive(Clone, PartialEq)]
pub struct Order {
    turns: Vec<Band>,
    /// The passes over the width, which share the turns equally.
    passes: usize,
    /// How many turns each band has. The width is a multiple of as many blocks.
    pub repeats: usize,
}

impl Order {
    /// The column and the band of a lane's pixel, counted from the far end of the lane.
    pub fn place(&self, pixel: usize, block: usize, width: usize) -> (usize, usize) {
        let turns = self.turns.len() / self.passes;
        let pixels = turns / self.repeats * width;
        let pass = &self.turns[pixel / pixels * turns..][..turns];
        let (turn, step) = (pixel % pixels / block, pixel % block);
        let band = pass[turn % turns];
        let earlier = pass[..turn % turns]
            .iter()
            .filter(|other| other.index == band.index);
        let left = (turn / turns * self.repeats + earlier.count()) * block;
        let column = if band.backwards {
            block - 1 - step
        } else {
            step
        };
        (left + column, band.index)
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let passes = self.turns.chunks(self.turns.len() / self.passes);
        let words: Vec<_> = passes
            .map(|pass| Bands(pass.to_vec()).to_string())
            .collect();
        f.write_str(&words.join(" | "))
    }
}

/// Each band once, in one pass over the width. The plain order is first.
pub fn usual(count: usize) -> Vec<Order> {
    let orders = if count <= MAX_SHUFFLED {
        shuffled(count)
    } else {
        regular(count)
    };
    let order = |Bands(turns)| Order {
        turns,
        passes: 1,
        repeats: 1,
    };
    orders.into_iter().map(order).collect()
}

/// Four bands in two passes, as in `3 2 | 1 0`, or two bands with two turns each, as in `0 1 1 0`.
pub fn rare(count: usize) -> Vec<Order> {
    let (passes, repeats) = match count {
        4 => (2, 1),
        2 => (1, 2),
        _ => return Vec::new(),
    };
    let mut all = Vec::new();
    for Bands(mut turns) in shuffled(4) {
        turns.iter_mut().for_each(|turn| turn.index %= count);
        let order = Order {
            turns,
            passes,
            repeats,
        };
        if !all.contains(&order) {
            all.push(order);
        }
    }
    all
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
