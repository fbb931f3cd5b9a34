//! The board that a command talks to: a real port, or the virtual one.

#[cfg(feature = "sim")]
use super::studio::Studio;
use super::{
    Usage,
    args::{Common, Virtual},
    report::note,
};
use crate::{
    device::Recovery,
    interrupt,
    link::{self, LinkError, Wire},
    wall::{Part, Wall},
};
use anyhow::Result;
use chainlight_spec::{display::Display, plan::Plan};
use std::{thread, time::Duration};

/// The pause between looks for a board that is absent at the start.
const RETRY: Duration = Duration::from_millis(250);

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
    /// Opens a virtual board for each of `parts` if `simulate` says so, and otherwise a port.
    pub fn open_all(
        common: &Common,
        simulate: bool,
        options: &Virtual,
        display: &Display,
        parts: &[Part],
    ) -> Result<(Self, Vec<Box<dyn Wire>>)> {
        if simulate {
            return Self::simulate(common, options, parts);
        }
        if let Some(option) = options.given() {
            return Err(Usage(format!("{option} is for the virtual board; add --sim")).into());
        }
        let wires = link::wires(&common.addresses(display), display.maps().count())?;
        Ok((Self::Port, wires))
    }

    /// As [`Target::open_all`], for work that shows no picture, and so needs no plan.
    pub fn open_unplanned(
        common: &Common,
        options: &Virtual,
        display: &Display,
    ) -> Result<(Self, Vec<Box<dyn Wire>>)> {
        let simulate = common.sim.is_some();
        let parts = if simulate {
            Part::plain(display)
        } else {
            Vec::new()
        };
        Self::open_all(common, simulate, options, display, &parts)
    }

    /// As [`Target::open_all`], and loads the plans. With `--patience inf` it waits for a board that
    /// is absent, and tells `on_wait` of each new cause.
    pub fn connect(
        common: &Common,
        simulate: bool,
        options: &Virtual,
        (display, parts): (&Display, &[Part]),
        recovery: impl Fn() -> Recovery,
        mut on_wait: impl FnMut(&str),
    ) -> Result<(Self, Wall)> {
        let attempt = || -> Result<_> {
            let (target, wires) = Self::open_all(common, simulate, options, display, parts)?;
            Ok((
                target,
                Wall::connect(wires, parts.into(), common.baud, recovery())?,
            ))
        };
        let waits = common.patience == Duration::MAX && !simulate;
        let may_pass =
            |error: &anyhow::Error| error.downcast_ref().is_some_and(LinkError::may_pass);
        let mut said = String::new();
        interrupt::catch();
        loop {
            let cause = match attempt() {
                Err(error) if waits && may_pass(&error) && !interrupt::asked() => error.to_string(),
                outcome => return outcome,
            };
            if cause != said {
                on_wait(&cause);
                note(format_args!("Waiting for the board: {cause}"));
                said = cause;
            }
            thread::sleep(RETRY);
        }
    }

    /// As [`Target::open_all`], for a display of one board.
    pub fn open(
        common: &Common,
        simulate: bool,
        options: &Virtual,
        display: &Display,
        plan: &Plan,
    ) -> Result<(Self, Box<dyn Wire>)> {
        let parts = [Part {
            display: display.clone(),
            plan: plan.clone(),
        }];
        let (target, mut wires) = Self::open_all(common, simulate, options, display, &parts)?;
        Ok((target, wires.remove(0)))
    }

    #[cfg(feature = "sim")]
    fn simulate(
        common: &Common,
        options: &Virtual,
        parts: &[Part],
    ) -> Result<(Self, Vec<Box<dyn Wire>>)> {
        let studio = Studio::open(common, options, parts)?;
        let wires = studio
            .wires
            .iter()
            .map(|wire| Box::new(wire.clone()) as Box<dyn Wire>)
            .collect();
        Ok((Self::Virtual(Box::new(studio)), wires))
    }

    #[cfg(not(feature = "sim"))]
    fn simulate(_: &Common, _: &Virtual, _: &[Part]) -> Result<(Self, Vec<Box<dyn Wire>>)> {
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
