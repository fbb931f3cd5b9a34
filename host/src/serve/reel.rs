//! A source that plays while other things go on: a still once, and anything else round and round.

use crate::{
    frame::Frame,
    media::{MediaError, Open, Source},
};
use std::time::Duration;

pub struct Reel {
    open: Open,
    source: Box<dyn Source>,
    /// When the next frame is wanted. `None` is at once.
    due: Option<Duration>,
    moves: bool,
}

impl Reel {
    pub fn new(
        open: impl Fn() -> Result<Box<dyn Source>, MediaError> + Send + 'static,
    ) -> Result<Self, MediaError> {
        Ok(Self {
            source: open()?,
            open: Box::new(open),
            due: None,
            moves: true,
        })
    }

    /// Gives a frame at once again, after something else has been on show.
    pub fn resume(&mut self) {
        (self.due, self.moves) = (None, true);
    }

    /// The frame whose time has come. After an error it gives no more.
    pub fn poll(&mut self, now: Duration) -> Result<Option<Frame>, MediaError> {
        if self.due.is_some_and(|due| now < due) || !std::mem::take(&mut self.moves) {
            return Ok(None);
        }
        let mut next = self.source.next()?;
        if next.is_none() {
            self.source = (self.open)()?;
            next = self.source.next()?;
        }
        Ok(next.map(|timed| {
            // A slow link slows it down, and it does not race to catch up.
            self.due = timed
                .duration
                .map(|time| now.max(self.due.unwrap_or(now) + time));
            self.moves = self.due.is_some();
            timed.frame
        }))
    }
}
