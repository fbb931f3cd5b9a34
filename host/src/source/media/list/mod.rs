//! Files and folders, played one after another.

mod history;
mod pass;

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use super::{MediaError, MediaSettings, Problem, Source, file, format::Format, is_pipe};
use crate::output::inputs;
use history::History;
use pass::Pass;

/// What is taken from a folder besides the files whose content is a known picture. ffmpeg cannot
/// be left to choose, since it makes a video even of a text file.
const ENDINGS: &str = "3gp apng avi avif bmp flv fseq gif heic heif hif jpeg jpg jxl m2ts m4v mjpeg mjpg mkv \
    mov mp4 mpeg mpg mts mxf ogv png ppm tif tiff ts webm webp wmv y4m";

#[derive(Clone)]
struct Entry {
    path: PathBuf,
    /// If not, and it cannot be played, it ends the first pass.
    may_be_skipped: bool,
    is_pipe: bool,
}

/// The files to play, in order. A clone shares what is known of them.
#[derive(Clone, Default)]
pub struct List {
    /// The files and folders that were named, and whether each is a folder.
    named: Vec<(Entry, bool)>,
    history: History,
    /// The files in folders that were neither hidden nor media at the start.
    pub passed_over: Vec<PathBuf>,
}

impl List {
    /// Keeps the order of `paths`, and puts each folder's media in its place in natural order.
    ///
    /// A named file that is missing, empty, unreadable or of a format that never plays fails here, and not when its
    /// turn comes. A file in a folder is skipped if it cannot be played, unless none can. `-` is stdin.
    pub fn of(paths: &[PathBuf]) -> Result<Self, MediaError> {
        let mut list = Self::skipping(paths)?;
        for (entry, _) in list.named.iter_mut().filter(|(_, is_folder)| !is_folder) {
            entry.may_be_skipped = false;
            entry.is_pipe = is_pipe(&entry.path);
            if !entry.is_pipe {
                file::check(&entry.path)
                    .map_err(|problem| MediaError::file(&entry.path, problem))?;
            }
        }
        Ok(list)
    }

    /// As [`List::of`], but the first pass skips named files too, and pipes are not read.
    pub fn skipping(paths: &[PathBuf]) -> Result<Self, MediaError> {
        let mut list = Self::default();
        for path in paths {
            let is_folder = path != Path::new("-") && path.is_dir();
            list.named.push((Entry::skippable(path.clone()), is_folder));
            inputs::protect(path);
            if is_folder {
                let [media, others] = match read_folder(path) {
                    Ok([media, _]) if media.is_empty() => Err(Problem::EmptyFolder),
                    files => files,
                }
                .map_err(|problem| MediaError::file(path, problem))?;
                media.iter().for_each(|path| inputs::protect(path));
                list.passed_over.extend(others);
            }
        }
        Ok(list)
    }

    /// The files that were skipped at their last turn, and are still there.
    pub fn skipped(&self) -> Vec<PathBuf> {
        self.history.skipped()
    }

    /// The files as the folders have them now. A folder that cannot be read stands for itself, and fails at its
    /// turn.
    fn files(&self) -> Vec<Entry> {
        let mut files = Vec::new();
        for (entry, is_folder) in &self.named {
            match is_folder.then(|| read_folder(&entry.path)) {
                Some(Ok([media, _])) => files.extend(media.into_iter().map(Entry::skippable)),
                _ => files.push(entry.clone()),
            }
        }
        files
    }

    /// One pass over the files, with one open at a time. Each still lasts `still_time`.
    ///
    /// Only the first pass can fail. A later one skips whatever does not play, and so may have no frame.
    pub fn open(
        &self,
        settings: &MediaSettings,
        still_time: Option<Duration>,
    ) -> Result<Box<dyn Source>, MediaError> {
        Ok(Box::new(Pass::start(self, settings, still_time)?))
    }
}

impl Entry {
    fn skippable(path: PathBuf) -> Self {
        Self {
            path,
            may_be_skipped: true,
            is_pipe: false,
        }
    }
}

/// The media of a folder in natural order, and its other files that are not hidden.
fn read_folder(folder: &Path) -> Result<[Vec<PathBuf>; 2], Problem> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        names.push(entry?.file_name());
    }
    names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    names.sort_by_cached_key(|name| (natural_key(&name.to_string_lossy()), name.clone()));
    let paths = names.iter().map(|name| folder.join(name));
    let files = paths.filter(|path| path.is_file());
    Ok(files.partition(|path| is_media(path)).into())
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
