//! Files that hold the start of a board's flash: a bitstream, with or without a show after it.

use crate::output::{
    files::{AtomicFile, WriteError, read_head},
    inputs,
};
use chainlight_spec::protocol::player::{FLASH_BYTES, SHOW_ADDRESS, SIGNATURE};
use std::{
    fs, io,
    path::{Path, PathBuf},
};
use tempfile::{NamedTempFile, TempPath};

/// Every iCE40 bitstream has this word, after an optional comment.
pub(super) const SYNC_WORD: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];

/// What a message calls a file, and the command that makes one.
#[derive(Debug, Clone, Copy)]
pub struct Kind {
    name: &'static str,
    command: &'static str,
}

pub const BITSTREAM: Kind = Kind {
    name: "an iCE40 bitstream",
    command: "chainlight build",
};

#[cfg(all(feature = "sim", unix))]
pub const WITH_SHOW: Kind = Kind {
    name: "an image of the flash",
    command: "chainlight store --image",
};

#[derive(Debug, thiserror::Error)]
pub enum ImageError {
    #[error("cannot read {}: {cause}; make it with `{}`", .path.display(), .kind.command)]
    Unreadable {
        path: PathBuf,
        cause: io::Error,
        kind: Kind,
    },

    #[error("{} is not {}; make one with `{}`", .0.display(), .1.name, .1.command)]
    Not(PathBuf, Kind),

    #[error("cannot write a temporary file for iceprog: {0}; free some space, or set TMPDIR")]
    Temporary(io::Error),
}

/// Reads a file that begins with a bitstream, and fits the flash.
pub fn read(path: &Path, kind: Kind) -> Result<Vec<u8>, ImageError> {
    inputs::protect(path);
    let read = read_head(path, FLASH_BYTES as u64 + 1);
    let bytes = read.map_err(|cause| ImageError::Unreadable {
        path: path.to_owned(),
        cause,
        kind,
    })?;
    let mut words = bytes.windows(SYNC_WORD.len()).take(SHOW_ADDRESS);
    if words.any(|word| word == SYNC_WORD) && bytes.len() <= FLASH_BYTES {
        return Ok(bytes);
    }
    Err(ImageError::Not(path.to_owned(), kind))
}

/// Reads a bitstream that leaves room for a show.
pub fn read_bitstream(path: &Path) -> Result<Vec<u8>, ImageError> {
    let bytes = Some(read(path, BITSTREAM)?).filter(|bytes| bytes.len() <= SHOW_ADDRESS);
    bytes.ok_or_else(|| ImageError::Not(path.to_owned(), BITSTREAM))
}

/// Starts the file for an image with a show. It replaces only another such image.
pub fn create(path: &Path) -> Result<AtomicFile, WriteError> {
    let has_show = |head: &[u8]| head.get(SHOW_ADDRESS..) == Some(&SIGNATURE);
    let head_bytes = SHOW_ADDRESS + SIGNATURE.len();
    AtomicFile::create_of_kind(path, "a flash image", head_bytes, has_show)
}

/// A file with `bytes` for iceprog, which is removed when this is dropped.
pub fn temporary(bytes: &[u8]) -> Result<TempPath, ImageError> {
    let file = NamedTempFile::with_prefix("chainlight-");
    let path = file.map_err(ImageError::Temporary)?.into_temp_path();
    fs::write(&path, bytes).map_err(ImageError::Temporary)?;
    Ok(path)
}
