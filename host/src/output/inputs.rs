//! The files that this process reads, which none of its outputs may replace.

use parking_lot::Mutex;
use same_file::Handle;
use std::{
    collections::BTreeSet,
    io,
    path::{Path, PathBuf},
};

/// Why an output is refused.
#[derive(Debug, thiserror::Error)]
#[error("this command also reads it, as {}", .0.display())]
pub struct IsInput(PathBuf);

impl IsInput {
    pub fn is_cause_of(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|cause| cause.is::<Self>())
    }
}

static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Keeps every output from replacing the file at `path`. Call it when the file is named, and not only when
/// its turn comes.
pub fn protect(path: &Path) {
    INPUTS.lock().insert(path.into());
}

/// Whether both paths lead to one ordinary file. To compare a pipe would be to open it, which blocks.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// Fails if `output` is a protected file or stdin, by whatever path or link.
pub(super) fn check(output: &Path) -> io::Result<()> {
    if !output.is_file() {
        return Ok(());
    }
    let is_output = |input: &&PathBuf| is_same_file(input, output);
    let is_stdin = Handle::stdin().is_ok_and(|stdin| Handle::from_path(output).ok() == Some(stdin));
    let input = INPUTS.lock().iter().find(is_output).cloned();
    match input.or(is_stdin.then(|| "stdin".into())) {
        Some(input) => Err(io::Error::other(IsInput(input))),
        None => Ok(()),
    }
}
