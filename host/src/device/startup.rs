//! Sends the drivers' start-up words: all of them with the plan, and then again for as long as the host runs.
//!
//! A panel that gets its power after the board has lost its words, and nothing tells the board so.

use super::Device;
use crate::link::LinkError;
use chainlight_spec::{display::Display, plan::Plan, probe::Startup};
use std::time::Duration;

const LABEL: &str = "the sending of the drivers' start-up words";

/// The start-up words that the drivers were given, and which of their parts goes next, and when.
pub struct StartupRound {
    startup: Startup,
    next_part: usize,
    due: Duration,
}

impl Device {
    fn startup_for(&self, display: &Display, plan: &Plan) -> Startup {
        Startup::new(display, &plan.clocking, self.encoder.features)
    }

    /// Whether `display` needs just the words that the drivers were given.
    pub(super) fn has_startup_of(&self, display: &Display, plan: &Plan) -> bool {
        let bytes = |startup: &Startup| -> Vec<u8> {
            let scripts = startup.parts.iter().flatten();
            scripts.flat_map(|script| &script.body).copied().collect()
        };
        let sent = self.startup.as_ref().map(|round| bytes(&round.startup));
        sent.unwrap_or_default() == bytes(&self.startup_for(display, plan))
    }

    /// Sends every word to a board that is stopped.
    pub(super) fn send_startup(&mut self) -> Result<(), LinkError> {
        let startup = self.startup_for(&self.encoder.display, &self.encoder.plan);
        self.run(&startup.parts.concat(), LABEL)?;
        self.startup = Some(StartupRound {
            next_part: 0,
            due: self.channel.now() + startup.interval(),
            startup,
        });
        Ok(())
    }

    /// Sends the next part of the words if it is due.
    pub(super) fn resend_startup(&mut self) -> Result<(), LinkError> {
        let now = self.channel.now();
        let resends = self.loaded && self.encoder.display.resends_startup();
        let Some(round) = (self.startup.as_mut()).filter(|round| resends && now >= round.due)
        else {
            return Ok(());
        };
        let part = round.startup.parts[round.next_part].clone();
        round.next_part = (round.next_part + 1) % round.startup.parts.len();
        round.due = now + round.startup.interval();
        tracing::info!("{}: sending start-up words again", self.channel.name());
        self.run_unbroken(&part, LABEL)
    }
}
