//! Bitmap fonts in Adobe's Glyph Bitmap Distribution Format.

use super::{BitmapFace, FontProblem, Glyph, Line, MAX_EXTENT, Sizing};
use chainlight_spec::decode::decode;
use std::collections::HashMap;

pub struct Bdf {
    line: Line,
    glyphs: HashMap<char, Glyph>,
}

/// The lines that say something, each as its first word and the rest.
struct Statements<'a> {
    lines: std::str::Lines<'a>,
    number: usize,
}

impl<'a> Statements<'a> {
    fn next(&mut self) -> Result<(&'a str, &'a str), FontProblem> {
        for line in self.lines.by_ref().map(str::trim) {
            self.number += 1;
            if !line.is_empty() && !line.starts_with("COMMENT") {
                return Ok(line.split_once([' ', '\t']).unwrap_or((line, "")));
            }
        }
        Err(self.refuse("the file ends before ENDFONT"))
    }

    fn refuse(&self, problem: impl Into<String>) -> FontProblem {
        FontProblem::Bdf {
            line: self.number,
            problem: problem.into(),
        }
    }

    /// The first `N` numbers of a statement, which are in pixels.
    fn lengths<const N: usize>(&self, word: &str, rest: &str) -> Result<[i32; N], FontProblem> {
        let numbers = rest
            .split_whitespace()
            .map_while(|number| number.parse().ok());
        let lengths = numbers
            .take(N)
            .filter(|length| (-MAX_EXTENT..=MAX_EXTENT).contains(length));
        Vec::from_iter(lengths).try_into().map_err(|_| {
            self.refuse(format!(
                "{word} needs {N} whole numbers, each within {MAX_EXTENT} of 0"
            ))
        })
    }

    /// A box with no ink, which the pen passes in one advance.
    fn bounds(&self, word: &str, rest: &str) -> Result<Glyph, FontProblem> {
        let [width, height, left, bottom] = self.lengths(word, rest)?;
        if width.min(height) < 0 {
            return Err(self.refuse(format!("{word} has a negative size")));
        }
        Ok(Glyph {
            left,
            top: -bottom - height,
            width,
            height,
            advance: width,
            ..Glyph::default()
        })
    }

    /// From after STARTCHAR to ENDCHAR. A glyph that stands for no character has no code.
    fn glyph(&mut self, mut glyph: Glyph) -> Result<(Option<u32>, Glyph), FontProblem> {
        let mut code = None;
        loop {
            match self.next()? {
                ("ENCODING", rest) => {
                    code = rest
                        .split_whitespace()
                        .next()
                        .and_then(|code| code.parse().ok())
                }
                (word @ "DWIDTH", rest) => glyph.advance = self.lengths::<2>(word, rest)?[0].max(0),
                (word @ "BBX", rest) => {
                    glyph = Glyph {
                        advance: glyph.advance,
                        ..self.bounds(word, rest)?
                    }
                }
                ("BITMAP", _) => break,
                ("ENDCHAR" | "STARTCHAR", _) => return Err(self.refuse("a glyph has no BITMAP")),
                _ => {}
            }
        }
        let (width, height) = (glyph.width as usize, glyph.height as usize);
        while let (row, _) = self.next()?
            && row != "ENDCHAR"
        {
            let digits: Option<Vec<_>> = row.chars().map(|digit| digit.to_digit(16)).collect();
            let Some(digits) = digits.filter(|digits| digits.len() * 4 >= width) else {
                return Err(self.refuse(format!(
                    "`{row:.20}` is not a row of {width} pixels in hexadecimal"
                )));
            };
            glyph
                .ink
                .extend((0..width).map(|x| (digits[x / 4] >> (3 - x % 4) & 1) as u8 * 255));
        }
        if glyph.ink.len() != width * height {
            return Err(self.refuse(format!(
                "the glyph does not have the {height} rows that BBX gives"
            )));
        }
        Ok((code, glyph))
    }
}

impl Bdf {
    pub fn parse(bytes: &[u8]) -> Result<Self, FontProblem> {
        let text = decode(bytes).unwrap_or_default();
        let mut statements = Statements {
            lines: text.lines(),
            number: 0,
        };
        if !matches!(statements.next(), Ok(("STARTFONT", _))) {
            return Err(FontProblem::Format(
                "not a BDF, TrueType or OpenType font; choose a file that is",
            ));
        }
        let mut cell = Glyph::default();
        let mut ascent = None;
        let mut descent = None;
        let mut registry = "";
        let mut encoding = "";
        let mut glyphs = HashMap::new();
        loop {
            match statements.next()? {
                (word @ "FONTBOUNDINGBOX", rest) => cell = statements.bounds(word, rest)?,
                (word @ "DWIDTH", rest) => {
                    cell.advance = statements.lengths::<2>(word, rest)?[0].max(0)
                }
                ("FONT_ASCENT", rest) => ascent = property(rest),
                ("FONT_DESCENT", rest) => descent = property(rest),
                ("CHARSET_REGISTRY", rest) => registry = rest.trim_matches([' ', '"']),
                ("CHARSET_ENCODING", rest) => encoding = rest.trim_matches([' ', '"']),
                ("STARTCHAR", _) => {
                    let (code, glyph) = statements.glyph(cell.clone())?;
                    let code = code.filter(|&code| code < 0x80 || is_unicode(registry, encoding));
                    glyphs.extend(
                        code.and_then(char::from_u32)
                            .map(|character| (character, glyph)),
                    );
                }
                ("ENDFONT", _) => break,
                _ => {}
            }
        }
        let ascent = ascent.unwrap_or(-cell.top);
        let height = ascent + descent.unwrap_or(cell.top + cell.height);
        if height < 1 {
            return Err(statements.refuse("neither FONTBOUNDINGBOX nor FONT_ASCENT gives a height"));
        }
        if glyphs.is_empty() {
            return Err(FontProblem::Format(
                "empty, or not encoded in Unicode; choose its ISO10646 version",
            ));
        }
        Ok(Self {
            line: Line { ascent, height },
            glyphs,
        })
    }
}

/// A property in pixels. Some editors give the descent a sign.
fn property(text: &str) -> Option<i32> {
    text.trim_matches([' ', '"', '-'])
        .parse()
        .ok()
        .filter(|&length| length <= MAX_EXTENT)
}

/// Whether codes past ASCII are Unicode's. A font that names no standard is taken to follow it.
fn is_unicode(registry: &str, encoding: &str) -> bool {
    match registry.to_ascii_lowercase().as_str() {
        "iso8859" => encoding == "1",
        "" | "fontspecific" | "unicode" => true,
        other => other.contains("10646"),
    }
}

impl BitmapFace for Bdf {
    fn line(&self, size: i32) -> Line {
        self.line.enlarged(self.line.times(size))
    }

    fn glyph(&self, character: char, size: i32) -> Option<Glyph> {
        self.glyphs.get(&character)?.enlarged(self.line.times(size))
    }

    fn has(&self, character: char) -> bool {
        self.glyphs.contains_key(&character)
    }

    fn sizing(&self) -> Sizing {
        Sizing::Own(self.line.height)
    }
}
