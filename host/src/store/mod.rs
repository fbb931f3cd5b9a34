//! Turns a clip into a show that boards play from their flash, with no host. No I/O.
//!
//! `docs/show-format.md` has the format, and `docs/standalone.md` says what a board does with it.

mod chain;
mod recording;
mod show;
mod timeline;
mod track;

#[cfg(feature = "testing")]
pub use show::BoardShow;
pub use show::EncodedShow;

use crate::{
    config::Part,
    playback::{LOOPED_STILL_TIME, player::Pace},
    source::{Source, Timed, media::MediaError},
};
use chainlight_spec::protocol::player::{FLASH_BYTES, SHOW_ADDRESS};
use recording::Recording;
use std::time::Duration;

/// The bytes that the flash has for a show.
pub const ROOM: usize = FLASH_BYTES - SHOW_ADDRESS;

#[derive(Debug, Clone, Copy)]
pub struct StoreOptions {
    pub pace: Pace,
    /// Take only this many of the clip's frames.
    pub frames: Option<u64>,
    /// The most that a code may be off while the picture moves.
    pub tolerance: u8,
    /// The most bytes that a board's show may take.
    pub room: usize,
}

impl Default for StoreOptions {
    fn default() -> Self {
        Self {
            pace: Pace::default(),
            frames: None,
            tolerance: 0,
            room: ROOM,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    Media(#[from] MediaError),
    #[error(
        "the show is too long for the flash, so nothing was erased or written; its first {:.1} s \
         would fit, which is {frames} frames. Cut it to that, as --frames does without --sim{}",
        (.time.as_secs_f64() * 10.0).floor() / 10.0,
        if *.tolerance_would_help { ", or make it smaller with --tolerance 2" } else { "" }
    )]
    TooLong {
        frames: u64,
        time: Duration,
        tolerance_would_help: bool,
    },
    #[error("these frames have no frame rate of their own; give one with --fps")]
    NoPace,
    #[error("there is no frame to store; check the files and --start")]
    NoFrames,
}

/// The clip's frames, each with the duration that `pace` gives it.
fn paced(
    mut source: Box<dyn Source>,
    options: StoreOptions,
) -> impl Iterator<Item = Result<Timed, StoreError>> {
    let most = options.frames.map_or(usize::MAX, |frames| frames as usize);
    let frames = std::iter::from_fn(move || source.next().transpose());
    let (mut frames, mut is_first) = (frames.take(most).peekable(), true);
    std::iter::from_fn(move || {
        let Timed { frame, duration } = match frames.next()? {
            Ok(timed) => timed,
            Err(error) => return Some(Err(error.into())),
        };
        let is_only = std::mem::take(&mut is_first) && frames.peek().is_none();
        let duration = match (options.pace, duration) {
            (Pace::Every(period), _) => Some(period),
            (Pace::Max, _) => None,
            (Pace::Source, None) if is_only => Some(LOOPED_STILL_TIME),
            (Pace::Source, None) => return Some(Err(StoreError::NoPace)),
            (Pace::Source, duration) => duration,
        };
        let duration = duration.filter(|duration| !duration.is_zero());
        Some(Ok(Timed { frame, duration }))
    })
}

/// Encodes one pass of `source` as a show called `name`, for the boards of `parts`. `progress` gets the
/// number of frames so far.
pub fn encode(
    source: Box<dyn Source>,
    name: &str,
    parts: &[Part],
    options: StoreOptions,
    progress: &mut dyn FnMut(u64),
) -> Result<EncodedShow, StoreError> {
    let mut recording = Recording::new(parts, options);
    for (timed, count) in paced(source, options).zip(1..) {
        recording.push(&timed?)?;
        progress(count);
    }
    recording.finish(name)
}
