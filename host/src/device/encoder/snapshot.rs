//! Brings a board back to an earlier picture, as a stored show does to loop or to start again.

use super::{Allowance, Encoder, Staged};
use chainlight_spec::plan::Plan;

/// What a running board displays.
pub struct Snapshot {
    codes: Vec<u8>,
    tables: Plan,
    bank: bool,
}

impl Encoder {
    /// The bank of slots that runs after the last swap.
    pub fn bank(&self) -> bool {
        self.bank
    }

    /// What the board displays, once a frame has been staged. From here on the back buffer counts as
    /// unknown, so [`Encoder::stage_snapshot`] can bring any board to this state.
    pub fn snapshot(&mut self) -> Snapshot {
        self.buffers[1] = None;
        Snapshot {
            codes: self.buffers[0].clone().unwrap_or_default(),
            tables: self.active().clone(),
            bank: self.bank,
        }
    }

    /// Forgets all about a running board but the `bank` that it runs from.
    pub fn forget_all_but(&mut self, bank: bool) {
        (self.active, self.buffers, self.bank) = (None, [None, None], bank);
    }

    /// The one or two swaps that bring the board back to `snapshot`, whatever the current limit says now.
    pub fn stage_snapshot(&mut self, snapshot: &Snapshot) -> Vec<Staged> {
        let Snapshot { codes, tables, .. } = snapshot;
        let is_unknown = self.active.is_none();
        let keeps_tables = self.active.as_ref() == Some(tables) && self.bank == snapshot.bank;
        let [front, back] = match self.changes_colors(tables) {
            true => [None, None],
            false => self.buffers.each_ref().map(Option::as_deref),
        };
        let update = (front != Some(codes)).then(|| {
            self.columns
                .compressed(codes, back, Allowance::EXACT, false)
        });
        let mut swaps =
            vec![self.stage_changes((!keeps_tables).then(|| tables.clone()), update, false)];
        swaps[0].show.restart |= is_unknown;
        if self.bank != snapshot.bank {
            swaps.push(self.stage_changes(Some(tables.clone()), None, false));
        }
        swaps
    }
}
