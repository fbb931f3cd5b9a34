//! The public types for diagnostic tests and the faults that they find.

use crate::diag::readback::{DetectedFault, Diagnostic};
use embedded_graphics::geometry::Point;
use std::fmt;

/// What [`Display::diagnose`](crate::Display::diagnose) looks for. Each needs a layout that reads SDO.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Test {
    /// Lanes that are broken, of the wrong length, or too slow.
    Chain,
    /// LEDs that carry no current. It needs the MBI5169.
    Open,
    /// Shorted LEDs. It needs the MBI5169, and `led_bias`.
    Short,
}

impl Test {
    pub(super) fn inner(self) -> Diagnostic {
        match self {
            Self::Chain => Diagnostic::Chain,
            Self::Open => Diagnostic::Open,
            Self::Short => Diagnostic::SHORT,
        }
    }
}

/// A faulty LED or lane. It prints as one line that says what and where.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    pub(super) board: usize,
    pub(super) found: DetectedFault,
}

impl Fault {
    /// The board of a wall, from 0.
    pub fn board(&self) -> usize {
        self.board
    }

    /// The lane of that board, from 0.
    pub fn lane(&self) -> usize {
        self.found.lane()
    }

    /// The LED's pixel, or `None` where a whole lane is at fault.
    pub fn pixel(&self) -> Option<Point> {
        self.found
            .place()
            .map(|led| Point::new(led.x.into(), led.y.into()))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "board {}, lane {}", self.board, self.lane())?;
        if let Some(led) = self.found.place() {
            write!(
                f,
                ", chip {}, output {} ({} at {}, {})",
                led.chip,
                led.output,
                led.color.letter(),
                led.x,
                led.y
            )?;
        }
        write!(f, ": {}", self.found)
    }
}
