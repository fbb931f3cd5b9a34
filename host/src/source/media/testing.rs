//! Making and playing files, for the tests of this module and of those above it.

use super::*;
use crate::frame::{Fit, Frame, Geometry};
use std::{fs, process::Command, time::Duration};

pub fn canvas(width: usize, height: usize) -> Settings {
    let fit = Fit::Contain;
    Geometry { width, height, fit }.into()
}

/// Opens a picture's bytes as a file called `memory`.
pub fn open_bytes(bytes: Vec<u8>, settings: &Settings) -> Result<Box<dyn Source>, MediaError> {
    super::open_bytes("memory", bytes, settings)
}

pub fn play_from(path: &Path, millis: u64) -> Result<Vec<Timed>, MediaError> {
    let start = Duration::from_millis(millis);
    open(
        path,
        &Settings {
            start,
            ..canvas(3, 1)
        },
    )
    .and_then(drain)
}

pub fn drain(mut source: Box<dyn Source>) -> Result<Vec<Timed>, MediaError> {
    std::iter::from_fn(|| source.next().transpose()).collect()
}

pub fn play(path: &Path, width: usize, height: usize) -> Vec<Timed> {
    open(path, &canvas(width, height)).and_then(drain).unwrap()
}

/// The message with which playing `path` to its end fails.
pub fn failure(path: &Path) -> String {
    let played = open(path, &canvas(8, 8)).and_then(drain);
    played.map(|frames| frames.len()).unwrap_err().to_string()
}

/// Has ffmpeg encode the output of the filter `graph`.
pub fn make_clip(path: &Path, graph: &str, output_options: &[&str]) {
    let mut ffmpeg = crate::toolchain::Tool::Ffmpeg.command().unwrap();
    ffmpeg.args(["-nostdin", "-y", "-v", "error", "-f", "lavfi", "-i", graph]);
    assert!(
        ffmpeg
            .args(output_options)
            .arg(path)
            .status()
            .unwrap()
            .success()
    );
}

pub fn cut_in_half(path: &Path) {
    let bytes = fs::read(path).unwrap();
    fs::write(path, &bytes[..bytes.len() / 2]).unwrap();
}

pub fn millis(frames: &[Timed]) -> Vec<u128> {
    frames
        .iter()
        .map(|timed| timed.duration.unwrap().as_millis())
        .collect()
}
