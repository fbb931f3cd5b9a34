//! A finished show, and how a board will play it.

use crate::link::ShowHeader;
use chainlight_spec::protocol::player::{ERASED, SHOW_ADDRESS};
use itertools::Itertools;
use std::time::Duration;

/// One board's share of a show.
pub struct BoardShow {
    pub header: ShowHeader,
    /// For the flash from [`SHOW_ADDRESS`] on.
    pub bytes: Vec<u8>,
    /// For each swap up to the end of the first loop, whether it shows a new frame.
    pub(super) swaps: Vec<bool>,
}

impl BoardShow {
    /// The flash's contents from address 0, with `bitstream` before the show.
    pub fn image(&self, bitstream: &[u8]) -> Vec<u8> {
        let mut image = bitstream.to_vec();
        image.resize(SHOW_ADDRESS, ERASED);
        image.extend(&self.bytes);
        image
    }
}

/// A show for each board of a display.
pub struct EncodedShow {
    pub boards: Vec<BoardShow>,
    /// The clip's frames that were left out, because the boards could not have shown them in time.
    pub dropped: u64,
    /// Whether a tolerance of 2 would make smaller the frames at which that first happened.
    pub tolerance_would_help: bool,
    /// For each frame up to the one that closes the loop, when its time is over.
    pub(super) frame_ends: Vec<Duration>,
    /// The frames of one loop, and their time.
    pub(super) period: (usize, Duration),
}

impl EncodedShow {
    /// When the first `frames` frames are over, from the start of the first.
    pub fn time_of(&self, frames: u64) -> Duration {
        let (loops, frames) = self.unroll(frames);
        let loops = u32::try_from(loops).unwrap_or(u32::MAX);
        self.frame_ends[frames - 1].saturating_add(self.period.1.saturating_mul(loops))
    }

    /// For each board, its flash with no bitstream.
    pub fn images(&self) -> Vec<Vec<u8>> {
        self.boards.iter().map(|board| board.image(&[])).collect()
    }

    /// The frames after which every packet of the loop has run, and the loop has begun again.
    #[cfg(feature = "sim")]
    pub fn frames_to_loop(&self) -> u64 {
        self.frame_ends.len() as u64 + 1
    }

    /// How many swaps each board makes to show the first `frames` frames.
    pub fn swaps_for(&self, frames: u64) -> Vec<u64> {
        let (loops, frames) = self.unroll(frames);
        let swaps = |BoardShow { swaps, .. }: &BoardShow| {
            // For each frame, the swaps up to the one that shows it.
            let counts = Vec::from_iter(swaps.iter().positions(|&new| new).map(|at| at as u64 + 1));
            let in_a_loop = swaps.len() as u64 - counts[counts.len() - 1 - self.period.0];
            counts[frames - 1].saturating_add(loops.saturating_mul(in_a_loop))
        };
        self.boards.iter().map(swaps).collect()
    }

    /// `frames` as whole loops, and from 1 up to as many frames as the first loop ends with.
    fn unroll(&self, frames: u64) -> (u64, usize) {
        let frames = frames.min(u64::MAX / 2);
        let over = frames.saturating_sub(self.frame_ends.len() as u64);
        let loops = over.div_ceil(self.period.0 as u64);
        (
            loops,
            (frames - loops * self.period.0 as u64).max(1) as usize,
        )
    }
}
