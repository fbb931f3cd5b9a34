//! What can be chosen about the virtual boards.

use super::InjectedFault;
use crate::config::Origin;
use std::{path::PathBuf, time::Duration};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Engine {
    /// rust-hdl's own simulator, which needs no other tools but is slow
    RustHdl,
    /// Verilator, which compiles the generated Verilog and is much faster
    Verilator,
    /// A model of the protocol, which runs in real time, needs no other tools and checks no timing
    Preview,
}

/// Where the picture of each frame's light goes.
#[derive(Default)]
#[cfg_attr(not(feature = "sim"), expect(dead_code))]
pub enum LightOutput {
    #[default]
    Nowhere,
    Terminal,
    /// A `.png` or a `.gif`, with each pixel `scale` pixels square.
    File {
        path: PathBuf,
        scale: usize,
        /// The exposure of a camera with a rolling shutter, whose photographs are wanted instead.
        shutter: Option<Duration>,
    },
}

/// The light that a photograph shows as the 8-bit value 255.
#[derive(Clone, Copy)]
pub enum White {
    /// That of the value 255 in the plan that the boards were started with.
    Planned,
    BrightestLed,
}

/// The default is fault-free boards on the fastest engine with pins, which write nothing anywhere.
#[derive(Default)]
#[cfg_attr(not(feature = "sim"), expect(dead_code))]
pub struct Setup {
    /// `None` is Verilator where it is installed.
    pub engine: Option<Engine>,
    /// The display file that the panels are built from, if it is not the one that drives them.
    pub panel: Option<Origin>,
    pub faults: Vec<InjectedFault>,
    /// The delay of the boards' replies.
    pub latency: Duration,
    pub light: LightOutput,
    /// The waveform file for the pins.
    pub vcd: Option<PathBuf>,
    /// How long the boards run on after the last frame.
    pub hold: Option<Duration>,
    /// What the flash of each board holds, from address 0. The rest are erased.
    pub flash: Vec<Vec<u8>>,
    /// Whether the preview runs as fast as it can, and not in real time.
    pub is_hurried: bool,
    /// Whether to say on stderr why the start or the engine is slow.
    pub reports_progress: bool,
}

impl Setup {
    /// The first option that only an engine with pins can serve.
    pub fn option_that_needs_pins(&self) -> Option<&'static str> {
        match self.light {
            _ if self.vcd.is_some() => Some("--vcd"),
            LightOutput::File {
                shutter: Some(_), ..
            } => Some("--shutter"),
            _ => None,
        }
    }
}
