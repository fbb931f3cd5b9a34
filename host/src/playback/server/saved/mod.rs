//! `serve --state`: brings the page's settings back at the start, and keeps their file up to date.

mod file;
mod format;
mod lock;
mod saver;

pub use saver::{Receipt, Saver};

use super::{
    SharedState,
    content::{Content, Prepared, Text},
    fonts::FontChoiceError,
    settings::{Brightness, PageSettings},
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

/// While this lives, each change of the settings is saved. Dropping it writes what is still unsaved.
pub struct SavedState(Arc<SharedState>);

impl SavedState {
    /// Puts what the file holds into `shared`, with a note on whatever no longer applies. It needs no board.
    pub fn open(path: &Path, shared: &Arc<SharedState>) -> Result<Self> {
        let mut warnings = Vec::new();
        let (file, stored) = StateFile::open(path, |text| warnings.push(text))?;
        let content = stored.and_then(|stored| restore(stored, shared, &mut warnings));
        warnings.extend(content.iter().flat_map(|it| &it.warnings).cloned());
        for warning in &warnings {
            shared.note(format!("warning: {warning}"));
        }
        let store = FileStore {
            file,
            shared: shared.clone(),
        };
        let state = &mut *shared.lock();
        state.reserve(content);
        state.status.warnings = warnings;
        state.saver = Some(Saver::start(store));
        state.save();
        Ok(Self(shared.clone()))
    }
}

impl Drop for SavedState {
    fn drop(&mut self) {
        // The last write takes the lock too.
        let saver = self.0.lock().saver.take();
        drop(saver);
    }
}

/// Content that cannot be shown as it was stays in the settings, since a later start may be able to.
fn restore(
    mut settings: PageSettings,
    shared: &Arc<SharedState>,
    warnings: &mut Vec<String>,
) -> Option<Prepared> {
    let (width, height) = shared.canvas_size();
    let [old_width, old_height] = std::mem::replace(&mut settings.canvas, [width, height]);
    if (old_width, old_height) != (width, height) && settings.content.is_some() {
        shared.note(format!(
            "The state was saved for a display of {old_width}x{old_height}, so it is fitted again to {width}x{height}."
        ));
    }
    settings.brightness = settings.brightness.filter(|&it| still_applies(it, shared));
    let content = settings
        .content
        .as_ref()
        .and_then(|it| prepare(it, shared, warnings));

    let state = &mut *shared.lock();
    if let Some(brightness) = settings.brightness {
        state.status.brightness = brightness.value;
        state.pending.brightness = Some(brightness.value);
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

fn prepare(
    content: &Content,
    shared: &Arc<SharedState>,
    warnings: &mut Vec<String>,
) -> Option<Prepared> {
    let mut prepared = content.prepare(shared);
    if let (Content::Text(text), Err(error)) = (content, &prepared)
        && let Some(font) = &text.font
        && let Some(error) = error.downcast_ref()
    {
        let (problem, fix) = match error {
            FontChoiceError::NotOffered => ("is no longer offered", "give it with --font"),
            FontChoiceError::Unusable { .. } => ("cannot be used", "replace its file"),
        };
        warnings.push(format!(
            "the saved text's font {font} {problem}, so the default font is used; {fix}, or choose another on the page"
        ));
        let text = Text {
            font: None,
            ..text.clone()
        };
        prepared = Content::Text(text).prepare(shared);
    }
    match prepared {
        Ok(prepared) => {
            shared.note(format!(
                "Showing what was saved ({}). Senders are ignored until the page releases the display.",
                prepared.source
            ));
            Some(prepared)
        }
        Err(error) => {
            warnings.push(format!("what was saved cannot be shown: {error}"));
            None
        }
    }
}

/// Copies the settings from `shared` to the file, and reports when that starts and stops failing.
struct FileStore {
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
