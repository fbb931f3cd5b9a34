//! Follows changes to the display file while frames play.

use super::{Origin, Part, display_file::Loaded, flicker};
use crate::output::{
    console::{note, warn},
    files::{self, Stamp},
};
use anyhow::{Result, ensure};
use chainlight_spec::display::Display;
use std::{
    path::Path,
    sync::mpsc::{Receiver, sync_channel},
    thread,
    time::Duration,
};

const POLL_INTERVAL: Duration = Duration::from_millis(250);

/// The reloaded display, with a plan for each board.
type Change = (Display, Vec<Part>);

/// Reads and plans each change on a thread of its own, so that playback does not stall.
pub struct ConfigWatcher(Option<Receiver<Option<Change>>>);

impl ConfigWatcher {
    /// Watches the files that `display` was read from. The built-in display has no origin, and never changes.
    pub fn new(origin: Option<Origin>, display: &Display) -> Self {
        // A pipe can be read only once.
        let origin = origin.filter(|origin| origin.path.is_file());
        Self(origin.map(|origin| watch(origin, display.clone())))
    }

    /// The next change, if one has been planned.
    pub fn poll(&self) -> Option<Change> {
        self.0.as_ref()?.try_recv().ok()?
    }
}

/// The stamps of the display file and of its correction.
fn stamps(path: &Path, display: &Display) -> [Option<Stamp>; 2] {
    let correction = display.color.correction_file.as_ref();
    [
        files::stamp(path),
        correction.and_then(|name| files::stamp(&path.with_file_name(name))),
    ]
}

/// `None` if the files still describe `old`.
fn reload(origin: &Origin, old: &Display) -> Result<Option<Change>> {
    let Loaded {
        display: new,
        warnings,
    } = origin.load()?;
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
        "the size, layout and core clock cannot change while chainlight runs; restart it to apply them"
    );
    let parts = Part::all(&new)?;
    warnings.into_iter().chain(flicker(&parts)).for_each(warn);
    Ok(Some((new, parts)))
}

fn watch(origin: Origin, mut display: Display) -> Receiver<Option<Change>> {
    let (sender, receiver) = sync_channel(1);
    thread::spawn(move || {
        // The files may have changed since `display` was read, so the first poll reads them again.
        let mut seen = None;
        let mut change = None;
        // Sending `None` too tells the thread when the receiver has gone.
        while sender.send(change.take()).is_ok() {
            thread::sleep(POLL_INTERVAL);
            let now = stamps(&origin.path, &display);
            if seen.replace(now) == Some(now) {
                continue;
            }
            match reload(&origin, &display) {
                Ok(Some((new, parts))) => {
                    display = new.clone();
                    change = Some((new, parts));
                }
                Ok(None) => {}
                Err(error) => note(format_args!("Keeping the old settings: {error}")),
            }
        }
    });
    receiver
}
