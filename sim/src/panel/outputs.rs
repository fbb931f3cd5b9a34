//! The output stages: turns OE pulses, latched data and row switches into light.

use chainlight_spec::{display::RowChip, layout::MAX_GROUPS};

use super::decoder::RowDecoder;
use super::meter::{Meter, Widths};
use super::pulse::{Pulse, Shape, Span};
use super::recording::Recording;
use super::rows::RowSwitches;
use super::sheet::Sheet;

/// An assumption, since panels differ: how long a row conducts after it is deselected.
const ROW_SWITCH_PS: u64 = 150_000;

/// One group's latest light.
#[derive(Clone, Copy, Default)]
struct GroupLight {
    /// For even and odd outputs. The ends are `u64::MAX` while OE is asserted.
    spans: [Span; 2],
    /// The light before this time was already metered, by a take during the pulse.
    metered_to: u64,
}

pub(super) struct OutputStages {
    /// From OE to light, and from OE to darkness, for even and for odd outputs.
    pub on_delay: [u64; 2],
    pub off_delay: [u64; 2],
    rows: RowSwitches,
    pub row_switch_ps: u64,
    lit: u8,
    lights: [GroupLight; MAX_GROUPS],
    meter: Meter,
    pub recording: Recording,
    pub is_recording: bool,
}

impl OutputStages {
    pub fn new(sheet: &Sheet, shape: Shape, row_chip: RowChip, has_led: Vec<bool>) -> Self {
        Self {
            on_delay: sheet.on_delay,
            off_delay: sheet.off_delay,
            rows: RowSwitches::new(RowDecoder::new(row_chip, shape.rows)),
            row_switch_ps: ROW_SWITCH_PS,
            lit: 0,
            lights: Default::default(),
            meter: Meter::new(shape),
            recording: Recording::new(shape, has_led),
            is_recording: false,
        }
    }

    /// Asserts OE for `groups`.
    pub fn switch_on(&mut self, now: u64, groups: u8) {
        let spans = self.on_delay.map(|delay| Span {
            start: now.saturating_add(delay),
            end: u64::MAX,
        });
        for group in groups_in(groups) {
            self.lights[group] = GroupLight {
                spans,
                metered_to: 0,
            };
        }
        self.lit |= groups;
        if self.is_recording {
            self.recording.see_lit(self.lit);
        }
    }

    /// Releases OE for `groups`, and counts their light up to the end of the off delay.
    pub fn switch_off(&mut self, now: u64, groups: u8) {
        for group in groups_in(groups) {
            for (span, delay) in self.lights[group].spans.iter_mut().zip(self.off_delay) {
                span.end = now.saturating_add(delay);
            }
            self.emit(group, u64::MAX, self.is_recording);
        }
        self.lit &= !groups;
    }

    /// Changes the data behind the outputs. Call it only when a group is or is about to be lit:
    /// a latch is no quicker than OE, so the tail of a pulse keeps the old data.
    pub fn show(&mut self, now: u64, latches: &[u32]) {
        self.restart_pulses(now);
        for group in groups_in(!self.lit) {
            self.lights[group] = GroupLight::default();
        }
        self.meter.show(latches);
    }

    /// Adds `widths` of light to each selected row.
    pub fn shine(&mut self, widths: &Widths) {
        for &row in self.rows.all_selected() {
            for group in groups_in(u8::MAX) {
                self.meter.add(&Pulse {
                    group: group as u8,
                    row,
                    spans: widths.map(|widths| Span {
                        start: 0,
                        end: widths[group],
                    }),
                });
            }
        }
    }

    /// The data behind the outputs.
    pub fn shown(&self) -> &[u32] {
        self.meter.pattern()
    }

    /// From OE to the darkness of every output.
    pub fn last_off_delay(&self) -> u64 {
        self.off_delay[0].max(self.off_delay[1])
    }

    pub fn select_row(&mut self, now: u64, pins: u8) {
        self.restart_pulses(now);
        // A tail has been counted on the old row already, so that row must outlast it.
        let turn_off_ps = self.row_switch_ps.max(self.last_off_delay());
        for (row, from) in self.rows.select(now, pins, turn_off_ps) {
            for group in groups_in(!self.lit) {
                if let Some(ghost) = self.pulse(group, row).within(from, u64::MAX) {
                    self.meter.add(&ghost);
                    if self.is_recording {
                        self.recording.push(ghost, self.meter.pattern());
                    }
                }
            }
        }
    }

    pub fn selected_row(&self) -> Option<usize> {
        self.rows.selected().map(usize::from)
    }

    pub fn take_light(&mut self, now: u64) -> Vec<f64> {
        // The recording gets the pulse whole when it ends, so that a take leaves no mark there.
        for group in groups_in(self.lit) {
            self.emit(group, now, false);
            self.lights[group].metered_to = now;
        }
        self.meter.take()
    }

    /// Ends the pulses in progress and starts new ones, because their data or row is changing.
    fn restart_pulses(&mut self, now: u64) {
        for group in groups_in(self.lit) {
            self.emit(group, now, self.is_recording);
            for span in &mut self.lights[group].spans {
                span.start = span.start.max(now);
            }
        }
    }

    /// Gives a group's light up to `until` to every row that conducts, to each in full.
    fn emit(&mut self, group: usize, until: u64, record: bool) {
        for (row, row_off) in self.rows.conducting() {
            let Some(pulse) = self.pulse(group, row).within(0, until.min(row_off)) else {
                continue;
            };
            if let Some(fresh) = pulse.within(self.lights[group].metered_to, u64::MAX) {
                self.meter.add(&fresh);
            }
            if record {
                self.recording.push(pulse, self.meter.pattern());
            }
        }
    }

    fn pulse(&self, group: usize, row: u8) -> Pulse {
        Pulse {
            group: group as u8,
            row,
            spans: self.lights[group].spans,
        }
    }
}

/// The groups whose bits are set.
fn groups_in(groups: u8) -> impl Iterator<Item = usize> {
    (0..MAX_GROUPS).filter(move |group| groups >> group & 1 == 1)
}
