//! Turns a run of text into glyphs, with HarfRust: joining, reordering, marks, mirroring and kerning.

use super::{
    characters::{is_joiner, is_leading_vowel, visible},
    fallback::Grapheme,
    font::{BitmapFace, Scalable},
};
use harfrust::{
    Buffer, BufferFlags, Direction, Font, FontFuncs, GlyphId, Script, ShapeOptions, ShaperFont,
    font::TableFunction,
};
use std::{iter::zip, ops::Range, sync::Arc};

/// The graphemes on each side of a run that may decide how its ends join.
const CONTEXT: usize = 2;

/// A glyph that the shaper chose. Those of a run are in order from the left.
pub struct Positioned {
    /// In a bitmap font, this is a code point.
    pub id: GlyphId,
    /// The index in the paragraph of its cluster's first grapheme.
    pub cluster: usize,
    /// In ems. In a bitmap font, this is 0 for a mark and positive for anything else.
    pub advance: f32,
    /// To the right and down, in ems.
    pub offset: [f32; 2],
}

/// Graphemes of one font, script and direction.
pub struct Segment<'a> {
    pub paragraph: &'a [Grapheme],
    pub range: Range<usize>,
    pub script: Option<Script>,
}

impl Segment<'_> {
    pub fn shape_scalable(&self, face: &Scalable) -> Vec<Positioned> {
        self.shape(&ShaperFont::new(&face.font), |text| text.chars().collect())
    }

    pub fn shape_bitmap(&self, face: &dyn BitmapFace) -> Vec<Positioned> {
        let graphemes = &self.paragraph[self.range.clone()];
        let is_simple =
            |grapheme: &Grapheme| grapheme.level.is_ltr() && visible(&grapheme.text).len() == 1;
        if self.script != Some(Script::ARABIC) && graphemes.iter().all(is_simple) {
            return self.one_by_one();
        }
        // With no tables to go by, the shaper joins Arabic by its presentation forms.
        let Some(empty) = Font::new(TableFunction::new(Arc::new(|_| None)), 0) else {
            return self.one_by_one();
        };
        let code_points = CodePoints(face);
        let font = ShaperFont::new(&empty).with_font_funcs(Some(&code_points));
        self.shape(&font, |text| {
            let joiners = text.chars().filter(|&character| is_joiner(character));
            visible(text).into_iter().chain(joiners).collect()
        })
    }

    /// Each character as the glyph of its code point.
    pub fn one_by_one(&self) -> Vec<Positioned> {
        let mut glyphs = Vec::new();
        for cluster in self.range.clone() {
            let characters = visible(&self.paragraph[cluster].text).into_iter();
            glyphs.extend(characters.map(|character| Positioned {
                id: GlyphId::new(character.into()),
                cluster,
                advance: 1.0,
                offset: [0.0; 2],
            }));
        }
        glyphs
    }

    fn shape(&self, font: &ShaperFont, spell: impl Fn(&str) -> Vec<char>) -> Vec<Positioned> {
        let Range { start, end } = self.range;
        let mut buffer = Buffer::new();
        let mut cluster = start;
        for at in start..end {
            let text = &self.paragraph[at].text;
            for character in spell(text) {
                buffer.push(character.into(), cluster as u32);
            }
            if !text.ends_with(is_leading_vowel) {
                cluster = at + 1;
            }
        }
        let text = |graphemes: &[Grapheme]| -> String {
            graphemes.iter().map(|grapheme| &*grapheme.text).collect()
        };
        let after = self.paragraph.len().min(end + CONTEXT);
        buffer.set_pre_context(&text(&self.paragraph[start.saturating_sub(CONTEXT)..start]));
        buffer.set_post_context(&text(&self.paragraph[end..after]));
        buffer.set_flags(BufferFlags::REMOVE_DEFAULT_IGNORABLES);
        buffer.set_script(self.script);
        buffer.set_direction(match self.paragraph[start].level.is_rtl() {
            true => Direction::RightToLeft,
            false => Direction::LeftToRight,
        });
        let shaped = harfrust::shape(font, &mut buffer, ShapeOptions::new());
        if shaped.is_err() || !buffer.allocation_successful() {
            // The font's tables ran away. Glyph 0 is drawn as a box, and reported.
            let undefined = |glyph| Positioned {
                id: GlyphId::NOTDEF,
                ..glyph
            };
            return self.one_by_one().into_iter().map(undefined).collect();
        }
        let ems = |units: i32| units as f32 / f32::from(font.units_per_em());
        zip(buffer.glyph_infos(), buffer.glyph_positions())
            .map(|(glyph, position)| Positioned {
                id: GlyphId::new(glyph.glyph_id),
                cluster: glyph.cluster as usize,
                advance: ems(position.x_advance),
                offset: [ems(position.x_offset), -ems(position.y_offset)],
            })
            .collect()
    }
}

/// Shows the shaper a bitmap font as one in which each character is the glyph of its code point.
struct CodePoints<'a>(&'a dyn BitmapFace);

impl FontFuncs for CodePoints<'_> {
    fn nominal_glyph(&self, _: &ShaperFont, code: u32) -> Option<GlyphId> {
        let is_had = char::from_u32(code).is_some_and(|character| self.0.has(character));
        is_had.then_some(GlyphId::new(code))
    }

    fn glyph_h_advance(&self, _: &ShaperFont, _: GlyphId) -> i32 {
        1
    }
}
