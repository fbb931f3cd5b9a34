//! A source that starts again when it ends.

use super::{MediaError, Source, Timed};
use std::time::Duration;

/// A still has no pace of its own, and need not be sent as fast as the link goes.
const STILL_TIME: Duration = Duration::from_millis(100);

/// Starts a source from its beginning.
pub type Open = Box<dyn Fn() -> Result<Box<dyn Source>, MediaError> + Send>;

struct Repeat {
    open: Open,
    current: Box<dyn Source>,
}

/// The frames of what `open` gives, for ever.
pub fn repeat(open: Open) -> Result<Box<dyn Source>, MediaError> {
    Ok(Box::new(Repeat {
        current: open()?,
        open,
    }))
}

impl Source for Repeat {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let mut next = self.current.next()?;
        if next.is_none() {
            self.current = (self.open)()?;
            next = self.current.next()?;
        }
        Ok(next.map(|timed| Timed {
            duration: timed.duration.or(Some(STILL_TIME)),
            ..timed
        }))
    }

    fn frames_hint(&self) -> Option<u64> {
        None
    }
}
