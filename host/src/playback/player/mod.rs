//! Plays a source on a screen at its own frame rate, by the board's clock.

#[cfg(test)]
mod tests;

use super::Prefetch;
use crate::{
    device::Screen,
    link::{Cancelled, LinkError},
    source::{Source, Timed, media::MediaError},
};
use serde::Serialize;
use std::{task::Poll, time::Duration};

/// How often a wait asks whether it is cancelled.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// How long a source may keep us waiting, by the wall clock, before the link gets a turn.
const MAX_SOURCE_WAIT: Duration = Duration::from_millis(50);

/// The same for a live source on a simulated screen, whose last frame appears only as its time passes.
const MAX_LIVE_WAIT: Duration = Duration::from_millis(2);

/// The most lost time that dropped frames make up. To decode the frames of a long outage would prolong it.
const MAX_LATENESS: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Pace {
    /// Each frame's own duration. Frames that have none follow at once.
    #[default]
    Source,
    Every(Duration),
    /// As fast as the link goes, with none dropped.
    Max,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct PlayOptions {
    pub pace: Pace,
    /// Stop once this many are shown.
    pub frames: Option<u64>,
    /// Return only when the last frame has been displayed for its duration, which the statistics count either way.
    pub waits_for_last: bool,
    /// Give the screen the time that the source keeps us waiting, since its own clock stands still meanwhile.
    pub simulates_waits: bool,
    /// Stop as soon as this says so.
    pub cancelled: Cancelled,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct PlayStats {
    /// Frames shown.
    pub frames: u64,
    /// Frames left out because the next was already due.
    pub dropped: u64,
    /// Bytes sent for the frames, with all framing.
    pub bytes: u64,
    pub fps: f64,
    /// From the first frame's first byte to the end of the last frame, in board time.
    pub seconds: f64,
}

#[derive(Debug, thiserror::Error)]
pub enum PlayError {
    #[error(transparent)]
    Media(#[from] MediaError),
    #[error(transparent)]
    Link(#[from] LinkError),
}

/// The next frame, or `None` at the end or once cancelled. A source `is_live` if it sets its own pace.
fn next(
    frames: &mut Prefetch,
    screen: &mut dyn Screen,
    options: PlayOptions,
    is_live: bool,
) -> Result<Option<Timed>, PlayError> {
    let wait = match options.simulates_waits && is_live {
        true => MAX_LIVE_WAIT,
        false => MAX_SOURCE_WAIT,
    };
    while !options.cancelled.now() {
        match frames.next(wait)? {
            Poll::Ready(next) => return Ok(next),
            Poll::Pending if options.simulates_waits => screen.idle(screen.now() + wait)?,
            Poll::Pending => screen.flush()?,
        }
    }
    Ok(None)
}

/// Lets time pass until `due`, or until cancelled.
fn wait(screen: &mut dyn Screen, due: Duration, cancelled: Cancelled) -> Result<(), LinkError> {
    while screen.now() < due && !cancelled.now() {
        screen.idle(due.min(screen.now() + POLL_INTERVAL))?;
    }
    Ok(())
}

/// Plays to the end, to `options.frames`, or until cancelled. The last frame stays on display.
pub fn play(
    source: Box<dyn Source>,
    screen: &mut dyn Screen,
    options: PlayOptions,
    progress: &mut dyn FnMut(&PlayStats),
) -> Result<PlayStats, PlayError> {
    let cancelled = options.cancelled;
    let mut frames = Prefetch::new(source);
    let start = screen.now();
    let bytes_before = screen.bytes();
    let mut stats = PlayStats::default();
    let mut due = start;
    let mut skipped = None;
    let mut is_live = false;
    while options.frames.is_none_or(|max| stats.frames < max) {
        let asked = screen.now();
        let Some(Timed { frame, duration }) = next(&mut frames, screen, options, is_live)? else {
            break;
        };
        // Lateness that the source caused is no reason to drop what it gives.
        due += (screen.now() - asked).min(screen.now().saturating_sub(due));
        let duration = match options.pace {
            Pace::Source => duration,
            Pace::Every(period) => Some(period),
            Pace::Max => None,
        };
        is_live = duration.is_none() && options.pace != Pace::Max;
        wait(screen, due, cancelled)?;
        if cancelled.now() {
            break;
        }
        if screen.now().saturating_sub(due) > MAX_LATENESS {
            due = screen.now();
        }
        due += duration.unwrap_or_default();
        if duration.is_some() && stats.frames > 0 && screen.now() >= due {
            stats.dropped += 1;
            skipped = Some(frame);
        } else {
            screen.show_by(&frame, (!is_live).then_some(due))?;
            stats.frames += 1;
            skipped = None;
        }
        progress(&stats);
    }
    if let Some(last) = skipped {
        screen.show(&last)?;
        stats.frames += 1;
        stats.dropped -= 1;
    }
    screen.flush()?;
    if options.waits_for_last {
        wait(screen, due, cancelled)?;
    }
    if cancelled.now() {
        due = screen.now();
    }
    stats.bytes = screen.bytes() - bytes_before;
    stats.seconds = (due.max(screen.now()) - start).as_secs_f64();
    stats.fps = if stats.frames == 0 {
        0.0
    } else {
        stats.frames as f64 / stats.seconds
    };
    Ok(stats)
}
