//! A wall that applies each change of its display file while frames play.

use crate::{config::ConfigWatcher, device::Screen, frame::Frame, link::LinkError, wall::Session};
use std::time::Duration;

pub struct Reloading {
    pub session: Session,
    pub watcher: ConfigWatcher,
}

impl Screen for Reloading {
    fn now(&self) -> Duration {
        self.session.wall.now()
    }

    fn show_by(&mut self, frame: &Frame, deadline: Option<Duration>) -> Result<(), LinkError> {
        self.session.reload(&self.watcher);
        self.session.wall.show_by(frame, deadline)
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        self.session.reload(&self.watcher);
        self.session.wall.idle(until)
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.idle(Duration::ZERO)?;
        self.session.wall.flush()
    }

    fn bytes(&self) -> u64 {
        self.session.wall.bytes()
    }
}
