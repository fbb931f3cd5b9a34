//! Turns characters into glyphs, and sets them in lines.

use super::{
    Align, TextError,
    font::{Face, Glyph, Line},
};
use std::{collections::HashMap, sync::Arc};
use unicode_normalization::UnicodeNormalization;

/// The most pixels in all the different glyphs of a message.
const MAX_INK: usize = 64 << 20;

/// Joiners, direction marks, variation selectors and the like, which have no picture in any font.
fn is_invisible(character: char) -> bool {
    matches!(character, '\r' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// The typewriter's form of the punctuation that phones and word processors put in.
fn plain(character: char) -> Option<&'static str> {
    match character {
        '‘' | '’' | '‚' => Some("'"),
        '“' | '”' | '„' => Some("\""),
        '\u{2010}'..='\u{2015}' | '−' => Some("-"),
        '…' => Some("..."),
        _ => character.is_whitespace().then_some(" "),
    }
}

struct Cell {
    glyph: Arc<Glyph>,
    /// Between the cell before and this one.
    kerning: i32,
    /// A line may break here.
    is_space: bool,
}

/// Text as glyphs of one size, not yet broken into lines.
pub struct Shaped {
    line: Line,
    paragraphs: Vec<Vec<Cell>>,
    /// The characters that a box stands for, once each.
    pub missing: Vec<char>,
}

/// Glyphs at their places, from the block's top left corner.
pub struct Block {
    pub glyphs: Vec<([i32; 2], Arc<Glyph>)>,
    /// The width and height, with all the ink.
    pub size: [i32; 2],
    pub lines: usize,
    /// A word was too long for a line.
    pub splits_a_word: bool,
}

impl Shaped {
    pub fn new(text: &str, face: &dyn Face, size: i32) -> Result<Self, TextError> {
        let line = face.line(size);
        let mut known = HashMap::new();
        let mut ink = 0;
        let mut find = |character: char| {
            let glyph = known.entry(character).or_insert_with(|| {
                let space = || {
                    (character == ' ').then(|| Glyph {
                        advance: (line.height / 3).max(1),
                        ..Glyph::default()
                    })
                };
                let glyph = (!character.is_control())
                    .then(|| face.glyph(character, size))
                    .flatten()
                    .or_else(space)?;
                ink += glyph.ink.len();
                Some(Arc::new(glyph))
            });
            (ink <= MAX_INK)
                .then(|| glyph.clone())
                .ok_or(TextError::TooLarge)
        };
        let (mut paragraphs, mut missing, stand_in) =
            (Vec::new(), Vec::new(), Arc::new(Glyph::missing(line)));
        for paragraph in text.lines() {
            let mut cells = Vec::new();
            let mut before = None;
            for typed in paragraph
                .chars()
                .filter(|&typed| !is_invisible(typed))
                .nfc()
            {
                let spelling = match plain(typed) {
                    Some(plain) if find(typed)?.is_none() => plain.to_owned(),
                    _ => typed.to_string(),
                };
                for character in spelling.chars() {
                    let glyph = find(character)?;
                    if glyph.is_none() && !missing.contains(&typed) {
                        missing.push(typed);
                    }
                    cells.push(Cell {
                        glyph: glyph.unwrap_or_else(|| stand_in.clone()),
                        kerning: before
                            .replace(character)
                            .map_or(0, |before| face.kerning([before, character], size)),
                        is_space: matches!(typed, ' ' | '\t' | '\u{3000}'),
                    });
                }
            }
            paragraphs.push(cells);
        }
        Ok(Self {
            line,
            paragraphs,
            missing,
        })
    }

    /// Sets the text in lines of at most `wrap` pixels, or with one line for each paragraph.
    pub fn set(&self, wrap: Option<i32>, align: Align) -> Block {
        let mut lines = Vec::new();
        let mut splits_a_word = false;
        for mut rest in self.paragraphs.iter().map(Vec::as_slice) {
            loop {
                let fitting = wrap.map_or(rest.len(), |wrap| fitting(rest, wrap));
                if fitting == rest.len() {
                    lines.push(rest);
                    break;
                }
                let gap = (1..=fitting).rfind(|&at| rest[at].is_space && !rest[at - 1].is_space);
                splits_a_word |= gap.is_none();
                let (line, after) = rest.split_at(gap.unwrap_or(fitting.max(1)));
                lines.push(line);
                match after.iter().position(|cell| !cell.is_space) {
                    Some(word) => rest = &after[word..],
                    None => break,
                }
            }
        }
        let spans: Vec<_> = lines
            .iter()
            .map(|line| pens(line).last().map_or([0; 2], |(_, span)| span))
            .collect();
        let width = spans
            .iter()
            .map(|[left, right]| right - left)
            .max()
            .unwrap_or(0);
        let mut glyphs = Vec::new();
        let mut top = 0;
        let mut bottom = lines.len() as i32 * self.line.height;
        for (number, (line, [left, right])) in (0..).zip(lines.iter().zip(spans)) {
            let start = (width - (right - left)) * align as i32 / 2 - left;
            for (Cell { glyph, .. }, (pen, _)) in line.iter().zip(pens(line)) {
                let y = number * self.line.height + self.line.ascent + glyph.top;
                top = top.min(y);
                bottom = bottom.max(y + glyph.height);
                glyphs.push(([start + pen + glyph.left, y], glyph.clone()));
            }
        }
        glyphs.iter_mut().for_each(|([_, y], _)| *y -= top);
        Block {
            glyphs,
            size: [width, bottom - top],
            lines: lines.len(),
            splits_a_word,
        }
    }
}

/// For each cell its pen, and the left and right ends of the line so far, with any ink that overhangs.
fn pens(cells: &[Cell]) -> impl Iterator<Item = (i32, [i32; 2])> {
    let mut next = None;
    let mut left = 0;
    let mut right = 0;
    cells.iter().map(move |Cell { glyph, kerning, .. }| {
        let pen = next.map_or(0, |next| next + kerning);
        next = Some(pen + glyph.advance);
        left = left.min(pen + glyph.left);
        right = right.max(pen + glyph.advance.max(glyph.left + glyph.width));
        (pen, [left, right])
    })
}

/// How many of the cells go into `width` pixels.
fn fitting(cells: &[Cell], width: i32) -> usize {
    pens(cells)
        .take_while(|(_, [left, right])| right - left <= width)
        .count()
}
