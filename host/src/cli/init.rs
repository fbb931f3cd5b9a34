//! `init`, and the writing of a new display file.

use super::{
    Usage,
    args::{Common, Init, NewFile},
};
use crate::{
    files::{self, AtomicFile},
    identify::{self, Draft},
};
use anyhow::{Result, ensure};
use serde_json::json;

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
    let named = [
        layout
            .as_ref()
            .map(|layout| format!("board.layout={layout}")),
        chip.as_ref().map(|chip| format!("driver.chip={chip}")),
        size.map(|(width, _)| format!("panel.width={width}")),
        size.map(|(_, height)| format!("panel.height={height}")),
    ];
    let settings = Vec::from_iter(named.into_iter().flatten().chain(common.set.clone()));
    new.write(&identify::starter(&new.file, &settings)?)?;
    let file = new.file.display();
    common.print(
        &json!({"file": file.to_string()}),
        format_args!(
            "Wrote {file}. Next:\n  chainlight flash -d {file}\n  chainlight pattern -d {file} corners\n\
             If that picture is scrambled:\n  chainlight identify -d {file} {file} --force"
        ),
    )
}
