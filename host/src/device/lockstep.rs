//! What a board needs to run in lockstep with others: separate steps to load a frame and to swap buffers, and
//! a dimming level that all boards share.

use super::{Device, Staged};
use crate::{frame::Frame, link::LinkError};
use std::{mem, sync::Arc, time::Duration};

/// The most bytes that the slot and colour tables add to a frame.
const TABLE_BYTES: usize = 6000;

impl Device {
    /// Waits until `frame` is in the back buffer. [`Device::swap`] must come next.
    pub fn preload(
        &mut self,
        frame: Arc<Frame>,
        deadline: Option<Duration>,
    ) -> Result<(), LinkError> {
        let staged = self.stage(frame, deadline)?;
        let batch = mem::take(&mut self.preloaded.insert(staged).batch);
        self.send(batch, "the sending of a frame")?;
        self.channel.drain()
    }

    /// Asks for the preloaded frame, if there is one, to be shown when the scan ends.
    pub fn swap(&mut self) -> Result<(), LinkError> {
        let batch = self.preloaded.take().map(Staged::with_swap);
        self.send(batch.unwrap_or_default(), "a buffer swap")
    }

    /// Whether this very frame was the last one sent.
    pub fn has(&self, frame: &Arc<Frame>) -> bool {
        self.last
            .as_ref()
            .is_some_and(|last| Arc::ptr_eq(last, frame))
    }

    /// How long a frame may take on a healthy link, with room for a lost packet or two.
    pub fn frame_allowance(&self) -> Duration {
        let bytes = 2 * self.encoder.display.map.leds.len() + TABLE_BYTES;
        Duration::from_secs(10 * bytes as u64) / self.channel.baud()
            + self.duration(4 * self.encoder.swap_ticks())
            + 3 * self.channel.grace()
    }

    /// The steps by which the current limit must dim `frame`.
    pub fn dimming_for(&self, frame: &Frame) -> u32 {
        self.encoder.dimming_for(frame)
    }

    /// Dims the frames that follow by `steps` or more, as another board's limit does.
    pub fn dim_at_least(&mut self, steps: u32) {
        self.encoder.least_dimming = steps;
    }
}
