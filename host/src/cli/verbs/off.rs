//! `off`.

use crate::{
    cli::options::{Common, VirtualOptions},
    link::{Channel, LinkError},
};
use anyhow::Result;
use clap::Args;
use serde_json::json;
use std::time::Duration;

/// Blank the display
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight off")]
pub struct OffArgs {
    #[command(flatten)]
    board: VirtualOptions,
}

pub fn run(common: &Common, args: &OffArgs) -> Result<()> {
    let display = common.display_or_demo()?;
    let (channels, simulation) = common.opener(&args.board, &display)?.channels(&display)?;
    let blank = |channel: Result<Channel, LinkError>| {
        let mut channel = channel?;
        channel.identify()?;
        channel.stop()
    };
    // Every board is tried before the first failure is reported.
    let outcomes: Vec<_> = channels.map(blank).collect();
    outcomes.into_iter().collect::<Result<(), _>>()?;
    simulation.finish(Duration::ZERO)?;
    common.print(&json!({"running": false}), "The display is blank.")
}
