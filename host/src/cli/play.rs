//! `demo`, `play` and `pattern`.

use super::{
    Usage,
    args::{Common, Play, Playback},
    job::Job,
    report::note,
};
use crate::{
    link::ports,
    media::{self, Pattern},
};
use anyhow::Result;

pub fn demo(common: &Common, playback: &Playback) -> Result<()> {
    let display = common.display_or_demo()?;
    let unnamed = common.sim.is_none() && common.addresses(&display).is_empty();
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

pub fn file(common: &Common, options: &Play) -> Result<()> {
    let (file, fit, playback) = (options.file.clone(), options.fit, &options.playback);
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
