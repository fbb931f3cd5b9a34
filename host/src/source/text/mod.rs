//! Still and scrolling text, as a source of frames.
//!
//! A [`Message`] is text set in a [`Style`] for one canvas. [`feed`] plays lines as they arrive.
//!
//! Text passes through these stages. `fallback` chooses a font for each grapheme, and `runs` finds its
//! direction and has `shaper` turn it into glyphs. For each size that `arrange` tries, `clusters` draws the
//! glyphs and `layout` sets them in lines. `message` makes the frames.

mod area;
mod arrange;
mod characters;
mod clusters;
mod fallback;
mod feed;
mod font;
mod glyph_cache;
mod layout;
mod message;
mod runs;
mod shaper;
#[cfg(test)]
mod tests;
mod typed;

pub use area::Area;
pub use feed::{feed, read_lines};
pub use font::Font;
pub use message::Message;
pub use typed::unescape;

use crate::frame::Luminance;
use clap::ValueEnum;
use std::ops::RangeInclusive;

/// The most characters in one message.
pub const MAX_CHARS: usize = 10_000;

/// The sizes that can be asked for, in pixels.
pub const SIZES: RangeInclusive<usize> = 4..=256;

/// The scrolling speeds that can be asked for, in pixels a second.
pub const SPEEDS: RangeInclusive<f64> = 0.1..=10_000.0;

/// How text looks and moves.
#[derive(Clone)]
pub struct Style {
    pub font: Font,
    /// In pixels. Without it a bitmap font keeps its own size, and any other fills the canvas.
    pub size: Option<usize>,
    pub color: [u8; 3],
    pub background: [u8; 3],
    pub align: Align,
    pub valign: Valign,
    pub scroll: Scroll,
    /// In pixels a second.
    pub speed: f64,
    /// Every pixel is the colour or the background, with no shade between. Emoji keep their colours.
    pub crisp: bool,
    /// The part of the canvas that the text keeps to, if not the whole.
    pub area: Option<Area>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            font: Font::default(),
            size: None,
            color: [255; 3],
            background: [0; 3],
            align: Align::default(),
            valign: Valign::default(),
            scroll: Scroll::default(),
            speed: 30.0,
            crisp: false,
            area: None,
        }
    }
}

impl Style {
    /// The style for a display that shows colours by `luminance`, if it does. A hue means nothing there,
    /// so the brighter of the text and the background gets full brightness. A grey stays as dim as it is.
    /// Emoji take the text's colour, so set the font first.
    pub fn shown_by(mut self, luminance: Option<&Luminance>) -> Self {
        self.font.one_color = luminance.is_some();
        if let Some(luminance) = luminance {
            let brighter = match luminance.grey(&self.color) >= luminance.grey(&self.background) {
                true => &mut self.color,
                false => &mut self.background,
            };
            if *brighter != [brighter[0]; 3] {
                *brighter = [255; 3];
            }
        }
        self
    }
}

/// Horizontal alignment. Each discriminant is how many halves of the spare width go before the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Align {
    Left = 0,
    #[default]
    #[value(alias = "centre")]
    Center = 1,
    Right = 2,
}

/// As [`Align`], from the top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Valign {
    Top = 0,
    #[default]
    #[value(aliases = ["center", "centre"])]
    Middle = 1,
    Bottom = 2,
}

/// The way that the text moves. `Auto` moves only text that does not fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Scroll {
    #[default]
    Auto,
    None,
    Left,
    Right,
    Up,
    Down,
}

/// Text that cannot be shown at all.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum TextError {
    #[error("the text has more than {MAX_CHARS} characters; split it into several messages")]
    TooLong,
    #[error("the text's glyphs need too much memory at this size; use a smaller size")]
    TooLarge,
    #[error("the size is {0}; use {min} to {max} pixels", min = SIZES.start(), max = SIZES.end())]
    Size(usize),
    #[error("the speed is {0}; use {min} to {max} pixels a second", min = SPEEDS.start(), max = SPEEDS.end())]
    Speed(f64),
}

/// A way in which the display differs from the text.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Warning {
    #[error(
        "no font has these characters, so each is drawn as a box: {}; install or choose a font that has them",
        listed(.0)
    )]
    Missing(Vec<char>),
    /// Some ink lies off the canvas.
    #[error("the text is cut off at the edge; use a smaller size or font, or let it scroll")]
    Clipped,
    /// A line of a feed is left out.
    #[error("a line was skipped: {0}")]
    Skipped(TextError),
}

fn listed(characters: &[char]) -> String {
    const LISTED: usize = 12;
    let name = |&character: &char| format!("{character:?} (U+{:04X})", u32::from(character));
    let mut names: Vec<_> = characters.iter().take(LISTED).map(name).collect();
    if characters.len() > LISTED {
        names.push(format!("and {} more", characters.len() - LISTED));
    }
    names.join(", ")
}
