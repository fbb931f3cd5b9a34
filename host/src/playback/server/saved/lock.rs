//! Keeps a second server from a state file that one is using.

use same_file::Handle;
use std::{
    ffi::OsString,
    fs::{self, File, TryLockError},
    io,
    path::{Path, PathBuf},
};

/// A hidden file beside the state file, which is itself replaced at each write. The system lifts the lock
/// however the process ends.
pub struct Lock {
    path: PathBuf,
    _held: Handle,
}

impl Lock {
    /// `None` if another process has it.
    pub fn take(state: &Path) -> io::Result<Option<Self>> {
        let parts = [
            ".".as_ref(),
            state.file_name().unwrap_or_default(),
            ".lock".as_ref(),
        ];
        let path = state.with_file_name(OsString::from_iter(parts));
        loop {
            let file = File::create(&path)?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Ok(None),
                locked => locked?,
            }
            // Its last holder may have removed it since it was opened.
            let held = Handle::from_file(file)?;
            if Handle::from_path(&path).is_ok_and(|current| current == held) {
                return Ok(Some(Self { path, _held: held }));
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // One that stays does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
