//! `demo`, `play` and `pattern`.

use super::{
    Usage,
    args::{Common, Playback},
    live::Live,
    report::{Progress, note},
    target::Target,
};
use crate::{
    device::Device,
    interrupt,
    link::ports,
    media::{self, Fit, MediaError, Pattern, Source},
    player::{self, Report},
};
use anyhow::Result;
use chainlight_spec::{display::Display, plan::Plan};
use std::path::PathBuf;

/// What to play, and where.
struct Job<'a> {
    common: &'a Common,
    playback: &'a Playback,
    display: Display,
    simulate: bool,
}

pub fn demo(common: &Common, playback: &Playback) -> Result<()> {
    let display = common.display_or_demo()?;
    let unnamed = common.sim.is_none() && common.port.is_none() && common.serial.is_none();
    let fall_back = unnamed
        && (playback.board.given().is_some() || ports::boards().unwrap_or_default().is_empty());
    if fall_back {
        note("Using the virtual board.");
    }
    let (width, height) = (display.map.width, display.map.height);
    let job = Job {
        common,
        playback,
        display,
        simulate: fall_back || common.sim.is_some(),
    };
    job.run(move || Ok(media::demo(width, height)))
}

pub fn file(common: &Common, file: PathBuf, fit: Fit, playback: &Playback) -> Result<()> {
    if playback.repeat && file.as_os_str() == "-" {
        return Err(
            Usage("stdin cannot start again; leave out --loop, or play a file".into()).into(),
        );
    }
    let job = Job::new(common, playback)?;
    let options = media::Options {
        width: job.display.map.width,
        height: job.display.map.height,
        fit,
    };
    job.run(move || media::open(&file, &options))
}

pub fn pattern(common: &Common, pattern: Pattern, playback: &Playback) -> Result<()> {
    let job = Job::new(common, playback)?;
    let display = job.display.clone();
    job.run(move || Ok(media::pattern(pattern, &display)))
}

impl<'a> Job<'a> {
    fn new(common: &'a Common, playback: &'a Playback) -> Result<Self> {
        Ok(Self {
            common,
            playback,
            display: common.display()?,
            simulate: common.sim.is_some(),
        })
    }

    fn run(
        self,
        open: impl Fn() -> Result<Box<dyn Source>, MediaError> + Send + 'static,
    ) -> Result<()> {
        let Self {
            common,
            playback,
            display,
            simulate,
        } = self;
        let plan = Plan::new(&display)?;
        plan.cost_of_refresh(&display).into_iter().for_each(note);
        let source = if playback.repeat {
            media::repeat(Box::new(open))?
        } else {
            open()?
        };
        let (target, wire) = Target::open(common, simulate, &playback.board, &display, &plan)?;
        interrupt::catch();
        let mut progress = (!target.previews()).then(|| Progress::new("Connecting"));
        let mut device = Device::connect(wire, display, plan, common.baud)?;
        device.load()?;
        device.recovery = common.recovery();

        let start = device.channel.now();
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
        let report = player::play(
            source,
            &mut Live::new(device, common),
            options,
            &mut |report: &Report| {
                if let Some(progress) = &mut progress {
                    progress.update(format_args!(
                        "Frame {}{total}",
                        report.frames + report.dropped
                    ));
                }
            },
        )?;
        progress
            .iter_mut()
            .for_each(|progress| progress.update("Finishing"));
        target.finish(start + std::time::Duration::from_secs_f64(report.seconds))?;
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
