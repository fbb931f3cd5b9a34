//! The slot table, and when the gateware does each thing in it.

use super::Clocking;
use crate::protocol::{countdown, fields::control};

/// One plane, latched and lit. Times are in ticks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub plane: u8,
    /// OE asserted, in each turn.
    pub lit: u32,
    /// Dark after each turn.
    pub gap: u32,
    /// The groups lit in the first turn. The mask rotates upwards for each further one.
    pub groups: u8,
    /// 1 to 4.
    pub turns: u8,
    /// The next slot's shift waits for this one's light to end.
    pub quiet: bool,
}

impl Slot {
    /// How many OE pulses each group gets.
    pub fn pulses(&self, clocking: &Clocking) -> u32 {
        u32::from(self.turns) * self.groups.count_ones() / clocking.groups as u32
    }

    /// The light that an LED gives in this slot, in ticks.
    pub fn light(&self, clocking: &Clocking) -> f64 {
        f64::from(self.pulses(clocking)) * (f64::from(self.lit) - clocking.shrink)
    }

    /// Its control word, without the bits that end a scan and the table.
    fn control_word(&self) -> u16 {
        control::PLANE.pack(self.plane)
            | control::GROUPS.pack(self.groups)
            | control::TURNS.pack(self.turns - 1)
            | control::QUIET.pack(self.quiet)
    }

    /// From its first OE edge to the end of its last gap.
    pub fn span(&self) -> u32 {
        u32::from(self.turns) * (self.lit + self.gap)
    }
}

/// One slot of one row, in ticks from the start of the period.
#[derive(Debug, Clone, Copy)]
pub struct Visit {
    pub slot: Slot,
    pub scan: usize,
    pub row: usize,
    /// LE rises.
    pub latch: u64,
    /// The first turn begins.
    pub light: u64,
    /// The first rising CLK of the next slot's shift.
    pub clock: u64,
}

/// One period of the pins.
#[derive(Debug, Clone)]
pub struct Timeline {
    pub visits: Vec<Visit>,
    pub period: u64,
}

impl Timeline {
    /// The longest that a `Show` can wait: a scan, and the slots in the pipeline.
    pub fn longest_swap(&self) -> u64 {
        let ends = self
            .visits
            .iter()
            .skip(1)
            .map(|visit| visit.latch)
            .chain([self.period]);
        let (mut scan, mut longest_scan, mut longest_slot) = ((0, 0), 0, 0);
        for (visit, end) in self.visits.iter().zip(ends) {
            if visit.scan != scan.0 {
                scan = (visit.scan, visit.latch);
            }
            longest_scan = longest_scan.max(end - scan.1);
            longest_slot = longest_slot.max(end - visit.latch);
        }
        longest_scan + 2 * longest_slot
    }
}

/// The slots of each scan. Every row runs a scan's slots before the next scan begins.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schedule {
    pub scans: Vec<Vec<Slot>>,
}

impl Schedule {
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.scans.iter().flatten()
    }

    /// Each plane's light in one period, in ticks.
    pub fn weights(&self, planes: usize, clocking: &Clocking) -> Vec<f64> {
        let mut weights = vec![0.0; planes];
        for slot in self.slots() {
            weights[usize::from(slot.plane)] += slot.light(clocking);
        }
        weights
    }

    /// The words of the lit, gap and control tables.
    pub fn words(&self) -> [Vec<u16>; 3] {
        let mut controls = Vec::new();
        for scan in &self.scans {
            controls.extend(scan.iter().map(Slot::control_word));
            if let Some(last) = controls.last_mut() {
                *last |= control::ENDS_SCAN.pack(true);
            }
        }
        if let Some(last) = controls.last_mut() {
            *last |= control::ENDS_TABLE.pack(true);
        }
        let countdowns = |ticks: fn(&Slot) -> u32| self.slots().map(ticks).map(countdown).collect();
        [
            countdowns(|slot| slot.lit),
            countdowns(|slot| slot.gap),
            controls,
        ]
    }

    /// The same as its timeline's, with less work.
    pub(super) fn period(&self, clocking: &Clocking) -> u64 {
        let with_rows = |rows| self.timeline(&Clocking { rows, ..*clocking }).period;
        // Every row after the first few takes the same time.
        match clocking.rows.checked_sub(4) {
            Some(more) => with_rows(4) + more as u64 * (with_rows(4) - with_rows(3)),
            None => with_rows(clocking.rows),
        }
    }

    /// Follows the gateware's sequencer, tick for tick, through one period of a running display.
    pub fn timeline(&self, clocking: &Clocking) -> Timeline {
        let mut visits = Vec::with_capacity(self.slots().count() * clocking.rows);
        let (mut now, mut row_ready) = (0_u64, 0_u64);
        // The last scan runs first, only to leave the row change as the period finds it.
        let last = self.scans.len() - 1;
        for (step, scan) in [last].into_iter().chain(0..=last).enumerate() {
            if step == 1 {
                (now, row_ready) = (0, row_ready.saturating_sub(now));
                visits.clear();
            }
            for row in 0..clocking.rows {
                let mut end = now;
                for &slot in &self.scans[scan] {
                    let latched = now + u64::from(clocking.latch);
                    let light = row_ready.max(latched + u64::from(clocking.settle));
                    end = light + u64::from(slot.span());
                    let clock = (latched + u64::from(clocking.lead)).max(if slot.quiet {
                        end + 1
                    } else {
                        0
                    });
                    visits.push(Visit {
                        slot,
                        scan,
                        row,
                        latch: now,
                        light,
                        clock,
                    });
                    now = end.max(clock + u64::from(clocking.clocked()));
                }
                row_ready = end + u64::from(clocking.row_step + clocking.row_blank);
            }
        }
        Timeline {
            visits,
            period: now,
        }
    }
}
