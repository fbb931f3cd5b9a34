//! Step 1 of the frame pipeline: where frames come from.
//!
//! Files and text are a [`Source`], which is asked for each frame. The network pushes its frames instead.

mod color;
pub mod media;
pub mod network;
pub mod text;

pub use color::parse_color;

use crate::frame::Frame;
use media::MediaError;
use std::time::Duration;

/// A frame and how long to show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timed {
    pub frame: Frame,
    /// `None` for a still or a raw frame, which has no pace of its own.
    pub duration: Option<Duration>,
}

/// One pass over a sequence of frames. Open it again to repeat it.
pub trait Source: Send {
    /// The next frame, or `None` at each call after the last. Blocks until it is there.
    fn next(&mut self) -> Result<Option<Timed>, MediaError>;

    /// How many frames there are in all, where that is known. For video it is an estimate.
    fn frames_hint(&self) -> Option<u64> {
        None
    }

    /// Whether its files have changed since it was opened.
    fn is_outdated(&self) -> bool {
        false
    }
}
