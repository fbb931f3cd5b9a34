//! Talks to the driver chips themselves: their start-up words, their gain and their SDO.

use super::{Device, SLOT_TIME};
use crate::link::LinkError;
use chainlight_spec::{gain::Gains, probe::Script};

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

    /// Runs each script once, in order. A running display shifts nothing between two of them.
    fn run_unbroken(&mut self, scripts: &[Script], label: &'static str) -> Result<(), LinkError> {
        let status = (scripts.len() > 1)
            .then(|| self.channel.status())
            .transpose()?;
        let bank = status.and_then(|status| status.running.then_some(status.bank));
        self.send(self.encoder.unbroken(scripts, bank), label)
    }

    /// Sends the next part of the start-up words if it is due.
    pub(super) fn resend_startup(&mut self) -> Result<(), LinkError> {
        let now = self.channel.now();
        if !self.loaded || !self.encoder.owes_startup(now) {
            return Ok(());
        }
        tracing::info!("{}: sending start-up words again", self.channel.name());
        let part = self.encoder.next_startup_part(now);
        self.run_unbroken(&part, "the sending of the drivers' start-up words")
    }

    /// Sets the MBI5368s' gains. The picture is restored afterwards.
    pub fn set_gains(&mut self, gains: &Gains) -> Result<(), LinkError> {
        self.ensure_configured()?;
        let scripts = gains.scripts(&self.encoder.display, &self.encoder.plan.clocking);
        self.run_unbroken(&scripts, "the setting of the gain")?;
        self.channel.drain()
    }
}
