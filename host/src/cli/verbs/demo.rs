//! `demo`.

use crate::{
    cli::{
        options::{Common, PlaybackOptions},
        streaming,
    },
    link::ports,
    output::console::note,
    source::media,
};
use anyhow::Result;
use clap::Args;

/// Play a built-in animation, on the virtual board if no real one is found
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight demo --sim --out demo.gif --scale 8")]
pub struct DemoArgs {
    #[command(flatten)]
    playback: PlaybackOptions,
}

pub fn run(common: &Common, DemoArgs { playback }: &DemoArgs) -> Result<()> {
    let display = common.display_or_demo()?;
    let mut common = common.clone();
    let unnamed = common.sim.is_none() && common.addresses(&display).is_empty();
    if unnamed
        && (playback.board.given().is_some() || ports::boards().unwrap_or_default().is_empty())
    {
        note("Using the virtual board.");
        common.sim = Some(None);
    }
    let (width, height) = (display.map.width, display.map.height);
    streaming::play(&common, playback, display, move || {
        Ok(media::demo(width, height))
    })
}
