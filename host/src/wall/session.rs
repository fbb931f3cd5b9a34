//! A connected wall with its current display settings, for programs that stay connected.

use super::Wall;
use crate::config::{ConfigWatcher, Part};
use chainlight_spec::{display::Display, plan::PlanError};

pub struct Session {
    pub wall: Wall,
    pub display: Display,
}

impl Session {
    /// Applies new settings for the same boards and canvas, with its plans.
    fn retune(&mut self, display: Display, parts: Vec<Part>) {
        self.wall.retune(parts);
        self.display = display;
    }

    /// `share` is from 0 to 1. It acts from the next frame or idle time on.
    pub fn set_brightness(&mut self, share: f64) -> Result<(), PlanError> {
        let mut display = self.display.clone();
        display.color.brightness = share;
        Part::all(&display).map(|parts| self.retune(display, parts))
    }

    /// Applies a change of the display file, and says whether there was one.
    pub fn reload(&mut self, watcher: &ConfigWatcher) -> bool {
        let Some((display, parts)) = watcher.poll() else {
            return false;
        };
        self.retune(display, parts);
        true
    }
}
