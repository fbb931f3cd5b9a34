//! A wall with the description that it runs by, for programs that stay connected.

use super::{Part, Wall};
use crate::diag::{DiagError, Report, Test};
use chainlight_spec::{display::Display, plan::PlanError};

pub struct Session {
    pub wall: Wall,
    pub display: Display,
}

impl Session {
    /// Takes a new description of the same boards and canvas, with its plans.
    pub fn retune(&mut self, display: Display, parts: Vec<Part>) {
        self.wall.retune(parts);
        self.display = display;
    }

    /// `share` is from 0 to 1. It acts from the next frame or idle time on.
    pub fn set_brightness(&mut self, share: f64) -> Result<(), PlanError> {
        let mut display = self.display.clone();
        display.color.brightness = share;
        Part::all(&display).map(|parts| self.retune(display, parts))
    }

    /// A report for each board. The picture stays.
    pub fn diagnose(&mut self, test: Test) -> Result<Vec<Report>, DiagError> {
        test.check(&self.display)?;
        let reports = self.wall.visit(move |device| test.run(device, &|| false));
        reports.into_iter().map(|report| report?).collect()
    }
}
