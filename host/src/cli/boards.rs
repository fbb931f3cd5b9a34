//! `ports`, `status` and `off`.

use super::{
    args::{Common, Virtual},
    target::Target,
};
use crate::link::{Channel, describe, ports};
use anyhow::Result;
use chainlight_spec::{layout::Layout, plan::Plan, protocol::Status};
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

fn open(common: &Common, options: &Virtual) -> Result<(Target, Channel, Layout)> {
    let display = common.display_or_demo()?;
    let (target, wire) = Target::open(
        common,
        common.sim.is_some(),
        options,
        &display,
        &Plan::new(&display)?,
    )?;
    Ok((target, Channel::new(wire), display.board.layout))
}

pub fn status(common: &Common) -> Result<()> {
    let (_target, mut channel, layout) = open(common, &Virtual::default())?;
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
    channel.raise_rate(identity.core_hz, common.baud)?;
    let (port, baud) = (channel.name(), channel.baud());
    let state = match (running, configured) {
        (true, _) => "showing",
        (false, true) => "blank",
        (false, false) => "not configured",
    };
    let value = json!({
        "port": port, "protocol": identity.protocol,
        "layout": Layout::name_of(identity.layout).or((layout.id == identity.layout).then_some(layout.name)),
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
    common.print(&value, text)
}

pub fn off(common: &Common, options: &Virtual) -> Result<()> {
    let (target, mut channel, _) = open(common, options)?;
    channel.identify()?;
    channel.stop()?;
    target.finish(Duration::ZERO)?;
    common.print(&json!({"running": false}), "The display is blank.")
}
