//! Plays a source on the display, from connecting to the closing report.

use super::{
    args::{Common, Playback},
    check::flicker,
    live::{Changes, Live},
    report::{Progress, note, warn},
    target::Target,
};
use crate::{
    media::{self, MediaError, Source},
    player::{self, Report, Screen},
    wall::{Part, Session},
};
use anyhow::Result;
use chainlight_spec::display::Display;
use serde_json::json;
use std::time::Duration;

/// A still in a loop has no pace of its own, and need not be sent as fast as the link goes.
const STILL_TIME: Duration = Duration::from_millis(100);

/// What to play, and where.
pub struct Job<'a> {
    pub common: &'a Common,
    pub playback: &'a Playback,
    pub display: Display,
    pub simulate: bool,
}

impl<'a> Job<'a> {
    pub fn new(common: &'a Common, playback: &'a Playback) -> Result<Self> {
        Ok(Self {
            common,
            playback,
            display: common.display()?,
            simulate: common.sim.is_some(),
        })
    }

    pub fn run(
        self,
        open: impl Fn() -> Result<Box<dyn Source>, MediaError> + Send + 'static,
    ) -> Result<()> {
        let Self {
            common,
            playback,
            display,
            simulate,
        } = self;
        let parts = Part::all(&display)?;
        parts[0]
            .plan
            .cost_of_refresh(&display)
            .into_iter()
            .for_each(note);
        flicker(&parts).into_iter().for_each(warn);
        let source = if playback.repeat {
            media::repeat(Box::new(open), Some(STILL_TIME))?
        } else {
            open()?
        };
        let (board, recovery) = (&playback.board, || common.recovery());
        let (target, wall) = Target::connect(
            common,
            simulate,
            board,
            (&display, &parts),
            recovery,
            |_| (),
        )?;
        drop(parts);
        let mut progress = (!target.previews()).then(|| Progress::new("Playing"));
        let mut screen = Live {
            changes: Changes::watch(&display, common),
            session: Session { wall, display },
        };

        let start = screen.now();
        let total = [source.frames_hint(), playback.frames]
            .into_iter()
            .flatten()
            .min();
        let total = total
            .map(|total| format!(" of {total}"))
            .unwrap_or_default();
        let options = player::Options {
            pace: playback.fps.unwrap_or_default(),
            frames: playback.frames,
            // The virtual board's files give the last frame its time, with no need to simulate it.
            waits_for_last: !simulate,
        };
        let report = player::play(source, &mut screen, options, &mut |report: &Report| {
            if let Some(progress) = &mut progress {
                progress.update(format_args!(
                    "Frame {}{total}",
                    report.frames + report.dropped
                ));
            }
        })?;
        progress
            .iter_mut()
            .for_each(|progress| progress.update("Finishing"));
        let finished = screen.session.wall.finish();
        target.finish(start + Duration::from_secs_f64(report.seconds))?;
        finished?;
        drop(progress);

        let Report {
            frames,
            dropped,
            bytes,
            fps,
            seconds,
        } = report;
        let noun = if frames == 1 { "frame" } else { "frames" };
        let clock = if simulate { " of board time" } else { "" };
        let mut value = json!(report);
        value["board_time"] = simulate.into();
        common.print(&value, format_args!("{frames} {noun} in {seconds:.3} s{clock} ({fps:.1} a second), {dropped} dropped, {bytes} bytes"))
    }
}
