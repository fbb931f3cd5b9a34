//! `serve --state`: brings the page's settings back at the start, and keeps their file up to date.

mod file;
mod format;
mod saver;

pub use saver::{Receipt, Saver};

use super::{
    SharedState,
    content::{Content, Prepared, Text},
    fonts::FontChoiceError,
    settings::{Brightness, Settings},
};
use anyhow::Result;
use file::StateFile;
use saver::{Outcome, Store};
use std::{path::Path, sync::Arc, time::Duration};

/// The least time between two writes, which spares an SD card: without a picture, and with one.
const INTERVAL: Duration = Duration::from_millis(100);
const PICTURE_INTERVAL: Duration = Duration::from_secs(1);

/// A number may differ in its last bit when it is read back from JSON.
const SAME_BRIGHTNESS: f64 = 1e-9;

/// A state file that has been read, for [`Server::resume`](super::Server::resume).
pub struct Restored {
    pub(super) content: Option<Prepared>,
    pub(super) store: FileStore,
}

impl Restored {
    /// Puts what the file holds into `shared`, with a note on whatever no longer applies. It needs no board.
    pub fn from_file(path: &Path, shared: &Arc<SharedState>) -> Result<Self> {
        let (file, stored) = StateFile::open(path, |text| shared.note(text))?;
        let content = stored.and_then(|stored| restore(stored, shared));
        let shared = shared.clone();
        let store = FileStore { file, shared };
        Ok(Self { content, store })
    }
}

/// Content that cannot be shown as it was stays in the settings, since a later start may be able to.
fn restore(mut settings: Settings, shared: &Arc<SharedState>) -> Option<Prepared> {
    let (width, height) = shared.canvas_size();
    let [old_width, old_height] = std::mem::replace(&mut settings.canvas, [width, height]);
    if (old_width, old_height) != (width, height) && settings.content.is_some() {
        shared.note(format!(
            "The state was saved for a display of {old_width}x{old_height}, so it is fitted again to {width}x{height}."
        ));
    }
    settings.brightness = settings.brightness.filter(|&it| still_applies(it, shared));
    let content = settings.content.as_ref().and_then(|it| prepare(it, shared));

    let state = &mut *shared.lock();
    state.receiver.reserved = content.is_some();
    if let Some(brightness) = settings.brightness {
        state.status.brightness = brightness.value;
    }
    state.settings = settings;
    content
}

/// The later choice wins: the page's, unless the configured brightness has changed since.
fn still_applies(Brightness { value, configured }: Brightness, shared: &SharedState) -> bool {
    let now = shared.lock().display.color.brightness;
    let applies = (now - configured).abs() < SAME_BRIGHTNESS;
    shared.note(match applies {
        true => format!("The brightness is {value}, as the page last set it."),
        false => format!(
            "The configured brightness has changed from {configured} to {now}, so it replaces the page's {value}."
        ),
    });
    applies
}

fn prepare(content: &Content, shared: &Arc<SharedState>) -> Option<Prepared> {
    let mut prepared = content.prepare(shared);
    if let (Content::Text(text), Err(error)) = (content, &prepared)
        && let Some(font) = &text.font
        && let Some(error) = error.downcast_ref()
    {
        let (problem, fix) = match error {
            FontChoiceError::NotOffered => ("is no longer offered", "give it with --font"),
            FontChoiceError::Unusable { .. } => ("cannot be used", "replace its file"),
        };
        shared.note(format!(
            "warning: the saved text's font {font} {problem}, so the default font is used; {fix}, or choose another on the page"
        ));
        let text = Text {
            font: None,
            ..text.clone()
        };
        prepared = Content::Text(text).prepare(shared);
    }
    match prepared {
        Ok((prepared, warnings)) => {
            shared.note(format!(
                "Showing what was saved ({}). Senders are ignored until the page releases the display.",
                prepared.source
            ));
            for warning in warnings {
                shared.note(format!("warning: {warning}"));
            }
            Some(prepared)
        }
        Err(error) => {
            shared.note(format!("warning: what was saved cannot be shown: {error}"));
            None
        }
    }
}

/// Copies the settings from `shared` to the file, and reports when that starts and stops failing.
pub(super) struct FileStore {
    file: StateFile,
    shared: Arc<SharedState>,
}

impl Store for FileStore {
    fn interval(&self) -> Duration {
        match self.shared.lock().settings.picture() {
            [] => INTERVAL,
            _ => PICTURE_INTERVAL,
        }
    }

    fn write(&mut self) -> Outcome {
        let settings = self.shared.lock().settings.clone();
        let outcome = self.file.save(settings).map_err(|error| {
            format!("the page's settings are not saved, and a restart would lose them: {error}")
        });
        let error = outcome.clone().err();
        let before = std::mem::replace(&mut self.shared.lock().status.save_error, error.clone());
        if error != before {
            self.shared.note(match error {
                Some(error) => format!("warning: {error}"),
                None => "The page's settings are saved again.".into(),
            });
        }
        outcome
    }
}
