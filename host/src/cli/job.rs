//! Plays a source on the display, from connecting to the closing report.

use super::{
    args::{Common, Playback},
    live::{Changes, Live},
    report::{Progress, note},
    target::Target,
};
use crate::{
    interrupt,
    media::{self, MediaError, Source},
    player::{self, Report, Screen},
    wall::{Part, Session, Wall},
};
use anyhow::Result;
use chainlight_spec::display::Display;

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
        let source = if playback.repeat {
            media::repeat(Box::new(open))?
        } else {
            open()?
        };
        let (target, wires) =
            Target::open_all(common, simulate, &playback.board, &display, &parts)?;
        interrupt::catch();
        let mut progress = (!target.previews()).then(|| Progress::new("Connecting"));
        let wall = Wall::connect(wires, parts, common.baud, common.recovery())?;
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
        target.finish(start + std::time::Duration::from_secs_f64(report.seconds))?;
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
        common.print(&report, format_args!("{frames} {noun} in {seconds:.3} s ({fps:.1} a second), {dropped} dropped, {bytes} bytes"))
    }
}
