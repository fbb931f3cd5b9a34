//! `status`.

use crate::{
    cli::options::{Common, VirtualOptions},
    link::{BoardState, Channel, LinkError},
};
use anyhow::Result;
use clap::Args;
use serde_json::json;

/// Print a board's identity, gateware hash, stored show, baud rate, and frame and error counters
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight status --port /dev/ttyUSB1")]
pub struct StatusArgs {}

pub fn run(common: &Common) -> Result<()> {
    let display = common.display_or_demo()?;
    let (channels, _simulation) = common
        .opener(&VirtualOptions::default(), &display)?
        .channels(&display)?;
    let ask = |channel: Result<Channel, LinkError>| -> Result<_, LinkError> {
        let mut channel = channel?;
        // Read first, since trying a baud rate that fails adds to the counters.
        let mut state = BoardState::read(&mut channel, &display.board.layout)?;
        channel.raise_rate(state.identity.core_hz, common.baud)?;
        state.baud = channel.baud();
        Ok(state)
    };
    let outcomes: Vec<_> = channels.map(ask).collect();
    let outcomes = match <[_; 1]>::try_from(outcomes) {
        Ok([only]) => return only.map(|state| common.print(&state, &state))?,
        Err(outcomes) => outcomes,
    };
    let mut values = Vec::new();
    let mut all = String::new();
    for (board, outcome) in outcomes.iter().enumerate() {
        let (value, text) = match outcome {
            Ok(state) => (json!(state), state.to_string()),
            Err(error) => (json!({"error": error.to_string()}), error.to_string()),
        };
        values.push(value);
        all += &format!("Board {board}\n{text}\n\n");
    }
    common.print(&json!({"boards": values}), all)?;
    Ok(outcomes
        .into_iter()
        .try_for_each(|outcome| outcome.map(drop))?)
}
