//! The options of `play`.

use super::Playback;
use crate::media::{Fit, Scaling, parse_color};
use clap::Args;
use std::{path::PathBuf, time::Duration};

/// Over eleven days.
const LONGEST_SECONDS: f64 = 1e6;

#[derive(Args)]
pub struct Play {
    /// Files and folders to play in turn, or `-` for raw RGB24 frames of the canvas's size on stdin
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How a picture of another shape meets the canvas
    #[arg(long, value_enum, default_value_t)]
    pub fit: Fit,
    /// How a picture of another size is resampled
    #[arg(long, value_enum, default_value_t)]
    pub scaling: Scaling,
    /// What shows through transparent pixels and in the bars: a name, #rgb, #rrggbb or R,G,B
    #[arg(long, value_name = "COLOR", default_value = "black", value_parser = parse_color)]
    pub background: [u8; 3],
    /// Begin each video or animation this far in: seconds, M:SS or H:MM:SS
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub start: Option<Duration>,
    /// How long each still of a list is shown [default: 5]
    #[arg(long, value_name = "TIME", value_parser = still_time, conflicts_with = "fps")]
    pub seconds: Option<Duration>,
    #[command(flatten)]
    pub playback: Playback,
}

fn time(text: &str) -> Result<Duration, &'static str> {
    let mut parts = text.splitn(3, ':').enumerate();
    let seconds = parts.try_fold(0.0, |sum, (index, part)| {
        let limit = if index == 0 { f64::INFINITY } else { 60.0 };
        let value: f64 = part.parse().ok()?;
        (value.is_sign_positive() && value < limit).then_some(sum * 60.0 + value)
    });
    seconds
        .filter(|&seconds| seconds <= LONGEST_SECONDS)
        .map(Duration::from_secs_f64)
        .ok_or("write seconds from 0 to 1000000, M:SS or H:MM:SS, such as 90.5 or 1:30.5")
}

fn still_time(text: &str) -> Result<Duration, &'static str> {
    Some(time(text)?)
        .filter(|time| !time.is_zero())
        .ok_or("a still needs more than 0 seconds")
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
