//! Chooses the engine of the virtual boards, and powers them on.

use super::{
    Engine, Setup,
    real_time::RealTime,
    wire::{AnyWire, VirtualWire},
};
use crate::{
    config::UsageError,
    link::Cancelled,
    output::console::{Progress, note},
};
use anyhow::{Result, bail};
use chainlight_sim::{board::Board, engine::EngineKind, preview::Preview};
use chainlight_spec::display::Display;
use std::cell::RefCell;

/// A board just out of reset.
pub struct PoweredBoard {
    pub wire: AnyWire,
    /// The same board, if its engine has pins.
    pub pins: Option<VirtualWire>,
}

/// Refuses what the engine cannot do.
pub fn check(setup: &Setup) -> Result<(), UsageError> {
    match (setup.engine, setup.option_that_needs_pins()) {
        (Some(Engine::Preview), Some(option)) => Err(UsageError(format!(
            "{option} needs the pins, which the preview does not simulate; use --sim=verilator"
        ))),
        _ => Ok(()),
    }
}

/// A board for each of `panels`.
pub fn power_on(
    setup: &Setup,
    panels: &[Display],
    cancelled: Cancelled,
) -> Result<Vec<PoweredBoard>> {
    let engine = match setup.engine {
        Some(Engine::Preview) => return Ok(previews(setup, panels)),
        Some(Engine::RustHdl) => EngineKind::RustHdl,
        Some(Engine::Verilator) => EngineKind::Verilator,
        None => fastest_with_pins(setup),
    };
    let progress = RefCell::new(
        setup
            .reports_progress
            .then(|| Progress::new("Starting the virtual board")),
    );
    let on_compile = || {
        if let Some(progress) = &mut *progress.borrow_mut() {
            progress.stage("Verilator compiles this layout on first use, which can take a minute; the result is cached");
        }
    };
    let boards: Result<Vec<_>, _> = panels
        .iter()
        .map(|panel| Board::new(engine, panel, &on_compile))
        .collect();
    // Ctrl-C also ends the compiler, whose error message would only mislead.
    if cancelled.now() {
        bail!("stopped before the virtual board had started; nothing was written");
    }
    let powered = |wire: VirtualWire| PoweredBoard {
        wire: wire.any(),
        pins: Some(wire),
    };
    Ok(boards?
        .into_iter()
        .map(VirtualWire::new)
        .map(powered)
        .collect())
}

fn fastest_with_pins(setup: &Setup) -> EngineKind {
    let Err(missing) = EngineKind::Verilator.check_tools() else {
        return EngineKind::Verilator;
    };
    if setup.reports_progress {
        note(format_args!(
            "Using the rust-hdl engine, which is far slower than Verilator: {missing}. --sim=preview runs in real time and needs no tool."
        ));
    }
    EngineKind::RustHdl
}

fn previews(setup: &Setup, panels: &[Display]) -> Vec<PoweredBoard> {
    if setup.reports_progress {
        note(
            "The preview runs in real time and checks no timing; --sim=verilator checks the pins.",
        );
    }
    let boards: Vec<_> = panels.iter().map(Preview::new).collect();
    let real_time = RealTime::start();
    let powered = |board| {
        let mut wire = VirtualWire::new(board).any();
        wire.real_time = (!setup.is_hurried).then(|| real_time.clone());
        PoweredBoard { wire, pins: None }
    };
    boards.into_iter().map(powered).collect()
}
