//! A deadline on a board's own clock, which expires even while its thread is stuck on the link.

use crate::link::{LinkError, Wire};
use parking_lot::Mutex;
use std::{io, sync::Arc, time::Duration};

/// A clone is another handle to the same deadline.
#[derive(Clone, Default)]
pub struct Deadline(Arc<Mutex<Option<Duration>>>);

impl Deadline {
    pub fn set(&self, time: Duration) {
        *self.0.lock() = Some(time);
    }

    /// False if it has already expired.
    pub fn cancel(&self) -> bool {
        self.0.lock().take().is_some()
    }

    /// `wire`, which calls `on_expiry` once when it is used at or after a deadline.
    pub fn watch(
        &self,
        wire: Box<dyn Wire>,
        on_expiry: impl Fn() + Send + 'static,
    ) -> Box<dyn Wire> {
        Box::new(WatchedWire {
            wire,
            deadline: self.clone(),
            on_expiry: Box::new(on_expiry),
        })
    }
}

struct WatchedWire {
    wire: Box<dyn Wire>,
    deadline: Deadline,
    on_expiry: Box<dyn Fn() + Send>,
}

impl WatchedWire {
    /// Acts on a deadline that has passed, and gives the latest time to check again.
    fn check(&self) -> Duration {
        let mut time = self.deadline.0.lock();
        if time.take_if(|due| self.now() >= *due).is_some() {
            (self.on_expiry)();
        }
        time.unwrap_or(Duration::MAX)
    }
}

impl Wire for WatchedWire {
    fn name(&self) -> &str {
        self.wire.name()
    }

    fn now(&self) -> Duration {
        self.wire.now()
    }

    fn is_live(&self) -> bool {
        self.wire.is_live()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.check();
        self.wire.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        self.wire.read(buffer, until.min(self.check()))
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.wire.set_baud(baud)
    }

    fn reopen(&mut self) -> Result<(), LinkError> {
        self.wire.reopen()
    }

    fn slack(&self) -> Duration {
        self.wire.slack()
    }
}
