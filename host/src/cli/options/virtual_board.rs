//! The options of the virtual board.

use super::Common;
use crate::{
    cli::interrupt,
    config::{Origin, UsageError},
    frame::MAX_SCALE,
    output::inputs,
    virtual_board::{InjectedFault, LightOutput, Setup},
};
use chainlight_spec::camera::Shutter;
use clap::{Args, value_parser};
use std::{path::PathBuf, time::Duration};

#[derive(Args, Default)]
#[command(next_help_heading = "Virtual board")]
pub struct VirtualOptions {
    /// Save what the simulated LEDs show, as a .png (the last frame) or a .gif (every frame) [default: draw
    /// it in the terminal]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Enlarge the --out picture N times
    #[arg(long, value_name = "N", requires = "out", value_parser = value_parser!(u8).range(1..=MAX_SCALE as i64))]
    pub scale: Option<u8>,
    /// Make the --out picture a photograph with a rolling shutter and this exposure, such as 1/250
    #[arg(long, value_name = "SECONDS", requires = "out")]
    pub shutter: Option<Shutter>,
    /// Save the waveform of every pin as a VCD file, for a viewer such as GTKWave
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// Keep simulating for this many milliseconds of board time after the last frame
    #[arg(long, value_name = "MS", value_parser = milliseconds::<3_600_000>)]
    pub hold: Option<Duration>,
    /// Inject a fault. In an LED: open:X,Y[,COLOR] or short:X,Y[,COLOR]. In a lane: break:LANE,CHIP,
    /// stuck:LANE,0|1 or length:LANE,CHIPS. Corrupt bytes on the link: noise:RATE[,SEED]. Can be repeated
    #[arg(long, value_name = "KIND:WHERE")]
    pub fault: Vec<InjectedFault>,
    /// Wire the virtual panel as this other display file describes, to simulate a wrong pixel mapping
    #[arg(long, value_name = "FILE.toml")]
    pub panel: Option<PathBuf>,
    /// Delay the board's replies by this many milliseconds, to simulate USB latency
    #[arg(long, value_name = "MS", value_parser = milliseconds::<100>)]
    pub latency: Option<Duration>,
}

impl VirtualOptions {
    /// The first of these options that was given.
    pub fn given(&self) -> Option<&'static str> {
        let options = [
            ("--out", self.out.is_some()),
            ("--scale", self.scale.is_some()),
            ("--shutter", self.shutter.is_some()),
            ("--vcd", self.vcd.is_some()),
            ("--hold", self.hold.is_some()),
            ("--latency", self.latency.is_some()),
            ("--panel", self.panel.is_some()),
            ("--fault", !self.fault.is_empty()),
        ];
        options
            .into_iter()
            .find(|(_, given)| *given)
            .map(|(name, _)| name)
    }

    /// Refuses these options without --sim.
    pub fn check(&self, common: &Common) -> Result<(), UsageError> {
        match self.given().filter(|_| common.sim.is_none()) {
            Some(option) => Err(UsageError(format!(
                "{option} applies only to the virtual board; add --sim"
            ))),
            None => Ok(()),
        }
    }

    /// It also catches Ctrl-C from now on, since the virtual board has temporary files to remove.
    pub fn setup(&self, common: &Common) -> Setup {
        interrupt::catch();
        self.panel.iter().for_each(|path| inputs::protect(path));
        let panel = |path| Origin {
            path,
            overrides: Vec::new(),
            board: common.only_board,
        };
        let file = |path| LightOutput::File {
            path,
            scale: self.scale.unwrap_or(1).into(),
            shutter: (self.shutter).map(|shutter| Duration::from_secs_f64(shutter.seconds())),
        };
        Setup {
            engine: common.sim.flatten(),
            panel: self.panel.clone().map(panel),
            faults: self.fault.clone(),
            latency: self.latency.unwrap_or_default(),
            light: self.out.clone().map_or(LightOutput::Terminal, file),
            vcd: self.vcd.clone(),
            hold: self.hold,
            flash: Vec::new(),
            is_hurried: false,
            reports_progress: true,
        }
    }
}

/// A time from 0 to `MOST` milliseconds.
pub fn milliseconds<const MOST: u32>(text: &str) -> Result<Duration, String> {
    let ms = text
        .parse()
        .ok()
        .filter(|ms| (0.0..=MOST.into()).contains(ms));
    ms.map(|ms: f64| Duration::from_secs_f64(ms / 1e3))
        .ok_or_else(|| format!("use a number of milliseconds from 0 to {MOST}"))
}
