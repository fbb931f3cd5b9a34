//! `demo`.

use crate::{
    cli::{
        options::{Common, PlaybackOptions},
        streaming,
    },
    link::ports,
    output::console::note,
    source::media,
    virtual_board::Engine,
};
use anyhow::Result;
use clap::Args;

/// Play a built-in animation, on the preview if no real board is found
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight demo --sim=preview --out demo.gif --scale 8")]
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
        let needs_pins = playback.board.setup(&common).option_that_needs_pins();
        common.sim = Some(needs_pins.is_none().then_some(Engine::Preview));
    }
    let (width, height, chip) = (
        display.map.width,
        display.map.height,
        display.driver.chip.name,
    );
    streaming::play(&common, playback, display, move || {
        Ok(media::demo(width, height))
    })?;
    // A violation would have been an error.
    if common
        .sim
        .is_some_and(|engine| engine != Some(Engine::Preview))
    {
        note(format_args!("The pins broke no limit of the {chip}."));
    }
    Ok(())
}
