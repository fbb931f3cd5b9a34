//! `ports`, `status` and `off`.

use super::{
    args::{Common, Virtual},
    target::Target,
};
use crate::{
    link::{Channel, LinkError, describe, ports},
    wall::Part,
};
use anyhow::Result;
use chainlight_spec::{layout::Layout, protocol::Status};
use serde_json::{Value, json};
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
    let parts = Part::all(&display)?;
    let (target, wires) =
        Target::open_all(common, common.sim.is_some(), options, &display, &parts)?;
    let outcomes = wires.into_iter().map(Channel::new).map(|mut channel| {
        if parts.len() > 1 {
            channel.reopen()?;
        }
        work(&mut channel, &display.board.layout)
    });
    Ok((target, outcomes.collect()))
}

pub fn status(common: &Common) -> Result<()> {
    let ask = |channel: &mut Channel, layout: &Layout| status_of(channel, layout, common.baud);
    let outcomes = match <[_; 1]>::try_from(each(common, &Virtual::default(), ask)?.1) {
        Ok([only]) => return only.map(|(value, text)| common.print(&value, text))?,
        Err(outcomes) => outcomes,
    };
    let (mut values, mut all) = (Vec::new(), String::new());
    for (board, outcome) in outcomes.iter().enumerate() {
        let (value, text) = match outcome {
            Ok(found) => found.clone(),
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

fn status_of(
    channel: &mut Channel,
    layout: &Layout,
    max_baud: u32,
) -> Result<(Value, String), LinkError> {
    let identity = channel.identify()?;
    // Read first, since trying a rate that fails adds to the counters.
    let Status {
        configured,
        running,
        crc_errors,
        resends,
        overflows,
        frames,
        ..
    } = channel.status()?;
    channel.raise_rate(identity.core_hz, max_baud)?;
    let (port, baud) = (channel.name(), channel.baud());
    let state = match (running, configured) {
        (true, _) => "showing",
        (false, true) => "blank",
        (false, false) => "not configured",
    };
    let value = json!({
        "port": port, "protocol": identity.protocol,
        "layout": Layout::name_of(identity.layout).or((layout.id == identity.layout).then(|| layout.name.clone())),
        "layout_id": format!("{:08x}", identity.layout), "clock_mhz": f64::from(identity.core_hz) / 1e6,
        "configured": configured, "running": running, "baud": baud,
        "frames": frames, "crc_errors": crc_errors, "resends": resends, "overflows": overflows,
    });
    let text = format!(
        "Port          {port}\nBitstream     {}, protocol {}\nDisplay       {state}\nRate          {} Mbaud\n\
         Frames shown  {frames}\nCRC errors    {crc_errors}\nResends       {resends}\nOverflows     {overflows}",
        describe(identity),
        identity.protocol,
        baud / 1_000_000,
    );
    Ok((value, text))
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
