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
    let playback = &options.playback;
    check_stdin(options)?;
    let job = Job::new(common, playback)?;
    let settings = media::Settings {
        canvas: media::Options {
            width: job.display.map.width,
            height: job.display.map.height,
            fit: options.fit,
        },
        scaling: options.scaling,
        background: options.background,
        start: options.start.unwrap_or_default(),
        megapixels: media::Megapixels::FILE,
    };
    let list = media::List::of(&options.files)?;
    if let [first, others @ ..] = &list.passed_over[..] {
        let more = match others.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        note(format!(
            "Left out, as neither picture nor video: {}{more}.",
            first.display()
        ));
    }
    let still_time = options.seconds;
    job.run(move || list.open(&settings, still_time))
}

/// Refuses what raw frames on stdin cannot do.
fn check_stdin(options: &Play) -> Result<(), Usage> {
    let advice = if !options.files.iter().any(|file| file.as_os_str() == "-") {
        return Ok(());
    } else if options.files.len() > 1 {
        "stdin cannot be part of a list; give `-` alone, or only files"
    } else if options.playback.repeat {
        "stdin cannot start again; leave out --loop, or play a file"
    } else if options.start.is_some() {
        "raw frames have no times; leave out --start, or play a file"
    } else {
        return Ok(());
    };
    Err(Usage(advice.into()))
}

pub fn pattern(common: &Common, pattern: Pattern, playback: &Playback) -> Result<()> {
    let job = Job::new(common, playback)?;
    let display = job.display.clone();
    job.run(move || Ok(media::pattern(pattern, &display)))
}
