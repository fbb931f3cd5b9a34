//! Built-in, BDF, TrueType and OpenType fonts, behind one trait that gives glyphs.

mod bdf;
mod built_in;
mod outline;
#[cfg(test)]
pub(super) mod samples;
#[cfg(test)]
mod tests;

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

/// A collection with all of Chinese, Japanese and Korean has about 20 MiB.
const MAX_BYTES: u64 = 64 << 20;

/// The most pixels that a glyph may measure, or lie from its pen, either way.
const MAX_EXTENT: i32 = 1024;

/// One character's picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Glyph {
    /// From the pen, which is on the baseline, to the ink's top left corner. Down is positive.
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
    pub advance: i32,
    /// How much of each pixel is covered, from 0 to 255, row by row.
    pub ink: Vec<u8>,
}

impl Glyph {
    /// Fills in the ink from `covered(x, y)`.
    fn inked(self, covered: impl Fn(i32, i32) -> bool) -> Self {
        let pixels = (0..self.height).flat_map(|y| (0..self.width).map(move |x| (x, y)));
        let ink = pixels.map(|(x, y)| u8::from(covered(x, y)) * 255).collect();
        Self { ink, ..self }
    }

    /// Each pixel as a square of `times` by `times`. `None` if that is too large.
    fn enlarged(&self, times: i32) -> Option<Self> {
        let [left, top, width, height, advance] =
            [self.left, self.top, self.width, self.height, self.advance]
                .map(|length| length * times);
        let large = Self {
            left,
            top,
            width,
            height,
            advance,
            ink: Vec::new(),
        };
        (width.max(height) <= MAX_EXTENT).then(|| {
            large.inked(|x, y| self.ink[(y / times * self.width + x / times) as usize] > 0)
        })
    }

    /// The hollow box that stands for a character that the font lacks.
    pub fn missing(line: Line) -> Self {
        let height = (line.ascent * 7 / 8).clamp(3, MAX_EXTENT);
        let width = (height * 2 / 3).max(3);
        let stroke = (height / 12).max(1);
        let inside = |at, length| (stroke..length - stroke).contains(&at);
        let frame = Self {
            left: 0,
            top: -height,
            width,
            height,
            advance: width + stroke,
            ink: Vec::new(),
        };
        frame.inked(|x, y| !(inside(x, width) && inside(y, height)))
    }
}

/// The room that a line of text takes, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Line {
    /// From the top to the baseline.
    pub ascent: i32,
    pub height: i32,
}

impl Line {
    /// The whole number by which a bitmap font comes nearest to `size` from below.
    fn times(self, size: i32) -> i32 {
        (size / self.height).max(1)
    }

    fn enlarged(self, times: i32) -> Self {
        Self {
            ascent: self.ascent * times,
            height: self.height * times,
        }
    }
}

/// A font's glyphs, at any size in pixels.
pub(super) trait Face: Send + Sync {
    fn line(&self, size: i32) -> Line;

    fn glyph(&self, character: char, size: i32) -> Option<Glyph>;

    /// What to add to the advance between two characters.
    fn kerning(&self, _pair: [char; 2], _size: i32) -> i32 {
        0
    }

    /// How the size is chosen when none is asked for.
    fn sizing(&self) -> Sizing;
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
/// The default is whichever built-in font suits the size.
#[derive(Clone)]
pub struct Font(pub(super) Arc<dyn Face>);

impl Default for Font {
    fn default() -> Self {
        Self(Arc::new(built_in::BySize))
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
    /// The names of the built-in fonts.
    pub fn names() -> Vec<&'static str> {
        built_in::FONTS.iter().map(|font| font.name).collect()
    }

    /// A built-in font by its name. This never reads a file.
    pub fn built_in(name: &str) -> Option<Self> {
        let font = built_in::FONTS
            .iter()
            .find(|font| font.name.eq_ignore_ascii_case(name))?;
        Some(Self(Arc::new(*font)))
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
                return Ok(Self(Arc::new(outline::Outline::parse(bytes)?)));
            }
            b"wOFF" | b"wOF2" => "a web font; use its .ttf or .otf version",
            b"\x01fcp" => "a PCF font; convert it with pcf2bdf",
            [0x1f, 0x8b, ..] | [b'P', b'K', ..] => "compressed; unpack it first",
            _ => return Ok(Self(Arc::new(bdf::Bdf::parse(&bytes)?))),
        };
        Err(FontProblem::Format(other))
    }
}

fn read(path: &Path) -> Result<Vec<u8>, FontProblem> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 > MAX_BYTES => Err(FontProblem::TooLarge),
        Ok(_) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(FontProblem::Unknown),
        Err(error) => Err(FontProblem::Unreadable(error)),
    }
}
