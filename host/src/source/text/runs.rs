//! Splits text into runs of one font, script and direction, and shapes them. No size is needed yet.

use super::{
    characters::{is_formatting, script, visible},
    fallback::{Grapheme, Supplier, choose_fonts},
    font::{Face, Font, Scalable},
    shaper::{Positioned, Segment},
};
use harfrust::Script;
use std::{collections::HashMap, ops::Range, sync::Arc};
use unicode_bidi::{
    BidiClass, Direction, Level, ParagraphBidiInfo, bidi_class, get_base_direction_full,
};
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

pub struct Run {
    /// Its graphemes in the paragraph.
    pub range: Range<usize>,
    pub script: Option<Script>,
    pub glyphs: Vec<Positioned>,
}

/// Both lists are in the order of reading.
pub struct Paragraph {
    pub graphemes: Vec<Grapheme>,
    pub runs: Vec<Run>,
}

pub struct ShapedText {
    pub paragraphs: Vec<Paragraph>,
    /// The text begins at the right.
    pub is_right_to_left: bool,
    /// For each system font in use, how far its ink goes above and below the baseline, in ems.
    reaches: HashMap<*const Scalable, [f32; 2]>,
}

impl ShapedText {
    pub fn new(text: &str, font: &Font) -> Self {
        let mut paragraphs: Vec<_> = text.lines().map(graphemes).collect();
        choose_fonts(&mut paragraphs, font);
        // Boxes have no direction, so they alone do not turn a text round.
        let is_bidirectional = paragraphs.iter().flatten().any(|grapheme| {
            let from_right = |one| {
                matches!(
                    bidi_class(one),
                    BidiClass::R | BidiClass::AL | BidiClass::AN
                )
            };
            grapheme.supplier != Supplier::Missing && grapheme.text.chars().any(from_right)
        });
        if !is_bidirectional {
            let graphemes = paragraphs.iter_mut().flatten();
            graphemes.for_each(|grapheme| grapheme.level = Level::ltr());
        }
        let shape = |graphemes: Vec<Grapheme>| Paragraph {
            runs: runs(&graphemes, &font.face),
            graphemes,
        };
        let paragraphs: Vec<_> = paragraphs.into_iter().map(shape).collect();
        Self {
            reaches: reaches(&paragraphs),
            paragraphs,
            is_right_to_left: is_bidirectional && get_base_direction_full(text) == Direction::Rtl,
        }
    }

    /// How far the ink of a system font goes above and below the baseline in this text, in ems.
    pub fn reach(&self, face: &Arc<Scalable>) -> [f32; 2] {
        let reach = self.reaches.get(&Arc::as_ptr(face));
        reach.copied().unwrap_or_default()
    }

    /// Whether a system font draws any letters, as opposed to symbols and emoji.
    pub fn borrows_letters(&self) -> bool {
        self.paragraphs.iter().any(|Paragraph { graphemes, runs }| {
            let is_borrowed =
                |run: &Run| matches!(graphemes[run.range.start].supplier, Supplier::System(_));
            runs.iter()
                .any(|run| run.script.is_some() && is_borrowed(run))
        })
    }
}

/// The graphemes of a paragraph, whose first letter gives its direction.
fn graphemes(paragraph: &str) -> Vec<Grapheme> {
    let typed_levels = ParagraphBidiInfo::new(paragraph, None).reordered_levels(0..paragraph.len());
    let mut text = String::new();
    let mut levels = Vec::new();
    for (at, character) in paragraph.char_indices() {
        if !is_formatting(character) {
            text.push(character);
            levels.resize(text.len(), typed_levels[at]);
        }
    }
    text.grapheme_indices(true)
        .filter(|(_, grapheme)| !visible(grapheme).is_empty())
        .map(|(at, grapheme)| Grapheme::new(grapheme.nfc().collect(), levels[at]))
        .collect()
}

fn runs(paragraph: &[Grapheme], face: &Face) -> Vec<Run> {
    let mut segments: Vec<Segment> = Vec::new();
    for (at, grapheme) in paragraph.iter().enumerate() {
        let script = script(&grapheme.text);
        match segments.last_mut() {
            Some(last)
                if paragraph[at - 1].supplier == grapheme.supplier
                    && paragraph[at - 1].level == grapheme.level
                    && last
                        .script
                        .zip(script)
                        .is_none_or(|(one, other)| one == other) =>
            {
                last.range.end += 1;
                last.script = last.script.or(script);
            }
            _ => segments.push(Segment {
                paragraph,
                range: at..at + 1,
                script,
            }),
        }
    }
    let shape = |segment: Segment| Run {
        glyphs: match (&paragraph[segment.range.start].supplier, face) {
            (Supplier::System(face), _) | (Supplier::Chosen, Face::Scalable(face)) => {
                segment.shape_scalable(face)
            }
            (Supplier::Chosen, Face::Bitmap(face)) => segment.shape_bitmap(&**face),
            (Supplier::Gap | Supplier::Missing, _) => segment.one_by_one(),
        },
        range: segment.range,
        script: segment.script,
    };
    segments.into_iter().map(shape).collect()
}

fn reaches(paragraphs: &[Paragraph]) -> HashMap<*const Scalable, [f32; 2]> {
    let mut reaches = HashMap::<_, [f32; 2]>::new();
    for Paragraph { graphemes, runs } in paragraphs {
        for glyph in runs.iter().flat_map(|run| &run.glyphs) {
            if let Supplier::System(face) = &graphemes[glyph.cluster].supplier
                && let Some([_, top, _, bottom]) = face.edges(glyph.id, None)
            {
                let [above, below] = reaches.entry(Arc::as_ptr(face)).or_default();
                *above = above.max(-top - glyph.offset[1]);
                *below = below.max(bottom + glyph.offset[1]);
            }
        }
    }
    reaches
}
