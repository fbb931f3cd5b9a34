//! What frames are shown on.

use crate::{frame::Frame, link::LinkError};
use std::time::Duration;

/// One board or a wall of them, with the clock that paces its frames.
pub trait Screen {
    /// The board's time, which on a virtual board passes only while the host waits.
    fn now(&self) -> Duration;
    /// Returns once the frame is on its way.
    fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        self.show_by(frame, None)
    }
    /// As `show`. If the frame cannot be sent exactly by `deadline`, its codes may be off by up to the
    /// screen's tolerance, until the picture has stopped moving.
    fn show_by(&mut self, frame: &Frame, deadline: Option<Duration>) -> Result<(), LinkError>;
    /// Keeps the link alive, and the picture on display, until the clock reads `until`.
    fn idle(&mut self, until: Duration) -> Result<(), LinkError>;
    /// Waits until the last frame is on display.
    fn flush(&mut self) -> Result<(), LinkError>;
    /// Bytes written to the link so far.
    fn bytes(&self) -> u64;
}
