//! Everything that the host works out for a display and loads into the board.

mod bisect;
mod camera_error;
mod choice;
mod clocking;
mod fixed_period;
mod forecast;
mod levels;
mod load;
mod plain;
mod quiet;
mod schedule;
mod search;
mod selects;
mod sequence;
#[cfg(test)]
mod tests;
mod train;

pub use choice::PlanError;
pub use clocking::Clocking;
pub use forecast::Forecast;
pub use levels::Levels;
pub use load::Block;
pub use schedule::{Schedule, Slot, Timeline, Visit};
pub use selects::{Selects, UNUSED, table_of};

use crate::display::{Display, Stagger};
pub(crate) use clocking::ADAPTER_LATCH_NS;
use sequence::{Dimming, SlotSequence};
use std::sync::Arc;

/// The most planes that a position can have in memory.
const MAX_PLANES: usize = 16;
type PerPlane<T> = [T; MAX_PLANES];

/// Usual figures for where flicker fuses, for bright LEDs and for dim ones. Eyes differ.
const FLICKER_FREE_REFRESH_HZ: f64 = 100.0;
const FLICKER_FREE_FULL_DEPTH_HZ: f64 = 50.0;

/// How a display is driven.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub clocking: Clocking,
    pub schedule: Schedule,
    /// Cells for each position. It depends on neither brightness nor refresh.
    pub planes: usize,
    pub levels: Levels,
    /// For the lanes and positions of [`Display::pin_map`].
    pub selects: Selects,
    /// The mask of planes for each code of red, green and blue.
    pub colors: [[u16; 256]; 3],
    /// The bits of a mask that the board gets inverted: all, where the data is active low.
    inversion: u16,
    /// A full-on LED's lit time at full brightness, as a share of its row's time.
    pub white: f64,
    /// What `white` would be without `timing.refresh_hz`.
    white_unconstrained: f64,
    /// The share of `white` that this plan gives.
    pub brightness: f64,
    /// The sequence for full brightness. A dimmed plan may run another.
    full: Arc<SlotSequence>,
    sequence: Arc<SlotSequence>,
    /// The share of the sequence's light that gives `brightness`.
    share: f64,
}

/// One cell more than the depth, where there is room, lets the search use a floor plane.
fn cells(display: &Display) -> usize {
    let map = &display.map;
    let room = display
        .board
        .layout
        .pinout
        .most_planes(map.rows, map.positions);
    (display.timing.planes + 1).min(room).min(MAX_PLANES)
}

/// The most groups that may be lit at once at `brightness`, if they take turns.
fn groups_at_once(display: &Display, clocking: &Clocking, brightness: f64) -> Option<usize> {
    let groups = (brightness * clocking.groups as f64 - 1e-9).ceil() as usize;
    (display.power.stagger == Stagger::Spread).then_some(groups.clamp(1, clocking.groups))
}

impl Plan {
    /// A sentence on the light that `timing.refresh_hz` costs, if it costs any.
    pub fn cost_of_refresh(&self, display: &Display) -> Option<String> {
        let hz = display
            .timing
            .refresh_hz
            .filter(|_| self.white < self.white_unconstrained - 0.01)?;
        let (with, without) = (100.0 * self.white, 100.0 * self.white_unconstrained);
        Some(format!(
            "A refresh rate of {hz} Hz leaves {with:.0} % of the panel's maximum brightness; \
             without `timing.refresh_hz` it is {without:.0} %."
        ))
    }

    /// A clause on the flicker that a viewer would see, if there is any.
    pub fn flicker(&self) -> Option<String> {
        let forecast = Forecast::new(self);
        let full_depth = forecast.full_depth_hz();
        // No dark gap is longer than the period.
        if full_depth >= FLICKER_FREE_REFRESH_HZ {
            return None;
        }
        match forecast.refresh_hz(1.0 / 8.0)? {
            hz if hz < FLICKER_FREE_REFRESH_HZ => Some(format!(
                "the display will flicker visibly: its refresh rate is {:.0} Hz, and a steady picture needs {FLICKER_FREE_REFRESH_HZ} Hz",
                hz.floor()
            )),
            _ => (full_depth < FLICKER_FREE_FULL_DEPTH_HZ).then(|| {
                format!(
                    "dark tones will flicker visibly: the low-order bit planes repeat at {:.0} Hz, \
                 and need {FLICKER_FREE_FULL_DEPTH_HZ} Hz",
                    full_depth.floor()
                )
            }),
        }
    }

    /// Plain bit planes, for comparison.
    pub fn plain(display: &Display) -> Self {
        Self::with_measured_white(
            display,
            plain::sequence(&Clocking::new(display), display.timing.planes),
        )
    }

    fn with_measured_white(display: &Display, sequence: SlotSequence) -> Self {
        let full = Self::from_sequence(display, Arc::new(sequence), 1.0, 0.0, 1.0);
        let white = Forecast::new(&full).full_on();
        let brightness = display.color.brightness;
        Self::from_sequence(display, full.sequence, brightness, white, brightness)
    }

    /// The same slots in the same period, with `share` of this plan's light. It takes no search.
    pub fn dimmed(&self, display: &Display, share: f64) -> Self {
        let brightness = self.brightness * share;
        self.rescaled(display, &self.sequence, self.share * share, brightness)
    }

    /// This plan at the `color.brightness` of `display`, which is otherwise its own. It takes no search, so
    /// [`Plan::new`] may find a table with more depth and less camera error.
    pub fn with_brightness_of(&self, display: &Display) -> Self {
        match display.color.brightness {
            lower if lower < self.brightness => self.rescaled(
                display,
                &self.sequence,
                self.share * lower / self.brightness,
                lower,
            ),
            same if same == self.brightness => self.clone(),
            higher => self.rescaled(display, &self.full, higher, higher),
        }
    }

    fn rescaled(
        &self,
        display: &Display,
        sequence: &Arc<SlotSequence>,
        share: f64,
        brightness: f64,
    ) -> Self {
        let with =
            |share| Self::from_sequence(display, sequence.clone(), share, self.white, brightness);
        let mut plan = with(share);
        // Turns or quiet slots that overran their time may now fit it, and a shorter period is brighter.
        let ticks = share * sequence.weights.iter().sum::<f64>() * plan.clocking.rows as f64;
        let excess =
            ticks / plan.schedule.period(&plan.clocking) as f64 / (self.white * brightness);
        if excess > 1.005 {
            plan = with(share / excess);
        }
        Self {
            white_unconstrained: self.white_unconstrained,
            full: self.full.clone(),
            ..plan
        }
    }

    fn from_sequence(
        display: &Display,
        sequence: Arc<SlotSequence>,
        share: f64,
        white: f64,
        brightness: f64,
    ) -> Self {
        let clocking = Clocking::new(display);
        let groups_at_once = groups_at_once(display, &clocking, brightness);
        let dimming = Dimming {
            share,
            groups_at_once,
        };
        let schedule = sequence.schedule(&clocking, dimming);
        let levels = sequence.levels(&schedule, &clocking, dimming);
        let selects = Selects::new(&display.pin_map());
        let balance = if selects.shared {
            [1.0; 3]
        } else {
            display.color.balance
        };
        let table = |share: f64| levels.table(|code| share * display.color.curve.light(code));
        let red = table(balance[0]);
        Self {
            colors: balance.map(|share| {
                if share == balance[0] {
                    red
                } else {
                    table(share)
                }
            }),
            inversion: u16::MAX * u16::from(display.signals.data_active_low),
            planes: cells(display),
            white_unconstrained: white,
            clocking,
            schedule,
            levels,
            selects,
            white,
            brightness,
            full: sequence.clone(),
            sequence,
            share,
        }
    }
}
