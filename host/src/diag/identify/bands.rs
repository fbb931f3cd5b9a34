//! The orders in which a lane may run through its bands.

use chainlight_spec::display::wiring::{Band, Passes};
use itertools::{Itertools, iproduct};

/// Up to this many bands, every order is a candidate: 384 for each block.
const MAX_SHUFFLED: usize = 4;

/// Each band once, in one pass over the width. The plain order is first.
pub fn usual(count: usize) -> Vec<Passes> {
    let orders = if count <= MAX_SHUFFLED {
        shuffled(count)
    } else {
        regular(count)
    };
    orders
        .into_iter()
        .filter_map(|pass| Passes::new(&[pass]))
        .collect()
}

/// Four bands in two passes, as in `3 2 | 1 0`, or two bands with two turns each, as in `0 1 1 0`.
pub fn rare(count: usize) -> Vec<Passes> {
    let mut all = Vec::new();
    for mut turns in shuffled(4) {
        turns.iter_mut().for_each(|turn| turn.index %= count);
        let order = match count {
            4 => Passes::new(&[turns[..2].to_vec(), turns[2..].to_vec()]),
            2 => Passes::new(&[turns]),
            _ => break,
        };
        all.extend(order.filter(|order| !all.contains(order)));
    }
    all
}

/// Every order, with every choice of directions.
fn shuffled(count: usize) -> Vec<Vec<Band>> {
    let bands =
        iproduct!(0..count, [false, true]).map(|(index, backwards)| Band { index, backwards });
    let has_each_once = |order: &Vec<Band>| order.iter().map(|band| band.index).all_unique();
    bands.permutations(count).filter(has_each_once).collect()
}

/// Downwards or upwards, with none, every other one or all of them backwards.
fn regular(count: usize) -> Vec<Vec<Band>> {
    let directions = [[false, false], [false, true], [true, false], [true, true]];
    let order = |(backwards, upwards): ([bool; 2], bool)| {
        let band = |turn: usize| Band {
            index: if upwards { count - 1 - turn } else { turn },
            backwards: backwards[turn % 2],
        };
        (0..count).map(band).collect()
    };
    iproduct!(directions, [false, true]).map(order).collect()
}
