//! `pattern`.

use crate::{
    cli::{
        options::{Common, PlaybackOptions},
        streaming,
    },
    source::media::{self, Pattern},
};
use anyhow::Result;
use clap::Args;

/// Show a test pattern
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight pattern -d examples/hub75-64x64.toml corners")]
pub struct PatternArgs {
    /// The pattern to show
    #[arg(value_enum, default_value = "bars")]
    pattern: Pattern,
    #[command(flatten)]
    playback: PlaybackOptions,
}

pub fn run(common: &Common, args: &PatternArgs) -> Result<()> {
    let display = common.display()?;
    let pattern = args.pattern;
    streaming::play(common, &args.playback, display.clone(), move || {
        Ok(media::pattern(pattern, &display))
    })
}
