//! The row switches, which turn on at once and off slowly.

/// The row that the address pins select. Pins that the panel does not need are not connected.
fn decode(address: u8, rows: usize) -> Option<u8> {
    let row = usize::from(address) & (rows.next_power_of_two() - 1);
    (row < rows).then_some(row as u8)
}

pub(super) struct RowSwitches {
    rows: usize,
    selected: Option<u8>,
    /// Rows that are no longer selected, each with the time at which it stops conducting.
    fading: Vec<(u8, u64)>,
}

impl RowSwitches {
    pub fn new(rows: usize) -> Self {
        Self {
            rows,
            selected: decode(0, rows),
            fading: Vec::new(),
        }
    }

    /// Changes the address; the old row conducts for `linger` ps more. If that selects another
    /// row, returns it with the time from which it would otherwise have been off.
    pub fn select(&mut self, now: u64, address: u8, linger: u64) -> Option<(u8, u64)> {
        let next = decode(address, self.rows);
        if next == self.selected {
            return None;
        }
        let mut off_from = now;
        self.fading.retain(|&(row, until)| {
            if Some(row) == next {
                off_from = until.max(now);
            }
            Some(row) != next && until > now
        });
        if let Some(row) = std::mem::replace(&mut self.selected, next) {
            self.fading.push((row, now.saturating_add(linger)));
        }
        next.map(|row| (row, off_from))
    }

    pub fn selected(&self) -> Option<u8> {
        self.selected
    }

    /// Every row that has conducted since the address last changed, with the time when it stops.
    pub fn conducting(&self) -> impl Iterator<Item = (u8, u64)> {
        let selected = self.selected.map(|row| (row, u64::MAX));
        self.fading.iter().copied().chain(selected)
    }
}
