//! `generate` and `build`.

use super::{
    args::Common,
    report::{Progress, warn},
};
use crate::synth::{self, BITSTREAM, Design, SEEDS, TARGET_MHZ};
use anyhow::Result;
use chainlight_spec::display::Board;
use serde_json::json;
use std::path::Path;

/// The design for `board`, after a warning for each of its pins that can do harm.
pub fn design(board: &Board) -> Design {
    board.layout.warnings().iter().for_each(warn);
    Design::new(&board.layout, board.core_hz)
}

/// With no `seed`, it tries the usual ones in turn.
pub fn make(design: &Design, out: &Path, seed: Option<u32>) -> Result<synth::Report> {
    let mut progress = Progress::new("Building");
    let seeds = seed.map_or(SEEDS, |seed| seed..=seed);
    Ok(synth::build(
        design,
        out,
        seeds,
        TARGET_MHZ,
        &mut |stage| progress.stage(stage),
    )?)
}

pub fn generate(common: &Common, out: &Path) -> Result<()> {
    synth::write_sources(&design(&common.display()?.board), out)?;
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

pub fn build(common: &Common, out: &Path, seed: Option<u32>) -> Result<()> {
    let report = make(&design(&common.display()?.board), out, seed)?;
    let bitstream = out.join(BITSTREAM).display().to_string();
    let mut value = serde_json::to_value(&report)?;
    value["bitstream"] = bitstream.as_str().into();
    common.print(
        &value,
        format_args!("{}\nWrote {bitstream}", report.to_string().trim_end()),
    )
}
