//! Follows changes to the display file while frames play.

use super::{args::Common, choose_board, report::note};
use crate::{
    display_file,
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
    fn reload(&self, old: &Display) -> Result<Change> {
        let new = choose_board(display_file::load(&self.path, &self.overrides)?, self.board)?;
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
        Ok((new, parts))
    }

    /// Plans on a thread of its own, so that the frames keep their pace.
    fn watch(self, mut display: Display) -> Receiver<Option<Change>> {
        let (sender, receiver) = sync_channel(1);
        let mut seen = stamps(&self.path, &display);
        thread::spawn(move || {
            let mut change = None;
            // Sending nothing tells the thread when the receiver has gone.
            while sender.send(change.take()).is_ok() {
                thread::sleep(POLL);
                if std::mem::replace(&mut seen, stamps(&self.path, &display)) != seen {
                    match self.reload(&display) {
                        Ok((new, parts)) => (display, change) = (new.clone(), Some((new, parts))),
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
                .map(|path| origin(path).watch(display.clone())),
        )
    }

    pub fn apply(&self, session: &mut Session) {
        if let Some(Ok(Some((display, parts)))) = self.0.as_ref().map(Receiver::try_recv) {
            session.retune(display, parts);
        }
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
