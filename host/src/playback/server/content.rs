//! What the page can put on the display, and how each kind is played.

use super::{LoopPlayer, SharedState, fonts::FontChoiceError};
use crate::{
    frame::{Fit, Frame, Geometry},
    source::{
        media::{self, Megapixels, Pattern},
        parse_color,
        text::{Area, Message, Style},
    },
};
use anyhow::{Result, anyhow};
use clap::{ValueEnum, builder::PossibleValue};
use hyper::body::Bytes;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Held while an upload is decoded, so that two never take their memory at once.
static DECODING: Mutex<()> = Mutex::new(());

/// As it was asked for, and not yet fitted to a canvas.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Text(Text),
    /// The file that was uploaded.
    Picture(Bytes),
    /// By its name.
    Pattern(String),
    Blank,
}

/// A text and its style. The state file and `GET /api/content` have these keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Text {
    pub text: String,
    /// As `#rrggbb`.
    pub color: String,
    pub size: Option<usize>,
    pub speed: f64,
    /// The name of an offered font.
    pub font: Option<String>,
}

/// Content whose first frame has been made.
pub struct Prepared {
    pub player: LoopPlayer,
    /// For the status.
    pub source: &'static str,
    /// The ways in which the display will differ from the content.
    pub warnings: Vec<String>,
}

/// The name and the description of each test pattern.
pub fn patterns() -> impl Iterator<Item = PossibleValue> {
    let patterns = Pattern::value_variants().iter();
    patterns.filter_map(Pattern::to_possible_value)
}

impl Content {
    /// Fits it to the canvas.
    pub fn prepare(&self, shared: &Arc<SharedState>) -> Result<Prepared> {
        let (width, height) = shared.canvas_size();
        let mut warnings = Vec::new();
        let (source, player) = match self {
            Self::Text(text) => {
                let message = Message::new(&text.text, &text.style(shared)?, width, height)?;
                warnings.extend(message.warnings().iter().map(ToString::to_string));
                let open = move || Ok(Box::new(message.clone()) as _);
                ("Page: text", shared.player(open))
            }
            Self::Picture(file) => {
                let fit = Fit::Contain;
                let settings = media::MediaSettings {
                    megapixels: Megapixels::UPLOAD,
                    ..Geometry { width, height, fit }.into()
                };
                let file = file.clone();
                let open = move || media::open_bytes("the upload", file.clone(), &settings);
                let _decoding = DECODING.lock();
                ("Page: picture", shared.player(open))
            }
            Self::Pattern(name) => {
                let pattern = Pattern::from_str(name, false).map_err(|_| {
                    let names: Vec<_> = patterns().map(|it| it.get_name().to_owned()).collect();
                    anyhow!("there is no such pattern; use {}", names.join(", "))
                })?;
                let state = shared.clone();
                let open = move || {
                    // Each pass takes the wiring afresh, since the display file may have changed.
                    let display = state.lock().display.clone();
                    Ok(media::pattern(pattern, &display))
                };
                ("Page: pattern", shared.player(open))
            }
            Self::Blank => {
                let open = move || Ok(media::still(Frame::black(width, height)));
                ("Page: blank", shared.player(open))
            }
        };
        Ok(Prepared {
            player: player?,
            source,
            warnings,
        })
    }
}

impl Text {
    fn style(&self, shared: &SharedState) -> Result<Style> {
        let font = self.font.as_deref().map(|name| shared.fonts.open(name));
        if let Some(Err(FontChoiceError::Unusable { cause, .. })) = &font {
            shared.note_once(format!("warning: {cause}"));
        }
        let display = shared.lock().display.clone();
        let style = Style {
            font: font.transpose()?.unwrap_or_default(),
            size: self.size,
            color: parse_color(&self.color)?,
            speed: self.speed,
            area: Area::of(&display),
            ..Style::default()
        };
        Ok(style.shown_by(shared.lock().appearance.luminance.as_ref()))
    }
}
