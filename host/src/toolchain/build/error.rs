//! Why a build fails, and what to try next.

use chainlight_spec::tools::install_advice;
use std::{env::consts::OS, io, ops::RangeInclusive, path::PathBuf};

use super::BuildReport;
use crate::{
    output::files::WriteError,
    toolchain::{Tool, tools::MissingTool},
};

/// A build, or one of its stages, that failed.
#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error(transparent)]
    MissingTool(#[from] MissingTool),

    #[error(transparent)]
    Write(#[from] WriteError),

    #[error(
        "cannot work in the temporary folder {}: {cause}; free some space, or name another in TMPDIR",
        .path.display()
    )]
    Workspace { path: PathBuf, cause: io::Error },

    #[error("cannot start {tool}: {cause}; install it again")]
    Start { tool: Tool, cause: io::Error },

    #[error("{tool} was stopped by a signal; unless you stopped it, check that memory is free")]
    Stopped { tool: Tool },

    #[error(
        "icetime cannot find its chip database: {}",
        install_advice("fpga-icestorm-chipdb", OS)
    )]
    ChipDatabase,

    #[error("{tool} failed:\n{reason}\n{}", advice(*.tool))]
    Failed { tool: Tool, reason: String },

    #[error("cannot understand the output of {tool}: {reason}; report this, with its version")]
    Output { tool: Tool, reason: String },

    #[error(
        "timing fails with {}: {} MHz is needed, but nextpnr gives {:.2} MHz and icetime \
         {:.2} MHz; try another with `chainlight build --seed N`, or shorten the critical path shown in {}",
        tried(.seeds, .report.seed), .report.target_mhz, .report.nextpnr_mhz, .report.icetime_mhz, .log.display()
    )]
    Timing {
        report: Box<BuildReport>,
        seeds: RangeInclusive<u32>,
        log: PathBuf,
    },
}

fn tried(seeds: &RangeInclusive<u32>, best: u32) -> String {
    match (seeds.start(), seeds.end()) {
        (first, last) if first == last => format!("seed {best}"),
        (first, last) => format!("seeds {first} to {last}, of which {best} is the best"),
    }
}

fn advice(tool: Tool) -> &'static str {
    match tool {
        Tool::Yosys => {
            "Check that yosys is 0.23 or later. `chainlight generate` writes the Verilog."
        }
        Tool::Nextpnr => "Check the layout's pins, and that nextpnr-ice40 is 0.4 or later.",
        _ => "Check that IceStorm and nextpnr-ice40 come from the same distribution.",
    }
}
