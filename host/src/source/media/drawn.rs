//! A source whose frames are computed from their number.

use std::{ops::Range, time::Duration};

use super::{MediaError, Source, Timed};
use crate::frame::Frame;

/// A thirtieth of a second.
const FRAME_TIME: Duration = Duration::from_nanos(33_333_333);

/// `frames` frames at 30 a second, or a still if there is only one.
pub fn drawn(frames: usize, draw: impl Fn(usize) -> Frame + Send + 'static) -> Box<dyn Source> {
    drawn_every(FRAME_TIME, frames, draw)
}

pub fn still(frame: Frame) -> Box<dyn Source> {
    drawn(1, move |_| frame.clone())
}

/// As [`drawn`], with `time` for each frame.
pub fn drawn_every(
    time: Duration,
    frames: usize,
    draw: impl Fn(usize) -> Frame + Send + 'static,
) -> Box<dyn Source> {
    Box::new(Drawn {
        time,
        left: 0..frames,
        draw,
    })
}

struct Drawn<F> {
    time: Duration,
    left: Range<usize>,
    draw: F,
}

impl<F: Fn(usize) -> Frame + Send> Source for Drawn<F> {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let duration = (self.left.end > 1).then_some(self.time);
        Ok(self.left.next().map(|number| Timed {
            frame: (self.draw)(number),
            duration,
        }))
    }

    fn frames_hint(&self) -> Option<u64> {
        Some(self.left.end as u64)
    }
}
