//! Files and folders, played one after another.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use super::{MediaError, Problem, Settings, Source, Timed, open, picture_format};
use crate::output::files::{self, Stamp};

/// How long a still lasts among other files, unless the user says.
const DEFAULT_STILL_TIME: Duration = Duration::from_secs(5);

/// What is taken from a folder besides the files whose content is a known picture. ffmpeg cannot
/// be left to choose, since it makes a video even of a text file.
const ENDINGS: &str = "3gp apng avi avif bmp flv gif heic jpeg jpg m2ts m4v mkv mov mp4 mpeg mpg \
    mts mxf ogv png tif tiff ts webm webp wmv y4m";

/// Is called for each file that is skipped.
type OnSkip = Arc<dyn Fn(&MediaError) + Send + Sync>;

/// The files to play, in order.
#[derive(Default)]
pub struct List {
    files: Vec<PathBuf>,
    /// Without it, a file that cannot be played ends the pass.
    on_skip: Option<OnSkip>,
    /// The files in folders that are neither hidden nor media.
    pub passed_over: Vec<PathBuf>,
}

impl List {
    /// Keeps the order of `paths`, and puts each folder's media in its place in natural order.
    ///
    /// A file that is missing, empty or unreadable fails here, and not when its turn comes.
    pub fn of(paths: &[PathBuf]) -> Result<Self, MediaError> {
        let list = Self::unchecked(paths)?;
        for file in list.files.iter().filter(|file| *file != Path::new("-")) {
            picture_format(file).map_err(|problem| MediaError::file(file, problem))?;
        }
        Ok(list)
    }

    /// As [`List::of`], but a pass skips each file that cannot be played, and fails only if none can.
    pub fn skipping(
        paths: &[PathBuf],
        on_skip: impl Fn(&MediaError) + Send + Sync + 'static,
    ) -> Result<Self, MediaError> {
        Ok(Self {
            on_skip: Some(Arc::new(on_skip)),
            ..Self::unchecked(paths)?
        })
    }

    fn unchecked(paths: &[PathBuf]) -> Result<Self, MediaError> {
        let mut list = Self::default();
        for path in paths {
            if path == Path::new("-") || !path.is_dir() {
                list.files.push(path.clone());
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
        self.files.extend(media);
        self.passed_over.extend(others);
        Ok(())
    }

    /// One pass over the files, with one open at a time. Each still lasts `still_time`.
    pub fn open(
        &self,
        settings: &Settings,
        still_time: Option<Duration>,
    ) -> Result<Box<dyn Source>, MediaError> {
        let alone = self.files.len() == 1;
        let mut pass = Pass {
            stamps: stamps(&self.files),
            files: self.files.clone(),
            opened: 0,
            current: None,
            has_played: false,
            settings: *settings,
            still_time: still_time.or((!alone).then_some(DEFAULT_STILL_TIME)),
            on_skip: self.on_skip.clone(),
            frames_hint: None,
        };
        pass.open_next()?;
        pass.frames_hint = pass
            .current
            .as_ref()
            .filter(|_| alone)
            .and_then(|source| source.frames_hint());
        Ok(Box::new(pass))
    }
}

fn stamps(paths: &[PathBuf]) -> Vec<Option<Stamp>> {
    paths.iter().map(|path| files::stamp(path)).collect()
}

fn is_media(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ENDINGS
        .split(' ')
        .any(|known| ending.eq_ignore_ascii_case(known))
        || matches!(picture_format(path), Ok(Some(_)))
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

struct Pass {
    files: Vec<PathBuf>,
    stamps: Vec<Option<Stamp>>,
    /// How many of the files have had their turn, or have it now.
    opened: usize,
    current: Option<Box<dyn Source>>,
    has_played: bool,
    settings: Settings,
    still_time: Option<Duration>,
    on_skip: Option<OnSkip>,
    frames_hint: Option<u64>,
}

impl Pass {
    fn open_next(&mut self) -> Result<(), MediaError> {
        self.current = None;
        while self.current.is_none()
            && let Some(file) = self.files.get(self.opened)
        {
            self.opened += 1;
            match open(file, &self.settings) {
                Ok(source) => self.current = Some(source),
                Err(error) => self.skip(error)?,
            }
        }
        Ok(())
    }

    /// Gives the error back unless the pass can go on without its file.
    fn skip(&self, error: MediaError) -> Result<(), MediaError> {
        match &self.on_skip {
            Some(on_skip) if self.has_played || self.opened < self.files.len() => on_skip(&error),
            _ => return Err(error),
        }
        Ok(())
    }
}

impl Source for Pass {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        while let Some(current) = &mut self.current {
            match current.next() {
                Ok(Some(Timed { frame, duration })) => {
                    self.has_played = true;
                    let duration = duration.or(self.still_time);
                    return Ok(Some(Timed { frame, duration }));
                }
                Ok(None) => {}
                Err(error) => self.skip(error)?,
            }
            self.open_next()?;
        }
        Ok(None)
    }

    fn frames_hint(&self) -> Option<u64> {
        self.frames_hint
    }

    fn is_outdated(&self) -> bool {
        stamps(&self.files) != self.stamps
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::media::testing::{canvas, cut_in_half, drain, make_clip, millis};

    fn save_grey(path: &Path, code: u8) {
        let picture = image::GrayImage::from_pixel(1, 1, [code].into());
        picture
            .save_with_format(path, image::ImageFormat::Png)
            .unwrap();
    }

    fn played(list: &List, still_time: Option<Duration>) -> Vec<Timed> {
        list.open(&canvas(1, 1), still_time)
            .and_then(drain)
            .unwrap()
    }

    #[test]
    fn a_folder_plays_its_media_in_natural_order() {
        let folder = tempfile::tempdir().unwrap();
        let names = [
            "9.png", "10.png", "a.png", "a2.png", "A03.PNG", "a10", "b.dat", "é.png",
        ];
        for (code, name) in (0..).zip(names) {
            save_grey(&folder.path().join(name), code);
        }
        for other in ["notes.txt", "._9.png"] {
            fs::write(folder.path().join(other), "no picture").unwrap();
        }
        fs::create_dir(folder.path().join("old.png")).unwrap();

        let list = List::of(&[folder.path().into()]).unwrap();
        assert_eq!(list.passed_over, [folder.path().join("notes.txt")]);
        let frames = played(&list, None);
        let codes: Vec<_> = frames.iter().map(|timed| timed.frame.rgb[0]).collect();
        assert_eq!(codes, [0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(millis(&frames), [5000; 8]);
    }

    #[test]
    fn named_files_keep_their_order_and_clips_their_pace() {
        let folder = tempfile::tempdir().unwrap();
        let [still, clip] = ["z.png", "a.avi"].map(|name| folder.path().join(name));
        save_grey(&still, 9);
        make_clip(&clip, "testsrc=s=16x16:r=10:d=0.2", &[]);
        let list = List::of(&[still.clone(), clip, still.clone()]).unwrap();
        let frames = played(&list, Some(Duration::from_millis(700)));
        assert_eq!(millis(&frames), [700, 100, 100, 700]);
        assert_eq!(played(&List::of(&[still]).unwrap(), None)[0].duration, None);
    }

    #[test]
    fn a_skipping_list_passes_over_each_bad_file_and_fails_only_if_all_are_bad() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name| folder.path().join(name);
        for (code, name) in (1..).zip(["1.png", "2.png", "4.png", "5.png"]) {
            save_grey(&at(name), code);
        }
        ["1.png", "5.png"]
            .map(at)
            .iter()
            .for_each(|path| cut_in_half(path));
        fs::write(at("3.gif"), "").unwrap();
        let (skipped, skips) = std::sync::mpsc::channel();
        let on_skip = move |error: &MediaError| skipped.send(error.to_string()).unwrap();
        let list = List::skipping(&[folder.path().into()], on_skip).unwrap();
        let codes: Vec<_> = played(&list, None)
            .iter()
            .map(|timed| timed.frame.rgb[0])
            .collect();
        assert_eq!((codes, skips.try_iter().count()), (vec![2, 3], 3));

        ["2.png", "4.png"]
            .map(at)
            .iter()
            .for_each(|path| cut_in_half(path));
        assert!(list.open(&canvas(1, 1), None).and_then(drain).is_err());
    }

    #[test]
    fn a_missing_file_or_a_folder_without_media_fails_before_anything_plays() {
        let folder = tempfile::tempdir().unwrap();
        let [still, album, absent] =
            ["a.png", "album", "b.png"].map(|name| folder.path().join(name));
        save_grey(&still, 9);
        fs::create_dir(&album).unwrap();
        for (last, cause) in [
            (album, "album: the folder has no"),
            (absent, "b.png: there is no"),
        ] {
            let message = List::of(&[still.clone(), last]).err().unwrap().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
