//! Built-in, BDF, TrueType and OpenType fonts, and the system's fonts behind them.

mod bdf;
mod built_in;
mod color_bitmap;
mod color_layers;
pub(super) mod glyph;
mod gradient;
mod outline;
#[cfg(test)]
pub(super) mod samples;
mod scalable;
mod strikes;
mod system;
#[cfg(test)]
mod tests;

pub(super) use glyph::{Glyph, Line};
pub(super) use scalable::{Placement, Scalable};
pub(super) use system::SystemFonts;

use crate::output::{files::read_head, inputs};
use glyph::MAX_EXTENT;
use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

/// A collection with all of Chinese, Japanese and Korean has about 20 MiB.
const MAX_BYTES: u64 = 64 << 20;

/// A font of pixels, with one glyph for each character. A size is the height of its line.
pub(super) trait BitmapFace: Send + Sync {
    fn line(&self, size: i32) -> Line;

    fn glyph(&self, character: char, size: i32) -> Option<Glyph>;

    fn has(&self, character: char) -> bool {
        self.glyph(character, 1).is_some()
    }

    /// How the size is chosen when none is asked for.
    fn sizing(&self) -> Sizing;
}

/// The glyphs of one font.
#[derive(Clone)]
pub(super) enum Face {
    Bitmap(Arc<dyn BitmapFace>),
    Scalable(Arc<Scalable>),
}

impl Face {
    pub fn line(&self, size: i32) -> Line {
        match self {
            Self::Bitmap(face) => face.line(size),
            Self::Scalable(face) => face.line(size),
        }
    }

    /// Whether it can draw all the characters of a grapheme.
    pub fn has(&self, characters: &[char]) -> bool {
        match self {
            Self::Bitmap(face) => characters.iter().all(|&character| face.has(character)),
            Self::Scalable(face) => face.has(characters),
        }
    }

    pub fn sizing(&self) -> Sizing {
        match self {
            Self::Bitmap(face) => face.sizing(),
            Self::Scalable(_) => Sizing::Fill { legible: 10 },
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Sizing {
    Own(i32),
    /// To fill the canvas. Text scrolls sooner than shrink below `legible`.
    Fill {
        legible: i32,
    },
}

/// A built-in, BDF, TrueType or OpenType font. Clones share it.
///
/// The default is whichever built-in font suits the size. The system's fonts supply the characters
/// that a font lacks.
#[derive(Clone)]
pub struct Font {
    pub(super) face: Face,
    pub(super) fallback: Arc<SystemFonts>,
    /// Colour glyphs are drawn in shades of the text's colour.
    pub(super) one_color: bool,
}

impl Default for Font {
    fn default() -> Self {
        Self::bitmap(built_in::BySize)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("cannot use the font {}: {problem}", name.display())]
pub struct FontError {
    name: PathBuf,
    problem: FontProblem,
}

#[derive(Debug, thiserror::Error)]
enum FontProblem {
    #[error("there is no such file; give the path of a BDF, TrueType or OpenType font, or one of {}", Font::names().join(", "))]
    Unknown,
    #[error("{0}; give the path of a font file that you have permission to read")]
    Unreadable(io::Error),
    #[error("it is larger than {} MiB; choose another", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it is {0}")]
    Format(&'static str),
    #[error("line {line}: {problem}; copy or export the font again")]
    Bdf { line: usize, problem: String },
    #[error("it is damaged or cut short; copy or export it again")]
    Damaged,
}

impl Font {
    fn new(face: Face) -> Self {
        Self {
            face,
            fallback: SystemFonts::installed(),
            one_color: false,
        }
    }

    fn bitmap(face: impl BitmapFace + 'static) -> Self {
        Self::new(Face::Bitmap(Arc::new(face)))
    }

    /// The names of the built-in fonts.
    pub fn names() -> Vec<&'static str> {
        built_in::FONTS.iter().map(|font| font.name).collect()
    }

    /// A built-in font by its name. This never reads a file.
    pub fn built_in(name: &str) -> Option<Self> {
        let font = built_in::FONTS
            .iter()
            .find(|font| font.name.eq_ignore_ascii_case(name))?;
        Some(Self::bitmap(*font))
    }

    /// A built-in font by its name, or else a font file, whose format is told by its content.
    pub fn open(name: &Path) -> Result<Self, FontError> {
        let built_in = name.to_str().and_then(Self::built_in);
        let font = built_in.map_or_else(|| read(name).and_then(Self::parse), Ok);
        font.map_err(|problem| FontError {
            name: name.to_owned(),
            problem,
        })
    }

    fn parse(bytes: Vec<u8>) -> Result<Self, FontProblem> {
        let other = match bytes.first_chunk().unwrap_or(&[0; 4]) {
            b"\0\x01\0\0" | b"OTTO" | b"true" | b"ttcf" => {
                let font = scalable::parse(bytes.into(), 0)?;
                return Ok(match strikes::Strikes::of(&font) {
                    Some(strikes) => Self::bitmap(strikes),
                    None => Self::new(Face::Scalable(Arc::new(Scalable::new(font)?))),
                });
            }
            b"wOFF" | b"wOF2" => "a web font; use its .ttf or .otf version",
            b"\x01fcp" => "a PCF font; convert it with pcf2bdf",
            [0x1f, 0x8b, ..] | [b'P', b'K', ..] => "compressed; unpack it first",
            _ => return Ok(Self::bitmap(bdf::Bdf::parse(&bytes)?)),
        };
        Err(FontProblem::Format(other))
    }
}

fn read(path: &Path) -> Result<Vec<u8>, FontProblem> {
    inputs::protect(path);
    match read_head(path, MAX_BYTES + 1) {
        Ok(bytes) if bytes.len() as u64 > MAX_BYTES => Err(FontProblem::TooLarge),
        Ok(bytes) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(FontProblem::Unknown),
        Err(error) => Err(FontProblem::Unreadable(error)),
    }
}
