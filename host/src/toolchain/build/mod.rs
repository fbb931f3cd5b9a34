//! From Verilog to a bitstream, with the open iCE40 tools.
//!
//! [`build`] is the whole flow. Its stages, [`synthesize`] and `Netlist::place`, work in
//! temporary folders and return their results, so one netlist can be placed with many seeds.

mod error;
mod half_cycle;
mod report;
mod stages;
#[cfg(test)]
mod tests;
mod workspace;

use std::{
    fs,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use chainlight_spec::layout::{Layout, TopPort};

pub use error::BuildError;
pub use report::BuildReport;
use stages::Placement;
#[cfg(feature = "testing")]
pub use stages::cell_models;
pub use stages::synthesize;

use crate::{
    output::files::{self, AtomicFile, WriteError},
    toolchain::Tool,
};

/// The name of the bitstream in a build folder.
pub const BITSTREAM: &str = "top.bin";
pub(super) const VERILOG: &str = "top.v";
const CORE: &str = "chainlight_core.v";
const PCF: &str = "top.pcf";
/// The name of the iCE40 cells as Verilog.
pub const NETLIST: &str = "netlist.v";
/// The name of the report with the critical paths.
pub const TIMING: &str = "timing.txt";
const FAILED_TIMING: &str = "timing-failed.txt";

/// A design for the iCE40UP5K-SG48.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    /// The source of module `top` and all that it uses.
    pub verilog: String,
    /// The pin of each of its ports.
    pub pcf: String,
}

impl Design {
    /// The controller for `layout`.
    pub fn new(layout: &Layout, core_hz: u32) -> Self {
        // nextpnr knows a bus of one pin only by its name, without an index.
        let single = TopPort::all().filter(|&port| layout.pinout.width(port) == 1);
        Self {
            verilog: chainlight_gateware::ice40::top(layout, core_hz),
            pcf: single
                .map(TopPort::name)
                .fold(layout.whole_pcf(), |pcf, bus| {
                    pcf.replace(&format!("{bus}[0]"), bus)
                }),
        }
    }
}

/// The seeds that are tried in turn, unless the user names one.
pub const SEEDS: RangeInclusive<u32> = 1..=8;

/// The frequency for a 25 MHz shift.
pub const TARGET_MHZ: f64 = 50.0;

/// How to place a design.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlaceOptions {
    /// The same seed gives the same placement.
    pub seed: u32,
    /// The frequency that every clock must reach, whatever the PLL is set to.
    pub mhz: f64,
}

#[cfg(feature = "testing")]
impl Default for PlaceOptions {
    fn default() -> Self {
        Self {
            seed: *SEEDS.start(),
            mhz: TARGET_MHZ,
        }
    }
}

/// Writes `top.v` and `top.pcf` in `dir`, and removes what was built there from other sources.
pub fn write_sources(design: &Design, dir: &Path) -> Result<(), BuildError> {
    create_folder(dir)?;
    let sources = [(VERILOG, &design.verilog), (PCF, &design.pcf)];
    // The layout may be read from this very `top.pcf`. That is refused only if it would change.
    let mut outdated = Vec::new();
    for (name, text) in sources {
        let path = dir.join(name);
        if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            outdated.push((AtomicFile::create(&path)?, text));
        }
    }
    if !outdated.is_empty() {
        remove_products(dir)?;
    }
    for (file, text) in outdated {
        file.commit_with(text.as_bytes())?;
    }
    Ok(())
}

/// Whether `dir` has a bitstream of `design`. One that was built from other sources is removed.
pub fn is_built(design: &Design, dir: &Path) -> Result<bool, BuildError> {
    write_sources(design, dir)?;
    Ok(dir.join(BITSTREAM).is_file())
}

/// Writes the core for other designs in `dir`, and gives its path.
pub fn write_core(layout: &Layout, core_hz: u32, dir: &Path) -> Result<PathBuf, WriteError> {
    let path = dir.join(CORE);
    create_folder(dir)?;
    files::write(&path, chainlight_gateware::portable::core(layout, core_hz))?;
    Ok(path)
}

/// Builds `top.bin` in `dir`, beside its sources, `netlist.v` and `timing.txt`.
///
/// It takes the first of `seeds` with which the design reaches `mhz`. A design that fails leaves an
/// earlier build as it was. If it is too slow, the critical paths of its best placement are kept in
/// `timing-failed.txt`. `progress` is told of each stage as it starts.
pub fn build(
    design: &Design,
    dir: &Path,
    seeds: RangeInclusive<u32>,
    mhz: f64,
    progress: &mut dyn FnMut(&str),
) -> Result<BuildReport, BuildError> {
    for tool in [Tool::Yosys, Tool::Nextpnr, Tool::Icetime, Tool::Icepack] {
        tool.command()?;
    }
    create_folder(dir)?;

    progress("synthesising (yosys)");
    let netlist = synthesize(design)?;
    progress("placing, routing and timing (nextpnr-ice40, icetime)");
    let place = |seed| netlist.place(&PlaceOptions { seed, mhz });
    let placement = first_to_close(seeds.clone(), place, progress)?;
    if !placement.report.meets_timing() {
        let log = dir.join(FAILED_TIMING);
        files::write(&log, &placement.timing)?;
        return Err(BuildError::Timing {
            report: Box::new(placement.report),
            seeds,
            log,
        });
    }
    progress("packing the bitstream (icepack)");
    let bitstream = placement.pack()?;

    // The bitstream goes first and comes back last, so whenever it exists the rest is its own.
    remove_products(dir)?;
    write_sources(design, dir)?;
    files::write(&dir.join(NETLIST), &netlist.verilog)?;
    files::write(&dir.join(TIMING), &placement.timing)?;
    files::write(&dir.join(BITSTREAM), bitstream)?;
    Ok(placement.report)
}

/// The first placement that meets its timing, or else the fastest.
fn first_to_close(
    seeds: RangeInclusive<u32>,
    place: impl Fn(u32) -> Result<Placement, BuildError>,
    progress: &mut dyn FnMut(&str),
) -> Result<Placement, BuildError> {
    let mut best = place(*seeds.start())?;
    for seed in seeds.skip(1) {
        if best.report.meets_timing() {
            break;
        }
        let mhz = best.report.slower_mhz();
        progress(&format!(
            "{mhz:.2} MHz is too slow; placing again with seed {seed}"
        ));
        let next = place(seed)?;
        if next.report.slower_mhz() > mhz {
            best = next;
        }
    }
    Ok(best)
}

fn create_folder(dir: &Path) -> Result<(), WriteError> {
    fs::create_dir_all(dir).map_err(|cause| WriteError::new(dir, cause))
}

fn remove_products(dir: &Path) -> Result<(), WriteError> {
    [BITSTREAM, NETLIST, TIMING, FAILED_TIMING]
        .iter()
        .try_for_each(|name| files::remove(&dir.join(name)))
}
