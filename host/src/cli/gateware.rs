//! `generate`, `build` and `flash`.

use super::{Usage, args::Common, report::Progress};
use crate::synth::{self, BITSTREAM, Design};
use anyhow::Result;
use serde_json::json;
use std::path::Path;

fn design(common: &Common) -> Result<Design> {
    let board = common.display()?.board;
    Ok(Design::new(&board.layout, board.core_hz))
}

fn make(design: &Design, out: &Path, seed: u32) -> Result<synth::Report> {
    let mut progress = Progress::new("Building");
    let options = synth::Options {
        seed,
        ..synth::Options::default()
    };
    Ok(synth::build(design, out, &options, &mut |stage| {
        progress.stage(stage)
    })?)
}

pub fn generate(common: &Common, out: &Path) -> Result<()> {
    synth::write_sources(&design(common)?, out)?;
    let [verilog, pcf] = ["top.v", "top.pcf"].map(|name| out.join(name).display().to_string());
    common.print(
        &json!({"verilog": verilog, "pcf": pcf}),
        format_args!("Wrote {verilog} and {pcf}"),
    )
}

pub fn build(common: &Common, out: &Path, seed: u32) -> Result<()> {
    let report = make(&design(common)?, out, seed)?;
    let bitstream = out.join(BITSTREAM).display().to_string();
    let mut value = serde_json::to_value(&report)?;
    value["bitstream"] = bitstream.as_str().into();
    common.print(
        &value,
        format_args!("{}\nWrote {bitstream}", report.to_string().trim_end()),
    )
}

pub fn flash(common: &Common, out: &Path) -> Result<()> {
    if common.sim.is_some() || !common.port.is_empty() {
        return Err(Usage("flash programs the first iCEBreaker on USB, not a serial port or the virtual board; leave out --port and --sim".into()).into());
    }
    let design = design(common)?;
    // This removes a bitstream that was built from other sources.
    synth::write_sources(&design, out)?;
    let bitstream = out.join(BITSTREAM);
    if !bitstream.is_file() {
        make(&design, out, synth::Options::default().seed)?;
    }
    let progress = Progress::new("Programming the board");
    synth::flash(&bitstream, None)?;
    drop(progress);
    let bitstream = bitstream.display().to_string();
    common.print(
        &json!({"bitstream": bitstream}),
        format_args!("Programmed and verified {bitstream}"),
    )
}
