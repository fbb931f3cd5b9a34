//! Follows changes to the display file while frames play.

use super::{
    Origin, Part,
    display_file::{self, Loaded},
    flicker,
    keys::Keys,
};
use crate::output::{
    console::{note, warn},
    files::Stamped,
};
use anyhow::{Result, bail, ensure};
use chainlight_spec::display::Display;
use std::{
    path::Path,
    sync::mpsc::{Receiver, sync_channel},
    thread,
    time::{Duration, Instant},
};

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// How long the files must stay as they are. A file that is half saved can be valid, and lack its limits.
const SETTLE_TIME: Duration = Duration::from_secs(1);

/// The reloaded display, with a plan for each board.
type Change = (Display, Vec<Part>);

/// Reads and plans each change on a thread of its own, so that playback does not stall.
pub struct ConfigWatcher(Option<Receiver<Option<Change>>>);

impl ConfigWatcher {
    /// Watches the files that `display` has just been read from. The built-in display has no origin, and never changes.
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

/// The display file and the files that it names, at one moment.
#[derive(Clone)]
struct Snapshot {
    keys: Keys,
    /// The display file's is the first.
    stamps: Vec<Stamped>,
}

impl Snapshot {
    fn take(origin: &Origin) -> Self {
        let mut stamps = vec![Stamped::now(origin.path.clone())];
        let text = display_file::text(&origin.path).unwrap_or_default();
        let keys = Keys::of(&text, &origin.overrides);
        let folder = origin.path.parent().unwrap_or(Path::new(""));
        stamps.extend(keys.files(folder).map(Stamped::now));
        Self { keys, stamps }
    }

    fn is_outdated(&self) -> bool {
        self.stamps.iter().any(Stamped::is_outdated)
    }

    /// What `new` has otherwise, in words.
    fn changes_to(&self, new: &Self) -> String {
        let mut changes = self.keys.changes_to(&new.keys);
        let is_rewritten = |file: &&Stamped| {
            (self.stamps.iter()).any(|old| old.path == file.path && old.stamp != file.stamp)
        };
        let rewritten = new.stamps[1..].iter().filter(is_rewritten);
        changes.extend(rewritten.map(|file| format!("{} has changed", file.path.display())));
        changes.join("; ")
    }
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
    if let Some(change) = new.weakens_limit_of(old) {
        bail!(
            "the file {change} `power.limit_amps`, which cannot be weakened while chainlight runs; restart it to apply that"
        );
    }
    let parts = Part::all(&new)?;
    warnings.into_iter().chain(flicker(&parts)).for_each(warn);
    Ok(Some((new, parts)))
}

fn watch(origin: Origin, mut display: Display) -> Receiver<Option<Change>> {
    let (sender, receiver) = sync_channel(1);
    let mut applied = Snapshot::take(&origin);
    thread::spawn(move || {
        // The files may have changed since `display` was read, so they count as new.
        let (mut seen, mut changed) = (applied.clone(), Some(Instant::now()));
        let mut change = None;
        // Sending `None` too tells the thread when the receiver has gone.
        while sender.send(change.take()).is_ok() {
            thread::sleep(POLL_INTERVAL);
            if seen.is_outdated() {
                (seen, changed) = (Snapshot::take(&origin), Some(Instant::now()));
            }
            let settled = changed.take_if(|then| then.elapsed() >= SETTLE_TIME);
            match settled.map(|_| reload(&origin, &display)) {
                // What was read may be a part of the next version.
                Some(_) if seen.is_outdated() => {}
                Some(Ok(Some((new, parts)))) => {
                    let (name, changes) = (origin.path.display(), applied.changes_to(&seen));
                    note(format_args!("Reloaded {name}: {changes}"));
                    (applied, display) = (seen.clone(), new.clone());
                    change = Some((new, parts));
                }
                Some(Ok(None)) => applied = seen.clone(),
                Some(Err(error)) => note(format_args!("Keeping the old settings: {error}")),
                None => {}
            }
        }
    });
    receiver
}
