//! `init`.

use crate::{
    cli::options::{Common, NewFileOptions},
    config::UsageError,
    diag::identify::{self, Setting},
};
use anyhow::{Result, bail};
use clap::Args;
use serde_json::json;
use std::fmt;

/// Write a commented display file to start from
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight init sign.toml --layout hub75 --size 64x32")]
pub struct InitArgs {
    #[command(flatten)]
    new: NewFileOptions,
    /// The pin layout: a built-in name, or the path of a PCF (pin constraint file) [default: hub75]
    #[arg(long)]
    layout: Option<String>,
    /// The size of one panel, in pixels [default: 64x32, or 32x16 on hub12]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: Option<(usize, usize)>,
    /// The part number of the LED driver chip, as it is printed on it [default: MBI5025]
    #[arg(long)]
    chip: Option<String>,
}

pub fn run(common: &Common, args: &InitArgs) -> Result<()> {
    if common.display.is_some() {
        let advice = "init creates a display file and does not read one; leave out -d, as in `chainlight init sign.toml`";
        bail!(UsageError(advice.into()));
    }
    let InitArgs {
        new,
        layout,
        size,
        chip,
    } = args;
    let setting = |key: &str, value: &dyn fmt::Display, typed: String| Setting {
        assignment: format!("{key}={value}"),
        typed,
    };
    let mut settings = Vec::new();
    settings.extend(
        layout
            .iter()
            .map(|layout| setting("board.layout", layout, format!("--layout {layout}"))),
    );
    settings.extend(
        chip.iter()
            .map(|chip| setting("driver.chip", chip, format!("--chip {chip}"))),
    );
    if let Some((width, height)) = size {
        let typed = format!("--size {width}x{height}");
        settings.extend([
            setting("panel.width", width, typed.clone()),
            setting("panel.height", height, typed),
        ]);
    }
    settings.extend(common.set.iter().map(|assignment| Setting {
        assignment: assignment.clone(),
        typed: format!("--set {assignment}"),
    }));
    let starter = identify::starter(&new.file, &settings)?;
    starter.draft.save(new.force, None)?;
    let file = new.file.display();
    let notes: String = starter
        .notes
        .iter()
        .map(|note| format!("  {note}\n"))
        .collect();
    common.print(
        &json!({"file": file.to_string(), "notes": starter.notes}),
        format_args!(
            "Wrote {file}.\n{notes}Next:\n  chainlight check -d {file}\n  chainlight flash -d {file}\n  chainlight pattern -d {file} corners\n\
             If the panel stays dark, or that picture is scrambled:\n  chainlight identify -d {file} {file} --force"
        ),
    )
}

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    let sides = text.split_once(['x', 'X', '×']);
    sides
        .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()))
        .ok_or("write the width and the height, such as 64x32")
}
