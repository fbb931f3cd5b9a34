//! The page's changes. Each is taken at once, whatever the boards are doing, and the main loop applies the latest.

use super::{
    content::{Content, Prepared},
    saved::Receipt,
    settings::Brightness,
    state::ServerState,
};

/// A request's place in the order of arrival.
pub type Turn = u64;

/// What the page has changed, and the main loop has yet to take.
#[derive(Default)]
pub struct Pending {
    /// `Some(None)` is a release.
    pub content: Option<Option<Prepared>>,
    pub brightness: Option<f64>,
}

impl Pending {
    pub fn is_empty(&self) -> bool {
        self.content.is_none() && self.brightness.is_none()
    }
}

/// A request that arrived later has set the content already.
pub struct Overtaken;

impl ServerState {
    /// Shows `content` in preference to every sender, or with `None` returns the display to them.
    pub fn set_content(
        &mut self,
        turn: Turn,
        content: Option<(Content, Prepared)>,
    ) -> Result<Option<Receipt>, Overtaken> {
        if turn < self.content_turn {
            return Err(Overtaken);
        }
        self.content_turn = turn;
        let (content, prepared) = content.unzip();
        self.settings.set_content(content);
        self.reserve(prepared);
        Ok(self.save())
    }

    /// As [`ServerState::set_content`], with no change to the settings.
    pub fn reserve(&mut self, prepared: Option<Prepared>) {
        self.receiver.reserved = prepared.is_some();
        self.page_source = prepared.as_ref().map(|prepared| prepared.source);
        let warnings = prepared.iter().flat_map(|prepared| &prepared.warnings);
        self.status.warnings = warnings.cloned().collect();
        self.pending.content = Some(prepared);
    }

    pub fn set_brightness(&mut self, value: f64) -> Option<Receipt> {
        let configured = self.display.color.brightness;
        self.settings.brightness = Some(Brightness { value, configured });
        self.pending.brightness = Some(value);
        self.save()
    }

    /// Call it after each change of the settings. `None` without a state file.
    pub fn save(&self) -> Option<Receipt> {
        Some(self.saver.as_ref()?.request())
    }
}
