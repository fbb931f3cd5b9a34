//! Keeps the display from switching an MBI5169 or MBI5368 out of its normal mode.
//!
//! These chips take any OE pulse that holds exactly one rising CLK edge for a mode switch. A slot
//! that could make one is marked quiet, so that the next shift waits for its light to end.

use super::{Clocking, Slot};

/// Whether a pulse from `on` to `off`, in ticks after the latch, may hold exactly one edge. An edge
/// in the same tick as one of OE's could fall on either side of it.
fn may_hold_one_edge(on: u32, off: u32, first_edge: u32, clocking: &Clocking) -> bool {
    let edges_before = |tick: u32| {
        let since_first = tick.saturating_sub(first_edge);
        since_first
            .div_ceil(clocking.period())
            .min(clocking.positions)
    };
    let fewest = edges_before(off).saturating_sub(edges_before(on + 1));
    let most = edges_before(off + 1) - edges_before(on);
    fewest <= 1 && most >= 1
}

impl Slot {
    /// A row's first slot waits for the row, for a time that depends on the slot before it.
    pub(super) fn must_be_quiet(&self, first_of_row: bool, clocking: &Clocking) -> bool {
        let row_wait = (clocking.row_step + clocking.row_blank).saturating_sub(clocking.latch);
        let latest = clocking.settle.max(if first_of_row { row_wait } else { 0 });
        let may_switch_mode = |turn: u32| {
            (clocking.settle..=latest + clocking.skew).any(|delay| {
                let on = delay + turn * (self.lit + self.gap);
                (clocking.edge_delays()).any(|late| {
                    may_hold_one_edge(on, on + self.lit, clocking.lead + late, clocking)
                })
            })
        };
        clocking.counts_edges && self.groups != 0 && (0..u32::from(self.turns)).any(may_switch_mode)
    }

    /// The ticks that being quiet adds to it, since its shift then comes after it and not beside it.
    pub(super) fn quiet_ticks(&self, first_of_row: bool, clocking: &Clocking) -> u32 {
        u32::from(self.must_be_quiet(first_of_row, clocking)) * (clocking.clocked() + 1)
    }
}
