//! What the server reports about itself.

use serde::Serialize;
use std::collections::BTreeMap;

/// The keys of `GET /api/status`, and of the closing report.
#[derive(Clone, Default, Serialize)]
pub struct Status {
    pub width: usize,
    pub height: usize,
    /// Whether the LEDs have one colour, so that a colour gives only its luminance.
    pub single_color: bool,
    /// Why no board has been reached since the start.
    pub waiting: Option<String>,
    /// `None` while the display is idle.
    pub source: Option<String>,
    /// Whole frames received, and those of them that a newer one overtook.
    pub frames: u64,
    pub dropped: u64,
    pub fps: f64,
    pub brightness: f64,
    pub amps: f64,
    pub link_errors: u64,
    /// The ports of the boards that do not answer.
    pub absent: Vec<String>,
    /// The tests that this display can do.
    pub tests: Vec<&'static str>,
    /// Why the state file is not up to date.
    pub save_error: Option<String>,
    /// How the display differs from what the page was asked to show, or from what was saved.
    pub warnings: Vec<String>,
    pub packets: u64,
    pub ignored: BTreeMap<&'static str, u64>,
}
