//! The `[driver]` section: a chip as this display uses it.

mod changes;
mod lookup;

pub use changes::startup_words;

use super::{DisplayError, keys, settings::Settings};
use crate::chip::{Chip, HEAVY_MA, Package};

#[derive(Debug, Clone, PartialEq)]
pub struct Driver {
    /// With the figures that the file gives in place of the listed ones.
    pub chip: Chip,
    /// Where the file states none, the one that gives the chip's highest current.
    pub rext_ohms: f64,
    pub is_rext_stated: bool,
    pub units: Units,
    /// `None` where the file names none.
    pub package: Option<&'static Package>,
    /// A running host sends the chip's start-up words again and again.
    pub resends_startup: bool,
    /// The file gives those words itself, which says that the chip needs them.
    pub is_startup_stated: bool,
}

/// How the units of a package that has several are wired.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// Each is on a lane of its own. So is the only unit of any other chip.
    Lanes,
    /// They follow each other on one lane.
    Chained,
}

impl Driver {
    pub(super) fn read(settings: &Settings) -> Result<Self, DisplayError> {
        let (listed, package) = lookup::chip_and_package(settings)?;
        let units = settings.get(&keys::UNITS)?.unwrap_or(Units::Lanes);
        if units == Units::Chained && listed.units == 1 {
            let text = format!(
                "the {} has one unit, so there are none to chain; write \"lanes\" or leave it out",
                listed.name
            );
            return settings.conflict(&[keys::UNITS.name, keys::CHIP.name], &text);
        }
        let chip = changes::changed(settings, listed)?;
        let resends = settings.get(&keys::RESEND_STARTUP)?.unwrap_or(true);
        let rext_ohms = settings.get(&keys::REXT_OHMS)?;
        Ok(Self {
            resends_startup: resends && !chip.startup.is_empty(),
            chip,
            units,
            package,
            rext_ohms: rext_ohms.unwrap_or(listed.ohms_for(listed.max_ma)),
            is_rext_stated: rext_ohms.is_some(),
            is_startup_stated: settings.get(&keys::STARTUP)?.is_some(),
        })
    }

    /// The current that the limit counts for each LED, if the file states no resistor. `generic` has the lowest
    /// ratings, and may really be any driver of a HUB75 panel.
    pub(super) fn assumed_ma(&self) -> Option<f64> {
        const HIGHEST_HUB75_MA: f64 = 45.0;
        (!self.is_rext_stated).then_some(match self.chip.name {
            "generic" => HIGHEST_HUB75_MA,
            _ => self.chip.max_ma,
        })
    }

    /// A sentence on that.
    pub fn assumption(&self) -> Option<String> {
        let (ma, chip) = (self.assumed_ma()?, &self.chip);
        let limit = match ma > chip.max_ma {
            true => format!(", and {ma} mA in `power.limit_amps`"),
            false => String::new(),
        };
        Some(format!(
            "The file has no `driver.rext_ohms`, so each LED is assumed to draw the {}'s highest \
             current, {} mA{limit}. Read the resistor off the panel, and state it",
            chip.name, chip.max_ma
        ))
    }

    /// The positions that one chip takes on a lane.
    pub fn outputs_per_chip(&self) -> usize {
        match self.units {
            Units::Lanes => self.chip.outputs,
            Units::Chained => self.chip.outputs * self.chip.units,
        }
    }

    /// The chip and its output at `position` of a lane of `positions`. Chip 0 is nearest the
    /// FPGA, and the first bit that a chip takes ends at its highest output.
    pub fn chip_and_output(&self, position: usize, positions: usize) -> (usize, usize) {
        let (distance, outputs) = (positions - 1 - position, self.outputs_per_chip());
        (distance / outputs, distance % outputs)
    }

    /// An LED's current at the MBI5368's current gain CG. For any other chip the gain is 1.
    pub fn milliamps(&self, gain: f64) -> f64 {
        self.chip.milliamp_ohms() / self.rext_ohms * gain
    }

    /// An LED's current on any chip until a gain is set, which can only lower it.
    pub fn power_on_milliamps(&self) -> f64 {
        self.milliamps(self.chip.power_on_gain())
    }

    /// Whether the current is one at which some chips switch more slowly.
    pub fn is_heavy(&self) -> bool {
        self.power_on_milliamps() >= HEAVY_MA
    }

    /// The shortest OE pulse at this current, in ns.
    pub fn oe_pulse(&self) -> f64 {
        if self.is_heavy() {
            self.chip.oe_pulse_heavy
        } else {
            self.chip.oe_pulse
        }
    }
}
