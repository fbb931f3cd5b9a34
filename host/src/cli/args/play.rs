//! The options of `play`.

use super::Playback;
use crate::media::Fit;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Play {
    /// The file, or `-` for raw RGB24 frames of the canvas's size on stdin
    pub file: PathBuf,
    /// How a picture of another shape meets the canvas
    #[arg(long, value_enum, default_value_t)]
    pub fit: Fit,
    #[command(flatten)]
    pub playback: Playback,
}
