//! Files and folders, played one after another.

mod pass;

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use super::{MediaError, Problem, Settings, Source, file, is_pipe, picture::Format};
use pass::Pass;

/// What is taken from a folder besides the files whose content is a known picture. ffmpeg cannot
/// be left to choose, since it makes a video even of a text file.
const ENDINGS: &str = "3gp apng avi avif bmp flv fseq gif heic heif hif jpeg jpg jxl m2ts m4v mjpeg mjpg mkv \
    mov mp4 mpeg mpg mts mxf ogv png ppm tif tiff ts webm webp wmv y4m";

/// Is called for each file that is skipped.
type OnSkip = Arc<dyn Fn(&MediaError) + Send + Sync>;

/// Files of which something has been said, so that a loop does not say it again.
#[derive(Clone, Default)]
struct Reported(Arc<Mutex<BTreeSet<PathBuf>>>);

impl Reported {
    fn is_new(&self, path: &Path) -> bool {
        let mut paths = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        paths.insert(path.into())
    }
}

#[derive(Clone)]
struct Entry {
    path: PathBuf,
    /// If not, and it cannot be played, it ends the pass.
    may_be_skipped: bool,
    is_pipe: bool,
}

/// The files to play, in order.
#[derive(Clone, Default)]
pub struct List {
    files: Vec<Entry>,
    /// Without it, a skipped file gets a note on stderr.
    on_skip: Option<OnSkip>,
    skipped: Reported,
    warned: Reported,
    /// The files in folders that are neither hidden nor media.
    pub passed_over: Vec<PathBuf>,
}

impl List {
    /// Keeps the order of `paths`, and puts each folder's media in its place in natural order.
    ///
    /// A named file that is missing, empty, unreadable or of a format that never plays fails here, and not when its
    /// turn comes. A file in a folder is skipped if it cannot be played, unless none can. `-` is stdin.
    pub fn of(paths: &[PathBuf]) -> Result<Self, MediaError> {
        let mut list = Self::unchecked(paths)?;
        for entry in list.files.iter_mut().filter(|entry| !entry.may_be_skipped) {
            entry.is_pipe = is_pipe(&entry.path);
            if !entry.is_pipe {
                file::check(&entry.path)
                    .map_err(|problem| MediaError::file(&entry.path, problem))?;
            }
        }
        Ok(list)
    }

    /// As [`List::of`], but a pass skips named files too, and pipes are not read.
    pub fn skipping(
        paths: &[PathBuf],
        on_skip: impl Fn(&MediaError) + Send + Sync + 'static,
    ) -> Result<Self, MediaError> {
        let mut list = Self::unchecked(paths)?;
        list.on_skip = Some(Arc::new(on_skip));
        for entry in &mut list.files {
            entry.may_be_skipped = true;
        }
        Ok(list)
    }

    /// The files that any pass has skipped so far.
    pub fn skipped(&self) -> Vec<PathBuf> {
        let paths = (self.skipped.0.lock()).unwrap_or_else(PoisonError::into_inner);
        paths.iter().cloned().collect()
    }

    fn unchecked(paths: &[PathBuf]) -> Result<Self, MediaError> {
        let mut list = Self::default();
        for path in paths {
            if path == Path::new("-") || !path.is_dir() {
                list.files.push(Entry {
                    path: path.clone(),
                    may_be_skipped: false,
                    is_pipe: false,
                });
            } else {
                list.add_folder(path)
                    .map_err(|problem| MediaError::file(path, problem))?;
            }
        }
        Ok(list)
    }

    fn add_folder(&mut self, folder: &Path) -> Result<(), Problem> {
        let mut names = Vec::new();
        for entry in fs::read_dir(folder)? {
            names.push(entry?.file_name());
        }
        names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
        names.sort_by_cached_key(|name| (natural_key(&name.to_string_lossy()), name.clone()));
        let paths = names.iter().map(|name| folder.join(name));
        let (media, others): (Vec<_>, Vec<_>) = paths
            .filter(|path| path.is_file())
            .partition(|path| is_media(path));
        if media.is_empty() {
            return Err(Problem::EmptyFolder);
        }
        self.files.extend(media.into_iter().map(|path| Entry {
            path,
            may_be_skipped: true,
            is_pipe: false,
        }));
        self.passed_over.extend(others);
        Ok(())
    }

    /// One pass over the files, with one open at a time. Each still lasts `still_time`.
    pub fn open(
        &self,
        settings: &Settings,
        still_time: Option<Duration>,
    ) -> Result<Box<dyn Source>, MediaError> {
        Ok(Box::new(Pass::start(self.clone(), settings, still_time)?))
    }
}

fn is_media(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ENDINGS
        .split(' ')
        .any(|known| ending.eq_ignore_ascii_case(known))
        || file::check(path).is_ok_and(|(_, head)| Format::of(&head).is_some())
}

/// Orders names as people do: 2 before 10, whatever the letter case.
///
/// A run of digits becomes `0`, its length and its digits, so that it sorts by value at any length.
fn natural_key(name: &str) -> Vec<usize> {
    let name = name.to_lowercase();
    let mut key = Vec::new();
    for mut run in name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
    {
        if run[0].is_ascii_digit() {
            while let [b'0', rest @ ..] = run {
                run = rest;
            }
            key.extend([usize::from(b'0'), run.len()]);
        }
        key.extend(run.iter().copied().map(usize::from));
    }
    key
}

#[cfg(test)]
mod tests;
