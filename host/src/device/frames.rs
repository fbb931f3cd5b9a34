//! Stages each frame as exactly as its deadline allows, and makes it exact once it stops moving.

use super::{Allowance, Device, Staged};
use crate::{frame::Frame, link::LinkError};
use std::{sync::Arc, time::Duration};

/// A picture has stopped moving when no other has come this long after its deadline.
pub const SETTLE_TIME: Duration = Duration::from_millis(100);

impl Device {
    /// The commands that put `frame` in the back buffer, and the swap that must follow them. With no
    /// `deadline` the frame is exact.
    pub(super) fn stage(
        &mut self,
        frame: Arc<Frame>,
        deadline: Option<Duration>,
    ) -> Result<Staged, LinkError> {
        let codes = self.encoder.codes(&frame);
        let settles_at = (self.settles_at).filter(|_| self.last.as_ref() == Some(&frame));
        self.last = Some(frame);
        self.load()?;
        self.resend_startup()?;
        // This frame relights a board that has timed out.
        self.channel.take_longest_gap();
        let now = self.channel.now();
        let deadline = deadline.filter(|_| settles_at.is_none_or(|at| now < at));
        let allowance = deadline.map_or(Allowance::EXACT, |deadline| Allowance {
            tolerance: self.tolerance,
            bytes: self.channel.capacity_until(deadline),
        });

        let staged = (self.encoder).stage(&codes, now, allowance, self.channel.is_noisy());
        let at = deadline.unwrap_or(now).max(now) + SETTLE_TIME;
        self.settles_at = (!staged.is_exact).then(|| settles_at.unwrap_or(at));
        Ok(staged)
    }

    /// Sends the last frame again if it is not exact.
    pub fn settle(&mut self) -> Result<(), LinkError> {
        if self.settles_at.take().is_none() {
            return Ok(());
        }
        self.with_recovery("the sending of a frame", |device| {
            device.show_again()?;
            device.channel.drain()
        })
    }

    /// The longest from a frame's last byte until the host hears that it is on display.
    pub fn confirmation_time(&self) -> Duration {
        self.channel.latency() + self.duration(self.encoder.swap_ticks())
    }
}
