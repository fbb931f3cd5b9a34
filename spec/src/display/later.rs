//! The keys that have no field in a section's public type.
//!
//! Programs can write out a [`Display`], a `Driver`, a `Signals` and a `Timing`, so those types take
//! no new field. [`Power`](super::Power) has always had private ones, so it carries these keys, and
//! methods of the display give them out.

use super::{ChipChanges, Display, DisplayError, RowChip, keys, settings::Settings};
use crate::{camera::Shutter, chip::StartupWord};

#[derive(Debug, Clone, PartialEq)]
pub struct LaterKeys {
    row_gap_ns: f64,
    light: Option<f64>,
    shutter: Option<Shutter>,
    chip_changes: ChipChanges,
    resend_startup: bool,
    row_chip: RowChip,
}

impl LaterKeys {
    pub fn read(
        settings: &Settings,
        chip_changes: ChipChanges,
        row_chip: RowChip,
    ) -> Result<Self, DisplayError> {
        Ok(Self {
            row_gap_ns: settings.get(&keys::ROW_GAP_NS)?.unwrap_or(0.0),
            light: settings.get(&keys::LIGHT)?,
            shutter: settings.get(&keys::SHUTTER)?,
            resend_startup: settings.get(&keys::RESEND_STARTUP)?.unwrap_or(true),
            chip_changes,
            row_chip,
        })
    }
}

impl Display {
    /// How long OE is off before a row address changes: what the chip needs, or `timing.row_gap_ns` where
    /// that is longer.
    pub fn row_gap_ns(&self) -> f64 {
        (self.driver.chip.row_gap_ns()).max(self.power.later.row_gap_ns)
    }

    /// `timing.light`: the least light output that the planner may leave, before dimming.
    pub fn least_light(&self) -> Option<f64> {
        self.power.later.light
    }

    /// `timing.shutter`: the exposure that the pins must repeat in.
    pub fn shutter(&self) -> Option<Shutter> {
        self.power.later.shutter
    }

    /// A data latch holds LE high over this many of its shift's last rising CLK edges.
    pub fn latch_clocks(&self) -> u32 {
        self.chip_changes().latch_clocks_of(self.driver.chip)
    }

    /// What the drivers are sent before the first frame, in order.
    pub fn startup_words(&self) -> &[StartupWord] {
        self.chip_changes().startup_of(self.driver.chip)
    }

    /// Whether a running host sends the start-up words again and again.
    pub fn resends_startup(&self) -> bool {
        self.power.later.resend_startup && !self.startup_words().is_empty()
    }

    /// What the file changes of the listed chip, for the chip models.
    #[doc(hidden)]
    pub fn chip_changes(&self) -> &ChipChanges {
        &self.power.later.chip_changes
    }

    /// What the FPGA's row pins go to: the panel's row chip, or an adapter's counter.
    pub(crate) fn first_row_chip(&self) -> RowChip {
        if self.board.layout.pinout.counts_rows() {
            RowChip::Counter
        } else {
            self.row_chip()
        }
    }

    /// The panel's own row chip.
    pub fn row_chip(&self) -> RowChip {
        // A program may have changed `signals.row_select` since the file was read.
        match self.power.later.row_chip {
            chip if chip.nearest_select() == self.signals.row_select => chip,
            _ => RowChip::Simple(self.signals.row_select),
        }
    }
}
