//! Reads a display file, and the files that it names.

use chainlight_spec::display::{Display, DisplayError};
use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Far above any display file or PCF.
const MAX_BYTES: u64 = 16 << 20;

#[derive(Debug, thiserror::Error)]
pub enum DisplayFileError {
    #[error("cannot read the display file {}: {cause}; examples/ has some to start from", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{name}: {error}")]
    Wrong { name: String, error: DisplayError },
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(io::Error::other(format!(
            "it is larger than {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(bytes)
}

fn parse(
    name: String,
    text: &str,
    folder: &Path,
    overrides: &[String],
) -> Result<Display, DisplayFileError> {
    let folder = folder.to_owned();
    let files = move |name: &str| read(&folder.join(name)).map_err(|error| error.to_string());
    Display::parse(text, overrides, &files).map_err(|error| DisplayFileError::Wrong { name, error })
}

/// `overrides` are `KEY=VALUE`. Paths in the file are relative to it.
pub fn load(path: &Path, overrides: &[String]) -> Result<Display, DisplayFileError> {
    let text = read(path).and_then(|bytes| {
        String::from_utf8(bytes).map_err(|_| io::Error::other("it is not UTF-8 text"))
    });
    let text = text.map_err(|cause| DisplayFileError::Read {
        path: path.to_owned(),
        cause,
    })?;
    parse(
        path.display().to_string(),
        &text,
        path.parent().unwrap_or(Path::new("")),
        overrides,
    )
}

/// The built-in display.
pub fn demo(overrides: &[String]) -> Result<Display, DisplayFileError> {
    parse(
        "the built-in display".into(),
        Display::DEMO,
        Path::new(""),
        overrides,
    )
}
