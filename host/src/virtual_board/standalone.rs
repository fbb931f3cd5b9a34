//! Runs the virtual boards with no host, while they play the shows in their flash.

use super::display::{SLICE, VirtualDisplay};
use anyhow::{Result, bail};
use chainlight_sim::board::Exposure;
use std::time::Duration;

/// How much longer than its show a board may take, which covers its start and its last exposure.
const GRACE: Duration = Duration::from_secs(2);

/// Counts a board's frames as they are exposed.
#[derive(Default)]
pub struct FrameCounter {
    frames: u64,
    limit: Option<u64>,
    /// When the first frame was lit.
    first: Option<Duration>,
}

impl FrameCounter {
    /// Counts a frame, and says whether it is still to be recorded.
    pub fn admits(&mut self, exposure: &Exposure) -> bool {
        self.first.get_or_insert(exposure.at);
        self.frames += 1;
        self.limit.is_none_or(|limit| self.frames <= limit)
    }
}

impl VirtualDisplay {
    /// Lets time pass until each board has made its number of `swaps`, which should take `time`, or until
    /// cancelled. Gives the time at which the first frame was lit. `progress` gets the first board's swaps.
    ///
    /// The boards play on, but only `--hold` records any more frames.
    pub fn play_stored(
        &self,
        swaps: &[u64],
        time: Duration,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Option<Duration>> {
        let boards = || self.boards.iter().zip(swaps);
        for (board, &swaps) in boards() {
            board.counter.lock().limit = self.hold.is_none().then_some(swaps);
        }
        // A board that nobody watches may run on past its last frame.
        let slice = match self.is_watched() {
            true => SLICE,
            false => SLICE.max(time / 1000),
        };
        let mut now = Duration::ZERO;
        while boards().any(|(board, &swaps)| board.counter.lock().frames < swaps) {
            if self.cancelled.now() {
                break;
            }
            if now > time.saturating_mul(2).saturating_add(GRACE) {
                self.check()?;
                let frames = self.boards[0].counter.lock().frames;
                bail!("the virtual board stopped playing its stored show after {frames} frames");
            }
            now += slice;
            for board in &self.boards {
                (board.wire).with_board(|board| board.run(now.saturating_sub(board.now())));
            }
            progress(self.boards[0].counter.lock().frames.min(swaps[0]));
        }
        Ok(self.boards[0].counter.lock().first)
    }
}
