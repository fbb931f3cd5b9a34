//! The board that a command talks to: a real port, or the virtual one.

#[cfg(feature = "sim")]
use super::studio::Studio;
use super::{
    Usage,
    args::{Common, Virtual},
};
use crate::link::{SerialWire, Wire, ports};
use anyhow::Result;
use chainlight_spec::{display::Display, plan::Plan};
use std::time::Duration;

pub enum Target {
    Port,
    #[cfg(feature = "sim")]
    Virtual(Box<Studio>),
}

impl Virtual {
    /// The first of these options that was given.
    pub fn given(&self) -> Option<&'static str> {
        let options = [
            ("--out", self.out.is_some()),
            ("--scale", self.scale.is_some()),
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
}

impl Target {
    /// Opens the virtual board if `simulate` says so, and otherwise a port.
    pub fn open(
        common: &Common,
        simulate: bool,
        options: &Virtual,
        display: &Display,
        plan: &Plan,
    ) -> Result<(Self, Box<dyn Wire>)> {
        if simulate {
            return Self::simulate(common, options, display, plan);
        }
        if let Some(option) = options.given() {
            return Err(Usage(format!("{option} is for the virtual board; add --sim")).into());
        }
        let path = common
            .port
            .clone()
            .map_or_else(|| ports::find(common.serial.as_deref()), Ok)?;
        Ok((Self::Port, Box::new(SerialWire::open(&path)?)))
    }

    #[cfg(feature = "sim")]
    fn simulate(
        common: &Common,
        options: &Virtual,
        display: &Display,
        plan: &Plan,
    ) -> Result<(Self, Box<dyn Wire>)> {
        let studio = Studio::open(common, options, display, plan)?;
        let wire = Box::new(studio.wire.clone());
        Ok((Self::Virtual(Box::new(studio)), wire))
    }

    #[cfg(not(feature = "sim"))]
    fn simulate(_: &Common, _: &Virtual, _: &Display, _: &Plan) -> Result<(Self, Box<dyn Wire>)> {
        anyhow::bail!(
            "this build has no virtual board; install chainlight with its default features"
        )
    }

    /// Whether the terminal is taken by the virtual board's preview.
    pub fn previews(&self) -> bool {
        match self {
            Self::Port => false,
            #[cfg(feature = "sim")]
            Self::Virtual(studio) => studio.previews(),
        }
    }

    /// Leaves the virtual board's light off the terminal, for a verb that shows no picture.
    pub fn end_preview(&self) {
        match self {
            Self::Port => {}
            #[cfg(feature = "sim")]
            Self::Virtual(studio) => studio.end_preview(),
        }
    }

    /// Writes the virtual board's files. `_end` is when the last frame's time is over.
    pub fn finish(self, _end: Duration) -> Result<()> {
        match self {
            Self::Port => Ok(()),
            #[cfg(feature = "sim")]
            Self::Virtual(studio) => studio.finish(_end),
        }
    }
}
