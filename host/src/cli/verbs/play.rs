//! `play`.

use crate::{
    cli::{
        options::{Common, PlaybackOptions},
        streaming,
    },
    config::UsageError,
    frame::{Fit, Geometry, Scaling},
    output::console::note,
    source::{media, parse_color},
};
use anyhow::{Result, bail};
use clap::Args;
use std::{path::PathBuf, time::Duration};

/// Over eleven days.
const MAX_SECONDS: f64 = 1e6;

/// Play a picture, an animation or a video
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight play -d examples/hub75-64x64.toml clip.mp4 --loop")]
pub struct PlayArgs {
    /// Files and folders to play in turn, or `-` for stdin or a named pipe, with pictures, a video,
    /// or raw RGB24 frames of the canvas's size
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to fit a picture whose aspect ratio differs from the canvas's
    #[arg(long, value_enum, default_value_t)]
    fit: Fit,
    /// How to resample a picture whose size differs from the canvas's
    #[arg(long, value_enum, default_value_t)]
    scaling: Scaling,
    /// The colour behind transparent pixels and in letterbox bars: a name, #rgb, #rrggbb or R,G,B
    #[arg(long, value_name = "COLOR", default_value = "black", value_parser = parse_color)]
    background: [u8; 3],
    /// Start each video or animation at this time: seconds, M:SS or H:MM:SS
    #[arg(long, value_name = "TIME", value_parser = time)]
    start: Option<Duration>,
    /// How long to show each still picture of a playlist, in seconds [default: 5]
    #[arg(long, value_name = "TIME", value_parser = still_time, conflicts_with = "fps")]
    seconds: Option<Duration>,
    #[command(flatten)]
    playback: PlaybackOptions,
}

pub fn run(common: &Common, args: &PlayArgs) -> Result<()> {
    let playback = &args.playback;
    check_pipe(args)?;
    let display = common.display()?;
    let settings = media::Settings {
        canvas: Geometry {
            width: display.map.width,
            height: display.map.height,
            fit: args.fit,
        },
        scaling: args.scaling,
        background: args.background,
        start: args.start.unwrap_or_default(),
        megapixels: media::Megapixels::FILE,
    };
    let list = media::List::of(&args.files)?;
    if let Some(names) = first_and_count(&list.passed_over) {
        note(format!(
            "Skipping files that are neither pictures nor video: {names}."
        ));
    }
    let (played, still_time) = (list.clone(), args.seconds);
    streaming::play(common, playback, display, move || {
        played.open(&settings, still_time)
    })?;
    match first_and_count(&list.skipped()) {
        Some(names) => bail!("skipped {names}; the notes above say why, and what to do"),
        None => Ok(()),
    }
}

fn first_and_count(paths: &[PathBuf]) -> Option<String> {
    let (first, others) = paths.split_first()?;
    Some(match others.len() {
        0 => first.display().to_string(),
        count => format!("{} and {count} more", first.display()),
    })
}

/// Refuses what a pipe cannot do.
fn check_pipe(args: &PlayArgs) -> Result<(), UsageError> {
    let Some(pipe) = args.files.iter().find(|file| media::is_pipe(file)) else {
        return Ok(());
    };
    let word = pipe.display().to_string();
    let name = if word == "-" { "stdin" } else { &word };
    Err(UsageError(if args.files.len() > 1 {
        format!("{name} cannot be part of a list; give `{word}` alone, or only files")
    } else if args.playback.repeat {
        format!("{name} cannot be replayed; leave out --loop, or play a file")
    } else if args.start.is_some() {
        format!("{name} plays from its beginning; leave out --start, or play a file")
    } else {
        return Ok(());
    }))
}

fn time(text: &str) -> Result<Duration, &'static str> {
    let mut parts = text.splitn(3, ':').enumerate();
    let seconds = parts.try_fold(0.0, |sum, (index, part)| {
        let limit = if index == 0 { f64::INFINITY } else { 60.0 };
        let value: f64 = part.parse().ok()?;
        (value.is_sign_positive() && value < limit).then_some(sum * 60.0 + value)
    });
    seconds
        .filter(|&seconds| seconds <= MAX_SECONDS)
        .map(Duration::from_secs_f64)
        .ok_or("write seconds from 0 to 1000000, M:SS or H:MM:SS, such as 90.5 or 1:30.5")
}

fn still_time(text: &str) -> Result<Duration, &'static str> {
    Some(time(text)?)
        .filter(|time| !time.is_zero())
        .ok_or("use a time of more than 0 seconds")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_seconds_or_a_clock_reading() {
        for (text, millis) in [
            ("0", 0),
            ("90.5", 90_500),
            ("1:30.5", 90_500),
            ("2:00:01", 7_201_000),
        ] {
            assert_eq!(time(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        for text in [
            "", "-1", "-0:30", "1:60", "1:", "1:2:3:4", "inf", "nan", "1e30", "soon",
        ] {
            assert!(time(text).is_err(), "{text}");
        }
    }
}
