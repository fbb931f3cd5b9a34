//! `play`.

use crate::cli::{
    options::{Common, MediaOptions, PlaybackOptions, check_skipped, media_list},
    streaming,
};
use anyhow::Result;
use clap::Args;
use std::path::PathBuf;

/// Play a picture, an animation or a video
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight play -d examples/hub75-64x64.toml clip.mp4 --loop")]
pub struct PlayArgs {
    /// Files and folders to play in turn, or `-` for stdin or a named pipe, with pictures, a video,
    /// or raw RGB24 frames of the canvas's size
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    media: MediaOptions,
    #[command(flatten)]
    playback: PlaybackOptions,
}

pub fn run(common: &Common, args: &PlayArgs) -> Result<()> {
    let playback = &args.playback;
    args.media.check_pipe(&args.files, playback.repeat)?;
    let display = common.display()?;
    let settings = args.media.settings(&display.map);
    let list = media_list(&args.files)?;
    let (played, still_time) = (list.clone(), args.media.seconds);
    streaming::play(common, playback, display, move || {
        played.open(&settings, still_time)
    })?;
    check_skipped(&list)
}
