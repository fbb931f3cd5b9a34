//! Plays a source on a screen at its own pace, by the board's clock.

#[cfg(test)]
mod tests;

use crate::{
    frame::Frame,
    interrupt,
    link::LinkError,
    media::{MediaError, Prefetch, Source, Timed},
};
use serde::Serialize;
use std::{task::Poll, time::Duration};

/// How often a wait looks for Ctrl-C.
const GLANCE: Duration = Duration::from_millis(20);

/// How long a source may keep us waiting, by the wall clock, before the link gets a turn.
const STALL: Duration = Duration::from_millis(50);

/// Where frames go.
pub trait Screen {
    fn now(&self) -> Duration;
    /// Returns once the frame is on its way.
    fn show(&mut self, frame: &Frame) -> Result<(), LinkError>;
    fn idle(&mut self, until: Duration) -> Result<(), LinkError>;
    /// Waits until the last frame is on show.
    fn flush(&mut self) -> Result<(), LinkError>;
    /// Bytes written to the link so far.
    fn bytes(&self) -> u64;
}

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
pub struct Options {
    pub pace: Pace,
    /// Stop once this many are shown.
    pub frames: Option<u64>,
    /// Return only when the last frame has had its time, which the report counts either way.
    pub waits_for_last: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Report {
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

/// The next frame, or `None` at the end or after Ctrl-C.
fn next(frames: &mut Prefetch, screen: &mut dyn Screen) -> Result<Option<Timed>, PlayError> {
    while !interrupt::asked() {
        match frames.next(STALL)? {
            Poll::Ready(next) => return Ok(next),
            Poll::Pending => screen.flush()?,
        }
    }
    Ok(None)
}

/// Lets time pass until `due` or Ctrl-C.
fn wait(screen: &mut dyn Screen, due: Duration) -> Result<(), LinkError> {
    while screen.now() < due && !interrupt::asked() {
        screen.idle(due.min(screen.now() + GLANCE))?;
    }
    Ok(())
}

/// Plays to the end, to `options.frames`, or to Ctrl-C. The last frame stays on show.
pub fn play(
    source: Box<dyn Source>,
    screen: &mut dyn Screen,
    options: Options,
    progress: &mut dyn FnMut(&Report),
) -> Result<Report, PlayError> {
    let mut frames = Prefetch::new(source);
    let (start, bytes_before) = (screen.now(), screen.bytes());
    let mut report = Report::default();
    let mut due = start;
    let mut skipped = None;
    while options.frames.is_none_or(|most| report.frames < most) {
        let asked = screen.now();
        let Some(Timed { frame, duration }) = next(&mut frames, screen)? else {
            break;
        };
        // Lateness that the source caused is no reason to drop what it gives.
        due += (screen.now() - asked).min(screen.now().saturating_sub(due));
        let duration = match options.pace {
            Pace::Source => duration,
            Pace::Every(period) => Some(period),
            Pace::Max => None,
        };
        wait(screen, due)?;
        if interrupt::asked() {
            break;
        }
        due += duration.unwrap_or_default();
        if duration.is_some() && report.frames > 0 && screen.now() >= due {
            report.dropped += 1;
            skipped = Some(frame);
        } else {
            screen.show(&frame)?;
            report.frames += 1;
            skipped = None;
        }
        progress(&report);
    }
    if let Some(last) = skipped {
        screen.show(&last)?;
        (report.frames, report.dropped) = (report.frames + 1, report.dropped - 1);
    }
    screen.flush()?;
    if options.waits_for_last {
        wait(screen, due)?;
    }
    if interrupt::asked() {
        due = screen.now();
    }
    report.bytes = screen.bytes() - bytes_before;
    report.seconds = (due.max(screen.now()) - start).as_secs_f64();
    report.fps = if report.frames == 0 {
        0.0
    } else {
        report.frames as f64 / report.seconds
    };
    Ok(report)
}
