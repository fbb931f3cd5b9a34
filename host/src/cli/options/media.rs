//! The options of every subcommand that takes pictures, animations and video.

use crate::{
    config::UsageError,
    frame::{Fit, Geometry, Scaling},
    output::console::note,
    source::{media, parse_color},
};
use anyhow::{Result, bail};
use chainlight_spec::map::Map;
use clap::Args;
use std::{path::PathBuf, time::Duration};

/// Over eleven days.
const MAX_SECONDS: f64 = 1e6;

#[derive(Args)]
pub struct MediaOptions {
    /// How to fit a picture whose aspect ratio differs from the canvas's
    #[arg(long, value_enum, default_value_t)]
    fit: Fit,
    /// How to resample a picture whose size differs from the canvas's
    #[arg(long, value_enum, default_value_t)]
    scaling: Scaling,
    /// The colour behind transparent pixels and in letterbox bars: a name, #rgb, #rrggbb or R,G,B
    #[arg(long, value_name = "COLOR", default_value = "black", value_parser = parse_color)]
    pub background: [u8; 3],
    /// Start each video or animation at this time: seconds, M:SS or H:MM:SS
    #[arg(long, value_name = "TIME", value_parser = time)]
    start: Option<Duration>,
    /// How long to show each still picture of a playlist, in seconds [default: 5]
    #[arg(long, value_name = "TIME", value_parser = still_time, conflicts_with = "fps")]
    pub seconds: Option<Duration>,
}

impl MediaOptions {
    pub fn settings(&self, canvas: &Map) -> media::MediaSettings {
        media::MediaSettings {
            canvas: Geometry {
                width: canvas.width,
                height: canvas.height,
                fit: self.fit,
            },
            scaling: self.scaling,
            background: self.background,
            start: self.start.unwrap_or_default(),
            megapixels: media::Megapixels::FILE,
        }
    }

    /// Refuses what a pipe among `files` cannot do. With `repeats`, they would be opened again.
    pub fn check_pipe(&self, files: &[PathBuf], repeats: bool) -> Result<(), UsageError> {
        let Some(pipe) = files.iter().find(|file| media::is_pipe(file)) else {
            return Ok(());
        };
        let word = pipe.display().to_string();
        let name = if word == "-" { "stdin" } else { &word };
        Err(UsageError(if files.len() > 1 {
            format!("{name} cannot be part of a list; give `{word}` alone, or only files")
        } else if repeats {
            format!("{name} cannot be replayed; leave out --loop, or play a file")
        } else if self.start.is_some() {
            format!("{name} plays from its beginning; leave out --start, or play a file")
        } else {
            return Ok(());
        }))
    }
}

/// The list of `files`, after a note on those in its folders that are no media.
pub fn media_list(files: &[PathBuf]) -> Result<media::List> {
    let list = media::List::of(files)?;
    if let Some(names) = first_and_count(&list.passed_over) {
        note(format!(
            "Skipping files that are neither pictures nor video: {names}."
        ));
    }
    Ok(list)
}

/// Fails if a file of `list` could not be played.
pub fn check_skipped(list: &media::List) -> Result<()> {
    match first_and_count(&list.skipped()) {
        Some(names) => bail!("skipped {names}; the notes above say why, and what to do"),
        None => Ok(()),
    }
}

pub fn first_and_count(paths: &[PathBuf]) -> Option<String> {
    let (first, others) = paths.split_first()?;
    Some(match others.len() {
        0 => first.display().to_string(),
        count => format!("{} and {count} more", first.display()),
    })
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
