//! Follows changes to the display file while frames play.

use super::{
    args::Common,
    check::flicker,
    choose_board,
    report::{note, warn},
};
use crate::{
    display_file::{self, Loaded},
    frame::Frame,
    link::LinkError,
    player::Screen,
    wall::{Part, Session},
};
use anyhow::{Result, ensure};
use chainlight_spec::display::Display;
use std::{
    fs,
    path::{Path, PathBuf},
    sync::mpsc::{Receiver, sync_channel},
    thread,
    time::{Duration, SystemTime},
};

const POLL: Duration = Duration::from_millis(250);

/// A new description, with its plans.
type Change = (Display, Vec<Part>);

/// When the display file and its correction were last written.
fn stamps(path: &Path, display: &Display) -> [Option<SystemTime>; 2] {
    let correction = display
        .color
        .correction_file
        .as_ref()
        .map(|name| path.with_file_name(name));
    [Some(path), correction.as_deref()].map(|path| fs::metadata(path?).ok()?.modified().ok())
}

/// Where a display came from.
struct Origin {
    path: PathBuf,
    overrides: Vec<String>,
    board: Option<usize>,
}

impl Origin {
    /// `None` if the files still describe `old`.
    fn reload(&self, old: &Display) -> Result<Option<Change>> {
        let Loaded { display, warnings } = display_file::load(&self.path, &self.overrides)?;
        let new = choose_board(display, self.board)?;
        if new == *old {
            return Ok(None);
        }
        let size = |display: &Display| {
            (
                display.map.width,
                display.map.height,
                display.maps().count(),
            )
        };
        ensure!(
            size(&new) == size(old)
                && (&new.board.layout, new.board.core_hz) == (&old.board.layout, old.board.core_hz),
            "a new size or layout needs a new run"
        );
        let parts = Part::all(&new)?;
        warnings.into_iter().chain(flicker(&parts)).for_each(warn);
        Ok(Some((new, parts)))
    }

    /// Plans on a thread of its own, so that the frames keep their pace.
    fn watch(self, mut display: Display) -> Receiver<Option<Change>> {
        let (sender, receiver) = sync_channel(1);
        thread::spawn(move || {
            // The files may have changed since `display` was read, so the first look reads them again.
            let (mut seen, mut change) = (None, None);
            // Sending nothing tells the thread when the receiver has gone.
            while sender.send(change.take()).is_ok() {
                thread::sleep(POLL);
                let now = Some(stamps(&self.path, &display));
                if std::mem::replace(&mut seen, now) != now {
                    match self.reload(&display) {
                        Ok(Some((new, parts))) => {
                            (display, change) = (new.clone(), Some((new, parts)))
                        }
                        Ok(None) => {}
                        Err(error) => note(format_args!("Keeping the old settings: {error}")),
                    }
                }
            }
        });
        receiver
    }
}

/// The changes of the display file, if the command line names one.
pub struct Changes(Option<Receiver<Option<Change>>>);

impl Changes {
    pub fn watch(display: &Display, common: &Common) -> Self {
        let origin = |path| Origin {
            path,
            overrides: common.set.clone(),
            board: common.only_board,
        };
        Self(
            common
                .display
                .clone()
                // A pipe can be read only once.
                .filter(|path| path.is_file())
                .map(|path| origin(path).watch(display.clone())),
        )
    }

    /// Says whether there was one.
    pub fn apply(&self, session: &mut Session) -> bool {
        let Some(Ok(Some((display, parts)))) = self.0.as_ref().map(Receiver::try_recv) else {
            return false;
        };
        session.retune(display, parts);
        true
    }
}

/// A wall that takes up each change of its display file.
pub struct Live {
    pub session: Session,
    pub changes: Changes,
}

impl Screen for Live {
    fn now(&self) -> Duration {
        self.session.wall.now()
    }

    fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        self.changes.apply(&mut self.session);
        self.session.wall.show(frame)
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        self.changes.apply(&mut self.session);
        self.session.wall.idle(until)
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.idle(Duration::ZERO)?;
        self.session.wall.flush()
    }

    fn bytes(&self) -> u64 {
        self.session.wall.bytes()
    }
}
