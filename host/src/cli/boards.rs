//! `ports`, `status` and `off`.

use super::{
    args::{Common, Virtual},
    target::Target,
};
use crate::link::{BoardState, Channel, LinkError, ports};
use anyhow::Result;
use chainlight_spec::layout::Layout;
use serde_json::json;
use std::time::Duration;

pub fn ports(common: &Common) -> Result<()> {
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

/// Does `work` on every board. A board that fails does not stop it on the others.
fn each<T>(
    common: &Common,
    options: &Virtual,
    work: impl Fn(&mut Channel, &Layout) -> Result<T, LinkError>,
) -> Result<(Target, Vec<Result<T, LinkError>>)> {
    let display = common.display_or_demo()?;
    let (target, wires) = Target::open_unplanned(common, options, &display)?;
    let several = wires.len() > 1;
    let outcomes = wires.into_iter().map(Channel::new).map(|mut channel| {
        if several {
            channel.reopen()?;
        }
        work(&mut channel, &display.board.layout)
    });
    Ok((target, outcomes.collect()))
}

pub fn status(common: &Common) -> Result<()> {
    let ask = |channel: &mut Channel, layout: &Layout| {
        // Read first, since trying a rate that fails adds to the counters.
        let mut state = BoardState::read(channel, layout)?;
        channel.raise_rate(state.identity.core_hz, common.baud)?;
        state.baud = channel.baud();
        Ok(state)
    };
    let outcomes = match <[_; 1]>::try_from(each(common, &Virtual::default(), ask)?.1) {
        Ok([only]) => return only.map(|state| common.print(&state, &state))?,
        Err(outcomes) => outcomes,
    };
    let (mut values, mut all) = (Vec::new(), String::new());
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

pub fn off(common: &Common, options: &Virtual) -> Result<()> {
    let (target, outcomes) = each(common, options, |channel, _| {
        channel.identify()?;
        channel.stop()
    })?;
    outcomes.into_iter().collect::<Result<(), _>>()?;
    target.finish(Duration::ZERO)?;
    common.print(&json!({"running": false}), "The display is blank.")
}
