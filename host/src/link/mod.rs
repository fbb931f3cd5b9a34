//! Step 5 of the frame pipeline: commands become bytes to one board.
//!
//! Everything above [`Wire`] is the same for a real port and the virtual board.

mod channel;
mod decode;
mod error;
mod handshake;
#[cfg(target_os = "linux")]
mod low_latency;
pub mod ports;
mod rate;
mod serial;
mod state;
mod stored;
#[cfg(all(test, feature = "sim"))]
mod tests;
mod window;

pub use channel::Channel;
pub use decode::ColumnFormat;
pub use error::LinkError;
pub use handshake::describe;
use serial::SerialWire;
#[cfg(all(feature = "sim", unix))]
pub use serial::or_nothing;
pub use serial::wires;
pub use state::BoardState;
pub use stored::StoredShow;
#[cfg(feature = "gateware")]
pub use stored::{ShowHeader, ShowState};

use std::{io, time::Duration};

/// The [`Wire::slack`] of a wire whose clock is the real one.
pub const REAL_TIME_SLACK: Duration = Duration::from_millis(50);

/// Tells a long-running operation that its caller wants it to stop, for example after Ctrl-C.
#[derive(Clone, Copy, Debug)]
pub struct Cancelled(pub fn() -> bool);

impl Cancelled {
    pub fn now(self) -> bool {
        self.0()
    }
}

impl Default for Cancelled {
    /// Never.
    fn default() -> Self {
        Self(|| false)
    }
}

/// What the caller decides about a link.
#[derive(Clone, Copy)]
pub struct LinkOptions {
    /// The highest baud rate to try.
    pub max_baud: u32,
    pub cancelled: Cancelled,
}

impl Default for LinkOptions {
    fn default() -> Self {
        Self {
            max_baud: u32::MAX,
            cancelled: Cancelled::default(),
        }
    }
}

/// A byte stream to a board, and the clock that timeouts and pacing follow.
pub trait Wire: Send {
    /// What to call it in a message.
    fn name(&self) -> &str;

    /// The time. All real ports share one clock.
    fn now(&self) -> Duration;

    /// Whether that time passes whatever the host does, as a real board's does. Otherwise it passes only
    /// while the host waits for this wire.
    fn is_live(&self) -> bool;

    /// Sends as much of `bytes` as fits without a long wait, and says how much. That may be none.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize>;

    /// Waits for bytes, at most until `until`, and says how many it took.
    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize>;

    fn set_baud(&mut self, baud: u32) -> io::Result<()>;

    /// Closes the port and opens it again, after an outage. A failure takes a moment, so that a
    /// loop of tries does not spin. The clock runs on.
    fn reopen(&mut self) -> Result<(), LinkError> {
        Ok(())
    }

    /// How late a reply may be for reasons outside the board, such as USB and the scheduler.
    fn slack(&self) -> Duration;
}
