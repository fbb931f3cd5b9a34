//! Keeps the picture on display: sends keep-alive packets, and reconnects after an outage.

use super::Device;
use crate::link::LinkError;
use chainlight_spec::protocol::Command;
use std::time::Duration;

/// The longest time between packets, and so the longest that a reset goes unnoticed while a still is displayed.
const KEEP_ALIVE: Duration = Duration::from_millis(250);

/// What a device does when its board is unplugged, reset or silent.
pub struct Recovery {
    /// How long to try. Zero gives the error at once, and `Duration::MAX` tries for ever.
    pub patience: Duration,
    /// Gets the port, with the cause when an outage begins and `None` when the picture is back.
    pub notify: Notify,
}

type Notify = Box<dyn FnMut(&str, Option<&LinkError>) + Send>;

impl Default for Recovery {
    fn default() -> Self {
        Self {
            patience: Duration::ZERO,
            notify: Box::new(|_, _| ()),
        }
    }
}

impl Device {
    /// Runs `work`. If the link fails, it reconnects and restores the last frame instead. `command` names the
    /// work in the error if that fails too.
    pub(super) fn with_recovery(
        &mut self,
        command: &'static str,
        work: impl FnOnce(&mut Self) -> Result<(), LinkError>,
    ) -> Result<(), LinkError> {
        let cause = match work(self) {
            Err(cause) if !self.recovery.patience.is_zero() && !self.channel.cancelled.now() => {
                cause
            }
            outcome => return outcome,
        };
        (self.recovery.notify)(&self.channel.name(), Some(&cause));
        let start = match cause {
            LinkError::Timeout { .. } => self.channel.last_heard(),
            _ => self.channel.now(),
        };
        loop {
            match self.reconnect() {
                Ok(()) => break,
                Err(error @ (LinkError::Bitstream { .. } | LinkError::Protocol { .. })) => {
                    return Err(error);
                }
                Err(_) if self.channel.cancelled.now() => return Err(cause),
                Err(_) if self.channel.now() - start < self.recovery.patience => {}
                Err(_) if matches!(cause, LinkError::Timeout { .. }) => return Err(cause),
                Err(_) => return Err(self.channel.timeout(command)),
            }
        }
        (self.recovery.notify)(&self.channel.name(), None);
        Ok(())
    }

    fn reconnect(&mut self) -> Result<(), LinkError> {
        let last = self.last.clone();
        let opened = self.reopen();
        self.last = last;
        opened?;
        self.show_again()?;
        self.channel.drain()
    }

    /// A picture that is still moving gets as few bytes as its tolerance allows.
    pub(super) fn show_again(&mut self) -> Result<(), LinkError> {
        let deadline = self.settles_at.map(|_| self.channel.now());
        self.last
            .clone()
            .map_or(Ok(()), |frame| self.send_frame(frame, deadline))
    }

    /// Sends a packet if none has gone for a while, and relights a board that may have timed out or a panel
    /// that may have lost its start-up words.
    pub(super) fn keep_alive(&mut self) -> Result<(), LinkError> {
        let timeout = self.encoder.display.board.timeout;
        let gap = self.channel.take_longest_gap();
        if timeout.is_some_and(|timeout| gap > timeout * 3 / 4) {
            self.show_again()?;
        }
        self.resend_startup()?;
        let period = timeout.map_or(KEEP_ALIVE, |timeout| KEEP_ALIVE.min(timeout / 4));
        if self.channel.quiet_for() >= period {
            let body = Command::body(&[Command::Read { first: 0, count: 1 }]);
            self.channel.send(&body, Duration::ZERO, "a keep-alive")?;
        }
        Ok(())
    }
}
