//! `identify`: the board, and the person at the terminal.

use super::{
    Usage,
    args::{Common, Identify},
    questions::Keyboard,
    report::note,
    target::Target,
};
use crate::{
    device::Device,
    display_file,
    frame::Frame,
    identify::{self, Answer, Draft, Question, Witness},
    interrupt,
    player::Screen,
};
use anyhow::{Context, Result, anyhow};
use chainlight_spec::{display::Display, plan::Plan};
use serde_json::json;
use std::time::Duration;

struct Person<'a> {
    device: Device,
    keyboard: Keyboard,
    /// Draws the virtual panel's light, where there is no real panel to look at.
    draw: &'a dyn Fn(&Device) -> Result<()>,
}

impl Witness for Person<'_> {
    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()> {
        if self.device.display() != display {
            self.device.retune(display.clone(), Plan::new(display)?);
        }
        self.device.show(frame)?;
        self.device.flush()?;
        (self.draw)(&self.device)
    }

    fn ask(&mut self, question: Question, again: bool) -> Result<Answer> {
        self.keyboard
            .ask(question, again, || Ok(self.device.flush()?))
    }
}

/// Prints two periods of the virtual panel's light, with its brightest LED at full.
#[cfg(feature = "sim")]
fn draw(target: &Target, panel: &Display, device: &Device) -> Result<()> {
    let Target::Virtual(studio) = target else {
        return Ok(());
    };
    let Plan {
        schedule, clocking, ..
    } = device.plan();
    let ticks = 2 * schedule.timeline(clocking).period;
    let mut board = studio.wires[0].board();
    board.finish_exposure();
    let exposure = board.expose(Duration::from_secs(ticks) / panel.board.core_hz);
    let white = exposure
        .light
        .iter()
        .copied()
        .fold(f64::MIN_POSITIVE, f64::max);
    let frame = Frame {
        width: panel.map.width,
        height: panel.map.height,
        rgb: exposure.to_rgb(&panel.map, white),
    };
    note("");
    let mut preview = crate::output::terminal();
    preview.push(&frame, Duration::ZERO)?;
    Ok(preview.finish(Duration::ZERO)?)
}

#[cfg(not(feature = "sim"))]
fn draw(_: &Target, _: &Display, _: &Device) -> Result<()> {
    Ok(())
}

pub fn run(common: &Common, Identify { new, board }: &Identify) -> Result<()> {
    let path = common.display.as_ref().ok_or_else(|| {
        Usage("this needs the panel's size, layout and chip; write them with `chainlight init`, and give that file with -d".into())
    })?;
    common.display()?;
    new.check()?;
    let start = Draft::new(&display_file::text(path)?, &new.file)?.with(&common.set);
    start
        .load()
        .map_err(|error| anyhow!("{error}; the new file must be beside the files that it names"))?;
    let size = start.size().with_context(|| {
        format!(
            "{} has no panel.width and panel.height; start from `chainlight init`",
            path.display()
        )
    })?;

    let display = start.alone().load()?;
    let panel = board
        .panel
        .as_ref()
        .map(|path| display_file::load(path, &[]).map(|loaded| loaded.display))
        .transpose()?;
    let panel = panel.unwrap_or_else(|| display.clone());
    let plan = Plan::new(&display)?;
    let (target, wire) = Target::open(common, common.sim.is_some(), board, &display, &plan)?;
    target.end_preview();
    interrupt::catch();
    let mut device = Device::connect(wire, display, plan, common.baud)?;
    device.recovery = common.recovery();

    note(format_args!(
        "Connect one {}x{} panel alone, and stand it the way up that you want it.",
        size.0, size.1
    ));
    let mut person = Person {
        device,
        keyboard: Keyboard::new(size),
        draw: &|device| draw(&target, &panel, device),
    };
    let settings = identify::identify(&start, &mut person)?;
    let questions = person.keyboard.questions;
    let found = format!("The panel has:\n  {}", settings.join("\n  "));

    let draft = start.rewired(&settings);
    let loaded = draft.load().map_err(anyhow::Error::from);
    let written = loaded.and_then(|_| new.write(&draft));
    written.map_err(|error| anyhow!("{error}\nNothing was written. {found}"))?;
    target.finish(Duration::ZERO)?;
    let file = new.file.display();
    common.print(
        &json!({"file": file.to_string(), "questions": questions, "settings": settings}),
        format_args!("{found}\nWrote {file}."),
    )
}
