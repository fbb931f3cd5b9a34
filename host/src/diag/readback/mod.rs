//! Tests a display through the SDO pins of its chains.
//!
//! Every packet leaves the chips in normal mode and the board's picture alone, so a test may end
//! between any two.

mod chain;
mod error;
mod leds;
mod picture;
mod reader;
mod report;
mod speed;

pub use error::DiagError;
pub use picture::picture;
pub use report::{DetectedFault, DiagReport, Lane, LedPlace, Level};

use crate::{device::Device, wall::Session};
use chainlight_spec::{chip::Special, display::Display};
use reader::Reader;
use std::time::Duration;

/// What to look for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Diagnostic {
    /// Each lane's length, and its fastest clock.
    Chain,
    /// LEDs that carry no current.
    Open,
    /// LEDs that carry their full current from a lowered supply.
    Short {
        /// How long the supply takes to follow `led_bias`, down or up.
        settle: Duration,
    },
}

impl Diagnostic {
    /// The short test with the settling time that suits a small supply.
    pub const SHORT: Self = Self::Short {
        settle: Duration::from_millis(10),
    };

    pub const ALL: [Self; 3] = [Self::Chain, Self::Open, Self::SHORT];

    pub fn name(self) -> &'static str {
        match self {
            Self::Chain => "chain",
            Self::Open => "open",
            Self::Short { .. } => "short",
        }
    }

    /// Refuses a test that the display's chip or layout cannot do. It needs no board.
    pub fn check(self, display: &Display) -> Result<(), DiagError> {
        let chip = &display.driver.chip;
        let layout = &display.board.layout;
        let test = self.name();
        let name = layout.name.clone();
        if self != Self::Chain && chip.special != Some(Special::Detection) {
            let chip = chip.name;
            Err(DiagError::Chip { test, chip })
        } else if layout.pinout.sdo_lanes == 0 {
            Err(DiagError::NoSdo { test, layout: name })
        } else if matches!(self, Self::Short { .. }) && !layout.pinout.bias {
            Err(DiagError::NoBias { layout: name })
        } else {
            Ok(())
        }
    }

    /// Runs the test. `cancelled` is asked before each packet, and at the end.
    pub fn run(
        self,
        device: &mut Device,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<DiagReport, DiagError> {
        let display = &device.display().clone();
        self.check(display)?;
        let start = device.channel.now();
        let mut reader = Reader {
            device,
            display,
            cancelled,
        };
        let mut report = DiagReport::new(self, display);
        // A broken chain would read as a lane of dead LEDs, so every test measures first.
        chain::measure(&mut reader, &mut report)?;
        match self {
            Self::Chain => speed::sweep(&mut reader, &mut report)?,
            Self::Open => leds::scan(&mut reader, None, &mut report)?,
            Self::Short { settle } => leds::scan(&mut reader, Some(settle), &mut report)?,
        }
        reader.check_cancelled()?;
        report.faults.sort_by_key(DetectedFault::order);
        report.seconds = (device.channel.now() - start).as_secs_f64();
        Ok(report)
    }

    /// Runs the test on every board, and gives a report for each. The picture stays.
    pub fn run_on_wall(self, session: &mut Session) -> Result<Vec<DiagReport>, DiagError> {
        self.check(&session.display)?;
        let reports = session
            .wall
            .on_each_board(move |device| self.run(device, &|| false));
        reports.into_iter().map(|report| report?).collect()
    }
}
