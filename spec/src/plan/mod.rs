//! Everything that the host works out for a display and loads into the board.

mod clocking;
mod forecast;
mod levels;
mod load;
mod plain;
mod quiet;
mod schedule;
mod selects;
#[cfg(test)]
mod tests;

pub use clocking::Clocking;
pub use forecast::Forecast;
pub use levels::Levels;
pub use load::Block;
pub use schedule::{Schedule, Slot, Timeline, Visit};
pub use selects::{Selects, UNUSED, table_of};

use crate::{color::srgb_to_light, display::Display};

/// How a display is driven.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub clocking: Clocking,
    pub schedule: Schedule,
    /// Cells for each position.
    pub planes: usize,
    pub levels: Levels,
    pub selects: Selects,
    /// The mask of planes for each code of red, green and blue.
    pub colors: [[u16; 256]; 3],
    /// A full-on LED's lit time at full brightness, as a share of its row's time.
    pub white: f64,
}

impl Plan {
    pub fn new(display: &Display) -> Self {
        let clocking = Clocking::new(display);
        let planes = display.timing.planes;
        let mut schedule = plain::schedule(&clocking, planes);
        schedule.avoid_mode_switches(&clocking);
        let weights = schedule.weights(planes, &clocking);
        let levels = Levels::new(&weights);
        let table = std::array::from_fn(|code| {
            levels.mask(srgb_to_light(code as u8) * display.color.brightness)
        });
        let period = schedule.timeline(&clocking).period as f64;
        Self {
            white: weights.iter().sum::<f64>() * clocking.rows as f64 / period,
            selects: Selects::new(&display.map),
            colors: [table; 3],
            clocking,
            schedule,
            planes,
            levels,
        }
    }
}
