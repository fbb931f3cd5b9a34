//! Talks to the driver chips themselves: their mode, their gain and their SDO.

use super::{Device, batch::Batch};
use crate::link::LinkError;
use chainlight_spec::{
    gain::Gains,
    probe::Script,
    protocol::{Command, Show},
};
use std::time::Duration;

/// The longest that a script can wait for the current slot to end, whatever plan the board is running.
const SLOT_TIME: Duration = Duration::from_millis(45);

impl Device {
    /// Loads the plan only into a board that has none, so that the picture on display survives.
    fn ensure_configured(&mut self) -> Result<(), LinkError> {
        if self.configured { Ok(()) } else { self.load() }
    }

    /// Runs a script as one packet, and gives the words that it captured. It may run twice.
    pub fn probe(&mut self, script: &Script) -> Result<Vec<u16>, LinkError> {
        self.ensure_configured()?;
        let label = "a test of the drivers";
        let work = self.duration(script.ticks) + SLOT_TIME;
        let reply = self
            .channel
            .ask(&script.body, 2 * script.captured, work, label)?;
        let words = reply.data.as_chunks().0.iter();
        Ok(words.map(|&pair| u16::from_le_bytes(pair)).collect())
    }

    /// Runs each script once, in order.
    pub(super) fn run(&mut self, scripts: &[Script], label: &'static str) -> Result<(), LinkError> {
        for script in scripts {
            let work = self.duration(script.ticks) + SLOT_TIME;
            self.channel.send(&script.body, work, label)?;
        }
        Ok(())
    }

    /// As [`Device::run`], and a running display shifts nothing between two of the scripts.
    pub(super) fn run_unbroken(
        &mut self,
        scripts: &[Script],
        label: &'static str,
    ) -> Result<(), LinkError> {
        if scripts.len() <= 1 {
            return self.run(scripts, label);
        }
        let status = self.channel.status()?;
        if status.running {
            self.channel.stop()?;
        }
        self.run(scripts, label)?;
        if status.running {
            let mut batch = Batch::default();
            let show = Show {
                bank: status.bank,
                ..Show::default()
            };
            batch.push(Command::Show(show), 2 * self.encoder.swap_ticks());
            self.send(batch, label)?;
        }
        Ok(())
    }

    /// Sets the MBI5368s' gains. The picture is restored afterwards.
    pub fn set_gains(&mut self, gains: &Gains) -> Result<(), LinkError> {
        self.ensure_configured()?;
        let scripts = gains.scripts_for(&self.encoder.display, &self.encoder.plan.clocking);
        self.run_unbroken(&scripts, "the setting of the gain")?;
        self.channel.drain()
    }
}
