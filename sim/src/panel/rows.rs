//! The row switches, which turn on at once and off slowly.

use super::decoder::RowDecoder;

pub(super) struct RowSwitches {
    decoder: RowDecoder,
    selected: Vec<u8>,
    /// Rows that are no longer selected, each with the time at which it stops conducting.
    turning_off: Vec<(u8, u64)>,
}

impl RowSwitches {
    pub fn new(decoder: RowDecoder) -> Self {
        Self {
            selected: decoder.selected(),
            decoder,
            turning_off: Vec::new(),
        }
    }

    /// Changes the row pins; a row that they drop conducts for `turn_off_ps` more. Returns each row
    /// that they add, with the time from which it would otherwise have been off.
    pub fn select(&mut self, now: u64, pins: u8, turn_off_ps: u64) -> Vec<(u8, u64)> {
        self.decoder.step(pins);
        let before = std::mem::replace(&mut self.selected, self.decoder.selected());
        let off_from = |row: u8| {
            let turning_off = self.turning_off.iter().find(|(other, _)| *other == row);
            (row, turning_off.map_or(now, |&(_, until)| until.max(now)))
        };
        let added = self.selected.iter().filter(|row| !before.contains(row));
        let added = added.copied().map(off_from).collect();
        let until = now.saturating_add(turn_off_ps);
        self.turning_off.retain(|&(_, until)| until > now);
        (self.turning_off).extend(before.into_iter().map(|row| (row, until)));
        self.turning_off
            .retain(|(row, _)| !self.selected.contains(row));
        added
    }

    pub fn all_selected(&self) -> &[u8] {
        &self.selected
    }

    /// The selected row, unless there are none or several.
    pub fn selected(&self) -> Option<u8> {
        match self.selected[..] {
            [row] => Some(row),
            _ => None,
        }
    }

    /// Every row that has conducted since the pins last changed, with the time when it stops.
    pub fn conducting(&self) -> impl Iterator<Item = (u8, u64)> {
        let selected = self.selected.iter().map(|&row| (row, u64::MAX));
        self.turning_off.iter().copied().chain(selected)
    }
}
