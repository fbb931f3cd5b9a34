//! `ports`.

use crate::{cli::options::Common, link::ports};
use anyhow::Result;
use clap::Args;
use serde_json::json;

/// List the boards that are plugged in
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight ports --json")]
pub struct PortsArgs {}

pub fn run(common: &Common) -> Result<()> {
    let boards = ports::boards()?;
    let lines = boards.iter().map(|board| {
        let [serial, product] =
            [&board.serial, &board.product].map(|text| text.as_deref().unwrap_or("-"));
        format!("{}\t{serial}\t{product}\n", board.port)
    });
    let text: String = if boards.is_empty() {
        "No iCEBreaker found. --sim uses the virtual board.".into()
    } else {
        lines.collect()
    };
    common.print(&json!({"ports": boards}), text)
}
