//! A deadline on a board's own clock, which rings even while its thread is stuck on the link.

use crate::link::{LinkError, Wire};
use std::{
    io,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

/// A clone is another handle to the same deadline.
#[derive(Clone, Default)]
pub struct Alarm(Arc<Mutex<Option<Duration>>>);

impl Alarm {
    fn deadline(&self) -> MutexGuard<'_, Option<Duration>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set(&self, deadline: Duration) {
        *self.deadline() = Some(deadline);
    }

    /// False if it has already rung.
    pub fn cancel(&self) -> bool {
        self.deadline().take().is_some()
    }

    /// `wire`, which calls `ring` once when it is used at or after a deadline.
    pub fn watch(&self, wire: Box<dyn Wire>, ring: impl Fn() + Send + 'static) -> Box<dyn Wire> {
        Box::new(Watched {
            wire,
            alarm: self.clone(),
            ring: Box::new(ring),
        })
    }
}

struct Watched {
    wire: Box<dyn Wire>,
    alarm: Alarm,
    ring: Box<dyn Fn() + Send>,
}

impl Watched {
    /// The latest time to look again.
    fn look(&self) -> Duration {
        let mut deadline = self.alarm.deadline();
        if deadline.take_if(|due| self.now() >= *due).is_some() {
            (self.ring)();
        }
        deadline.unwrap_or(Duration::MAX)
    }
}

impl Wire for Watched {
    fn name(&self) -> &str {
        self.wire.name()
    }

    fn now(&self) -> Duration {
        self.wire.now()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.look();
        self.wire.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        self.wire.read(buffer, until.min(self.look()))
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
