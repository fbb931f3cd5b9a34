//! One pass over a list, with one file open at a time.

use std::time::Duration;

use super::{Entry, History, List};
use crate::{
    frame::Frame,
    output::{console::note, files::Stamped},
    source::media::{MediaError, MediaSettings, Source, Timed, open, pipe::Pipe, still},
};

/// How long a still lasts among other files, unless the user says.
const DEFAULT_STILL_TIME: Duration = Duration::from_secs(5);

pub struct Pass {
    files: Vec<Entry>,
    history: History,
    is_first: bool,
    /// Those of the files and the folders, from before they were read.
    stamps: Vec<Stamped>,
    /// How many of the files have had their turn, or have it now.
    opened: usize,
    current: Option<Box<dyn Source>>,
    has_played: bool,
    settings: MediaSettings,
    still_time: Option<Duration>,
    frames_hint: Option<u64>,
}

impl Pass {
    /// Opens the first file that plays. Each still lasts `still_time`.
    pub fn start(
        list: &List,
        settings: &MediaSettings,
        still_time: Option<Duration>,
    ) -> Result<Self, MediaError> {
        let stamped = |entry: &Entry| Stamped::now(entry.path.clone());
        let folders = list.named.iter().filter(|(_, is_folder)| *is_folder);
        let folder_stamps: Vec<_> = folders.map(|(entry, _)| stamped(entry)).collect();
        let files = list.files();
        let alone = files.len() <= 1;
        let mut pass = Self {
            stamps: files.iter().map(stamped).chain(folder_stamps).collect(),
            is_first: (list.history).begin_pass(files.iter().map(|entry| &*entry.path)),
            files,
            history: list.history.clone(),
            opened: 0,
            current: None,
            has_played: false,
            settings: *settings,
            still_time: still_time.or((!alone).then_some(DEFAULT_STILL_TIME)),
            frames_hint: None,
        };
        pass.open_next()?;
        if pass.files.is_empty() {
            // What has been taken out of a folder must not stay on display.
            let canvas = settings.canvas;
            pass.current = Some(still(Frame::black(canvas.width, canvas.height)));
        }
        pass.frames_hint = pass
            .current
            .as_ref()
            .filter(|_| alone)
            .and_then(|source| source.frames_hint());
        Ok(pass)
    }

    fn open_next(&mut self) -> Result<(), MediaError> {
        self.current = None;
        while self.current.is_none()
            && let Some(entry) = self.files.get(self.opened)
        {
            self.opened += 1;
            let source = match entry.is_pipe {
                true => Ok(Box::new(Pipe::new(&entry.path, &self.settings)) as _),
                false => open(&entry.path, &self.settings),
            };
            match source {
                Ok(source) => self.current = Some(source),
                Err(error) => self.skip(error)?,
            }
        }
        Ok(())
    }

    /// Gives the error back unless the pass can go on without the file whose turn it is.
    fn skip(&self, error: MediaError) -> Result<(), MediaError> {
        let index = self.opened - 1;
        let entry = &self.files[index];
        let is_nothing_left = !self.has_played && self.opened == self.files.len();
        let is_rewritten = !entry.is_pipe && self.stamps[index].is_outdated();
        if self.is_first && (is_nothing_left || !(entry.may_be_skipped || is_rewritten)) {
            return Err(error);
        }
        if self.history.skip(&entry.path) {
            note(format_args!("Skipping a file: {error}"));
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
                Ok(None) => {
                    let played = self.files[..self.opened].last();
                    played.inspect(|entry| self.history.forgive(&entry.path));
                }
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
        self.stamps.iter().any(Stamped::is_outdated)
    }
}
