//! One pass over a list, with one file open at a time.

use std::time::Duration;

use super::{Entry, List};
use crate::{
    output::{
        console::{note, warn},
        files::{self, Stamp},
    },
    source::media::{
        MediaError, Settings, Source, Timed, open,
        pipe::{Pipe, name_of},
    },
};

/// How long a still lasts among other files, unless the user says.
const DEFAULT_STILL_TIME: Duration = Duration::from_secs(5);

pub struct Pass {
    list: List,
    stamps: Vec<Option<Stamp>>,
    /// How many of the files have had their turn, or have it now.
    opened: usize,
    current: Option<Box<dyn Source>>,
    has_played: bool,
    is_at_first_frame: bool,
    settings: Settings,
    still_time: Option<Duration>,
    frames_hint: Option<u64>,
}

impl Pass {
    /// Opens the first file that plays. Each still lasts `still_time`.
    pub fn start(
        list: List,
        settings: &Settings,
        still_time: Option<Duration>,
    ) -> Result<Self, MediaError> {
        let alone = list.files.len() == 1;
        let mut pass = Self {
            stamps: stamps(&list.files),
            list,
            opened: 0,
            current: None,
            has_played: false,
            is_at_first_frame: false,
            settings: *settings,
            still_time: still_time.or((!alone).then_some(DEFAULT_STILL_TIME)),
            frames_hint: None,
        };
        pass.open_next()?;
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
            && let Some(entry) = self.list.files.get(self.opened)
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
        self.is_at_first_frame = true;
        Ok(())
    }

    /// The file whose turn it is.
    fn entry(&self) -> &Entry {
        &self.list.files[self.opened - 1]
    }

    /// Gives the error back unless the pass can go on without its file.
    fn skip(&self, error: MediaError) -> Result<(), MediaError> {
        let is_nothing_left = !self.has_played && self.opened == self.list.files.len();
        if !self.entry().may_be_skipped || is_nothing_left {
            return Err(error);
        }
        let is_new = self.list.skipped.is_new(&self.entry().path);
        match &self.list.on_skip {
            Some(on_skip) => on_skip(&error),
            None if is_new => note(format_args!("Skipping a file: {error}")),
            None => {}
        }
        Ok(())
    }

    fn report_warning(&self) {
        let path = &self.entry().path;
        if let Some(warning) = self.current.as_ref().and_then(|source| source.warning())
            && self.list.warned.is_new(path)
        {
            warn(format_args!("{}: {warning}", name_of(path).display()));
        }
    }
}

impl Source for Pass {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        while let Some(current) = &mut self.current {
            match current.next() {
                Ok(Some(Timed { frame, duration })) => {
                    self.has_played = true;
                    if std::mem::take(&mut self.is_at_first_frame) {
                        self.report_warning();
                    }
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
        stamps(&self.list.files) != self.stamps
    }
}

fn stamps(entries: &[Entry]) -> Vec<Option<Stamp>> {
    entries
        .iter()
        .map(|entry| files::stamp(&entry.path))
        .collect()
}
