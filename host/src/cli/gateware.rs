//! `generate` and `build`.

use super::{args::Common, report::Progress};
use crate::synth::{self, BITSTREAM, Design};
use anyhow::Result;
use serde_json::json;
use std::path::Path;

fn design(common: &Common) -> Result<Design> {
    let board = common.display()?.board;
    Ok(Design::new(&board.layout, board.core_hz))
}

pub fn make(design: &Design, out: &Path, seed: u32) -> Result<synth::Report> {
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

pub fn generate_core(common: &Common, out: &Path) -> Result<()> {
    let board = common.display()?.board;
    let verilog = synth::write_core(&board.layout, board.core_hz, out)?
        .display()
        .to_string();
    common.print(
        &json!({"verilog": verilog}),
        format_args!("Wrote {verilog}"),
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
