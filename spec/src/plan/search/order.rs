//! A first order for a split's pieces, and its scans.

use super::{
    estimate::{Piece, SlotTimes},
    split::Split,
};
use crate::{plan::PerPlane, protocol::ROW_LIMIT_BITS};

/// The longest that a row stays selected, in ticks: half of what the gateware's guard allows.
pub const MAX_VISIT: f64 = (1 << (ROW_LIMIT_BITS - 1)) as f64;

/// Each plane's pieces evenly round the period, from its own phase between 0 and 1.
pub fn interleave(counts: &[usize], phases: &[f64]) -> Vec<u8> {
    let mut pieces = Vec::new();
    for (plane, (&count, phase)) in (0..).zip(counts.iter().zip(phases)) {
        pieces.extend((0..count).map(|index| ((index as f64 + phase) / count as f64, plane)));
    }
    pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
    pieces.into_iter().map(|(_, plane)| plane).collect()
}

/// Each piece as near as it can be to its even place in time. Where several are due, the one whose delay
/// does the most harm goes first.
fn by_urgency(split: &Split, times: &PerPlane<SlotTimes>) -> Vec<u8> {
    struct Waiting {
        plane: u8,
        left: usize,
        due: f64,
        spacing: f64,
        length: f64,
        urgency: f64,
    }
    let planes = (0..split.planes.shares.len()).filter(|&plane| split.counts[plane] > 0);
    let total: f64 = (planes.clone())
        .map(|plane| split.counts[plane] as f64 * times[plane].middle)
        .sum();
    let waiting = |plane: usize| {
        let (count, length) = (split.counts[plane], times[plane].middle);
        Waiting {
            plane: plane as u8,
            left: count,
            due: total * split.phases[plane] / count as f64 - length,
            spacing: total / count as f64,
            length,
            urgency: split.planes.harm(plane) / count as f64 / length,
        }
    };
    let mut planes: Vec<_> = planes.map(waiting).collect();
    let (mut now, mut order) = (0.0, Vec::with_capacity(split.slots()));
    while !planes.is_empty() {
        let priorities = planes.iter().map(|next| next.urgency * (now - next.due));
        let first =
            |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
        let (index, _) = priorities.enumerate().fold((0, f64::MIN), first);
        let next = &mut planes[index];
        order.push(next.plane);
        now += next.length;
        next.due += next.spacing;
        next.left -= 1;
        if next.left == 0 {
            planes.remove(index);
        }
    }
    order
}

/// A scan ends wherever that takes no time, and before a plane comes twice, since a row would get both
/// pieces at once.
fn free_scans(planes: &[u8], times: &PerPlane<SlotTimes>) -> Vec<Piece> {
    let mut order: Vec<Piece> = Vec::with_capacity(planes.len());
    let (mut seen, mut visit) = (0_u16, 0.0);
    for &plane in planes {
        let times = &times[usize::from(plane)];
        if let Some(last) = order.last_mut()
            && (last.ends_scan || seen >> plane & 1 == 1 || visit + times.last > MAX_VISIT / 2.0)
        {
            (last.ends_scan, seen, visit) = (true, 0, 0.0);
        }
        seen |= 1 << plane;
        visit += times.last;
        order.push(Piece {
            plane,
            ends_scan: times.hides_row_change(),
        });
    }
    order
}

/// Deals the loose pieces to the scans. The lightest steady plane comes last in each, so that the row
/// changes while a shift holds things up anyway.
fn steady_scans(split: &Split) -> Vec<Piece> {
    let steady = split.planes.steady();
    let loose = interleave(&split.counts[..steady.start], &split.phases);
    let scans = split.counts[steady.start];
    let first = |scan: usize| (scan * loose.len()).div_ceil(scans);
    let mut order = Vec::with_capacity(split.slots());
    for scan in 0..scans {
        let dealt = loose[first(scan)..first(scan + 1)].iter().copied();
        let planes = dealt.chain(steady.clone().rev().map(|plane| plane as u8));
        order.extend(planes.map(|plane| Piece {
            plane,
            ends_scan: usize::from(plane) == steady.start,
        }));
    }
    order
}

pub fn first_order(split: &Split, times: &PerPlane<SlotTimes>) -> Vec<Piece> {
    let mut order = match split.per_scan {
        Some(_) => steady_scans(split),
        None => free_scans(&by_urgency(split, times), times),
    };
    if let Some(last) = order.last_mut() {
        last.ends_scan = true;
    }
    order
}
