//! Files and folders, played one after another.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
    vec,
};

use super::{MediaError, Problem, Settings, Source, Timed, open, picture_format};

/// How long a still lasts among other files, unless the user says.
const USUAL_STILL_TIME: Duration = Duration::from_secs(5);

/// What is taken from a folder besides the files whose content is a known picture. ffmpeg cannot
/// be left to choose, since it makes a video even of a text file.
const ENDINGS: &str = "3gp apng avi avif bmp flv gif heic jpeg jpg m2ts m4v mkv mov mp4 mpeg mpg \
    mts mxf ogv png tif tiff ts webm webp wmv y4m";

/// The files to play, in order.
#[derive(Debug, Default)]
pub struct List {
    files: Vec<PathBuf>,
    /// The files in folders that are neither hidden nor media.
    pub passed_over: Vec<PathBuf>,
}

impl List {
    /// Keeps the order of `paths`, and puts each folder's media in its place in natural order.
    ///
    /// A file that is missing, empty or unreadable fails here, and not when its turn comes.
    pub fn of(paths: &[PathBuf]) -> Result<Self, MediaError> {
        let mut list = Self::default();
        for path in paths {
            if path == Path::new("-") || !path.is_dir() {
                list.files.push(path.clone());
            } else {
                list.add_folder(path)
                    .map_err(|problem| MediaError::file(path, problem))?;
            }
        }
        for file in list.files.iter().filter(|file| *file != Path::new("-")) {
            picture_format(file).map_err(|problem| MediaError::file(file, problem))?;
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
        let mut waiting = self.files.clone().into_iter();
        let current = waiting
            .next()
            .map(|file| open(&file, settings))
            .transpose()?;
        let alone = self.files.len() == 1;
        Ok(Box::new(Pass {
            frames_hint: current
                .as_ref()
                .filter(|_| alone)
                .and_then(|source| source.frames_hint()),
            current,
            waiting,
            settings: *settings,
            still_time: still_time.or((!alone).then_some(USUAL_STILL_TIME)),
        }))
    }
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
    current: Option<Box<dyn Source>>,
    waiting: vec::IntoIter<PathBuf>,
    settings: Settings,
    still_time: Option<Duration>,
    frames_hint: Option<u64>,
}

impl Source for Pass {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        while let Some(current) = &mut self.current {
            if let Some(Timed { frame, duration }) = current.next()? {
                let duration = duration.or(self.still_time);
                return Ok(Some(Timed { frame, duration }));
            }
            self.current = None;
            if let Some(file) = self.waiting.next() {
                self.current = Some(open(&file, &self.settings)?);
            }
        }
        Ok(None)
    }

    fn frames_hint(&self) -> Option<u64> {
        self.frames_hint
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::testing::{canvas, drain, make_clip, millis};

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
        let codes = Vec::from_iter(frames.iter().map(|timed| timed.frame.rgb[0]));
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
            let message = List::of(&[still.clone(), last]).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
