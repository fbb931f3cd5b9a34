//! `build`.

use clap::Args;
use std::path::PathBuf;
#[cfg(feature = "gateware")]
use {
    crate::{
        cli::options::Common,
        output::console::{Progress, warn},
        toolchain::build::{self, BITSTREAM, BuildReport, Design, SEEDS, TARGET_MHZ},
    },
    anyhow::Result,
    chainlight_spec::display::Board,
    std::path::Path,
};

/// Build the bitstream with yosys and nextpnr, and check that it meets timing
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight build -d examples/hub75-64x64.toml --out build")]
pub struct BuildArgs {
    /// The folder for top.bin, its sources and its timing report
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
    /// The seed for nextpnr's placer [default: the first of 1 to 8 that meets timing]
    #[arg(long)]
    seed: Option<u32>,
}

#[cfg(feature = "gateware")]
pub fn run(common: &Common, BuildArgs { out, seed }: &BuildArgs) -> Result<()> {
    let report = make(&design(&common.display()?.board), out, *seed)?;
    let bitstream = out.join(BITSTREAM).display().to_string();
    let mut value = serde_json::to_value(&report)?;
    value["bitstream"] = bitstream.as_str().into();
    common.print(
        &value,
        format_args!("{}\nWrote {bitstream}", report.to_string().trim_end()),
    )
}

/// The design for `board`, after a warning if its pins can do harm.
#[cfg(feature = "gateware")]
pub fn design(board: &Board) -> Design {
    board.unsafe_enables().iter().for_each(warn);
    Design::new(&board.layout, board.core_hz)
}

/// Builds the bitstream. With no `seed`, it tries each of [`SEEDS`] in turn.
#[cfg(feature = "gateware")]
pub fn make(design: &Design, out: &Path, seed: Option<u32>) -> Result<BuildReport> {
    let mut progress = Progress::new("Building");
    let seeds = seed.map_or(SEEDS, |seed| seed..=seed);
    Ok(build::build(
        design,
        out,
        seeds,
        TARGET_MHZ,
        &mut |stage| progress.stage(stage),
    )?)
}
