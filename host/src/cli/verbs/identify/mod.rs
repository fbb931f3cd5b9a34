//! `identify`.

mod questions;

use crate::{
    cli::{
        interrupt,
        options::{Common, NewFileOptions, VirtualOptions},
    },
    config::{Draft, Part, UsageError, display_file},
    device::{Device, Screen},
    diag::identify::{self, Answer, Identified, Observer, Question},
    frame::Frame,
    output::{self, console::note, inputs},
    virtual_board::{VirtualDisplay, White},
};
use anyhow::{Context, Result, anyhow};
use chainlight_spec::{display::Display, plan::Plan};
use clap::Args;
use questions::Keyboard;
use serde_json::json;
use std::time::Duration;

/// Find a panel's driver family, row chip, scan rate, pixel mapping and colour order by asking what you see, and write its display file
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight identify -d sign.toml found.toml")]
pub struct IdentifyArgs {
    #[command(flatten)]
    new: NewFileOptions,
    #[command(flatten)]
    board: VirtualOptions,
}

/// The person at the terminal, who looks at the panel.
struct User<'a> {
    device: Device,
    keyboard: Keyboard,
    /// With `--sim`, the panel is drawn on the terminal, since there is no real one to look at.
    virtual_display: Option<&'a VirtualDisplay>,
}

impl Observer for User<'_> {
    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()> {
        if self.device.display() != display {
            self.device.retune(display.clone(), Plan::new(display)?);
        }
        self.device.show(frame)?;
        self.device.flush()?;
        Ok(())
    }

    fn ask(&mut self, question: Question, again: bool) -> Result<Answer> {
        let is_about_light = !matches!(question, Question::HasColors | Question::PowerCycle);
        if let Some(boards) = self.virtual_display.filter(|_| is_about_light && !again) {
            let light = boards.photograph([2 * self.device.period()], White::BrightestLed);
            note("");
            let mut terminal = output::terminal();
            terminal.push(&light, Duration::ZERO)?;
            terminal.finish(Duration::ZERO)?;
        }
        let answer = (self.keyboard).ask(question, again, || Ok(self.device.flush()?))?;
        if let Some(boards) = self.virtual_display
            && (question, answer) == (Question::PowerCycle, Answer::Yes)
        {
            boards.power_cycle();
        }
        Ok(answer)
    }

    fn announce(&mut self, step: &str) {
        note(step);
    }
}

pub fn run(common: &Common, IdentifyArgs { new, board }: &IdentifyArgs) -> Result<()> {
    let path = common.display.as_ref().ok_or_else(|| {
        UsageError("this needs the panel's size, layout and chip; write them with `chainlight init`, and give that file with -d".into())
    })?;
    common.display()?;
    board.panel.iter().for_each(|panel| inputs::protect(panel));
    let start = Draft::new(&display_file::text(path)?, &new.file)?.with(&common.set);
    start.create(new.force, Some(path))?;
    start.load().map_err(|error| {
        anyhow!("{error}; the new file must be in the same folder as the files that it refers to")
    })?;
    let size = start.size().with_context(|| {
        format!(
            "{} has no panel.width and panel.height; start from `chainlight init`",
            path.display()
        )
    })?;

    interrupt::catch();
    let display = start.alone().load()?;
    let plan = Plan::new(&display)?;
    let opener = common.opener(board, &display)?;
    let (mut device, simulation) = opener.device(Part { display, plan })?;
    simulation.stop_drawing();
    device.recovery = common.recovery();

    note(format_args!(
        "Connect only one {}x{} panel, in the orientation in which you will use it. \
         If anything has driven it since it got power, switch it off and on first.",
        size.0, size.1
    ));
    let mut user = User {
        device,
        keyboard: Keyboard::new(size),
        virtual_display: simulation.0.as_ref(),
    };
    let Identified {
        draft,
        settings,
        driver_family,
        row_select,
        notes,
    } = identify::identify(&start, &mut user)?;
    let questions = user.keyboard.questions;
    let found = format!("The panel has:\n  {}", settings.join("\n  "));

    let loaded = draft.load().map_err(anyhow::Error::from);
    let written = loaded.and_then(|display| draft.save(new.force, Some(path)).map(|()| display));
    let display = written.map_err(|error| anyhow!("{error}\nNothing was written. {found}"))?;
    simulation.finish(Duration::ZERO)?;
    let file = new.file.display();
    common.print(
        &json!({
            "file": file.to_string(),
            "questions": questions,
            "settings": settings,
            "chip": display.driver.chip.name,
            "driver_family": driver_family,
            "row_select": row_select,
            "notes": notes,
        }),
        format_args!("{found}\n{}\nWrote {file}.", notes.join("\n")),
    )
}
