//! What the passes over a list have met, so that a loop says each thing once.

use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    sync::Arc,
};

#[derive(Default)]
struct Known {
    has_begun: bool,
    /// Each file that has been skipped, and whether it was at its last turn too.
    skipped: BTreeMap<PathBuf, bool>,
}

/// A clone is the same history.
#[derive(Clone, Default)]
pub struct History(Arc<Mutex<Known>>);

impl History {
    /// Forgets all but the `files` of a new pass, and says whether that is the first.
    pub fn begin_pass<'a>(&self, files: impl Iterator<Item = &'a Path>) -> bool {
        let (mut known, files) = (self.0.lock(), BTreeSet::from_iter(files));
        known.skipped.retain(|path, _| files.contains(&**path));
        !std::mem::replace(&mut known.has_begun, true)
    }

    /// Says whether the file is skipped for the first time.
    pub fn skip(&self, path: &Path) -> bool {
        self.0.lock().skipped.insert(path.into(), true).is_none()
    }

    /// The file has played to its end.
    pub fn forgive(&self, path: &Path) {
        if let Some(is_skipped) = self.0.lock().skipped.get_mut(path) {
            *is_skipped = false;
        }
    }

    pub fn skipped(&self) -> Vec<PathBuf> {
        let known = self.0.lock();
        let skipped = known.skipped.iter().filter(|(_, is_skipped)| **is_skipped);
        skipped.map(|(path, _)| path.clone()).collect()
    }
}
