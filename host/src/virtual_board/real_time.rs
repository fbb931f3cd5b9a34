//! Keeps the preview's board time in step with the real clock.
//!
//! A virtual board's time passes only while the host waits for it, so that its figures do not depend on the
//! computer. The preview is faster than real time, and so must sleep. Where a sender sets the pace, it
//! must also run on while the host waits for that.

use chainlight_sim::board::VirtualBoard;
use parking_lot::Mutex;
use std::{
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

/// How far a board may be ahead before it sleeps.
const MAX_LEAD: Duration = Duration::from_millis(3);

/// How far it may fall behind, and later make that up.
const MAX_LAG: Duration = Duration::from_millis(100);

/// How far a live board stays behind while the host is idle. Its own work for a frame fits in this, and so
/// takes no time from the link.
const LIVE_LAG: Duration = Duration::from_millis(10);

struct Clock {
    /// The boards follow the real clock whatever the host is doing, as real ones do. Otherwise the host sets
    /// the pace by board time, and a computer that is too slow takes longer over the same show.
    is_live: bool,
    /// When board time was zero.
    origin: Instant,
}

/// A clone is the same clock, as the boards of a wall need.
#[derive(Clone)]
pub struct RealTime(Arc<Mutex<Clock>>);

impl RealTime {
    pub fn start() -> Self {
        Self(Arc::new(Mutex::new(Clock {
            is_live: false,
            origin: Instant::now(),
        })))
    }

    pub fn go_live(&self) {
        self.0.lock().is_live = true;
    }

    pub fn is_live(&self) -> bool {
        self.0.lock().is_live
    }

    /// Does `work` with `board`, which first catches up and afterwards waits for the real clock.
    pub fn keep<B: VirtualBoard + ?Sized, T>(
        &self,
        board: &mut B,
        work: impl FnOnce(&mut B) -> T,
    ) -> T {
        let mut clock = self.0.lock();
        let lag = clock.origin.elapsed().saturating_sub(board.now());
        if !clock.is_live {
            clock.origin += lag.saturating_sub(MAX_LAG);
        }
        let Clock { is_live, origin } = *clock;
        drop(clock);
        if is_live {
            board.run(lag.saturating_sub(LIVE_LAG));
        }
        let result = work(board);
        let lead = board.now().saturating_sub(origin.elapsed());
        if lead > MAX_LEAD {
            thread::sleep(lead);
        }
        result
    }
}
