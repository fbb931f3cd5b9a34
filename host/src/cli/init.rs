//! `init`, and the writing of a new display file.

use super::{
    Usage,
    args::{Common, Init, NewFile},
};
use crate::{
    files::{self, AtomicFile},
    identify::{self, Draft, Setting},
};
use anyhow::{Result, ensure};
use serde_json::json;
use std::fmt;

impl NewFile {
    /// Refuses a file that is there, or that could not be written.
    pub(super) fn check(&self) -> Result<()> {
        AtomicFile::create(&self.file)?;
        ensure!(
            self.force || self.file.symlink_metadata().is_err(),
            "{} exists; give another name, or add --force to replace it",
            self.file.display()
        );
        Ok(())
    }

    pub(super) fn write(&self, draft: &Draft) -> Result<()> {
        self.check()?;
        Ok(files::write(&self.file, draft.to_string())?)
    }
}

pub fn run(common: &Common, options: &Init) -> Result<()> {
    if common.display.is_some() {
        let advice = "init reads no display file; leave out -d, as in `chainlight init sign.toml`";
        return Err(Usage(advice.into()).into());
    }
    let Init {
        new,
        layout,
        size,
        chip,
    } = options;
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
    new.write(&starter.draft)?;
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
             If that picture is scrambled:\n  chainlight identify -d {file} {file} --force"
        ),
    )
}
