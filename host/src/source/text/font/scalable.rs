//! TrueType and OpenType fonts of outlines or colour pictures. A size is the pixels in an em, as in CSS.

use super::{FontProblem, Glyph, Line, MAX_EXTENT, color_bitmap, color_layers, outline};
use read_fonts::{
    FontRef,
    model::{
        Blob, Font,
        glyph::{
            bitmap::{BitmapGlyph, BitmapSource},
            color::ColorGlyph,
            outline::OutlineGlyph,
        },
    },
    types::{F48Dot16, GlyphId, Matrix, Tag},
};

/// Opens one font of a file. Only a collection has more than the first.
pub(super) fn parse(bytes: Blob, index: u32) -> Result<Font, FontProblem> {
    let file = FontRef::from_index(&bytes, index).map_err(|_| FontProblem::Damaged)?;
    // A table that the end of the file cuts off would be taken for absent. The signature is not used.
    let is_cut_short = file.table_directory().table_records().iter().any(|table| {
        let end = u64::from(table.offset()) + u64::from(table.length());
        end > bytes.len() as u64 && table.tag() != Tag::new(b"DSIG")
    });
    let font = Font::new(bytes, index).filter(|_| !is_cut_short);
    let font = font.ok_or(FontProblem::Damaged)?;
    if font.charmap().unicodes().next().is_none() {
        return Err(FontProblem::Format(
            "cut short, or has no Unicode table; copy it again, or choose another",
        ));
    }
    Ok(font)
}

pub struct Scalable {
    pub font: Font,
    /// In ems.
    ascent: f32,
    descent: f32,
}

/// The size and the place at which a glyph is drawn.
#[derive(Clone, Copy)]
pub struct Placement {
    /// The pixels in an em.
    pub em: f32,
    /// The part of a pixel by which the glyph is right of and below its pen.
    pub phase: [f32; 2],
}

/// What a font has for one glyph.
enum Artwork<'a> {
    Layers(ColorGlyph<'a>),
    Bitmap(BitmapGlyph<'a>),
    Outline(OutlineGlyph<'a>),
    Blank,
}

impl Scalable {
    pub(super) fn new(font: Font) -> Result<Self, FontProblem> {
        let metrics = font.metrics();
        let is_sound = metrics.raw_units_per_em == metrics.units_per_em && metrics.num_glyphs > 0;
        let line = metrics.h_line().filter(|_| is_sound);
        let line = line.ok_or(FontProblem::Damaged)?;
        let ems = |units: F48Dot16| units.to_f64() as f32 / f32::from(metrics.units_per_em);
        Ok(Self {
            ascent: ems(line.ascender),
            descent: -ems(line.descender),
            font,
        })
    }

    pub fn line(&self, size: i32) -> Line {
        let pixels = |ems: f32| ((ems * size as f32).round() as i32).clamp(0, MAX_EXTENT);
        let ascent = pixels(self.ascent).max(1);
        Line {
            ascent,
            height: ascent + pixels(self.descent),
        }
    }

    /// Whether it can draw all the characters of a grapheme.
    pub fn has(&self, characters: &[char]) -> bool {
        let id = |&character: &char| self.font.charmap().map_unicode(character);
        let has_ink = |character: &char| {
            let edges = id(character).and_then(|id| self.edges(id, None));
            edges.is_some_and(|[left, _, right, _]| left < right)
        };
        // Spaces and the empty cell of Braille are blank, and so may be the parts of a colour flag.
        let may_be_blank = match *characters {
            [character] => character.is_whitespace() || character == '\u{2800}',
            _ => self.has_color(),
        };
        characters.iter().all(|character| id(character).is_some())
            && (may_be_blank || characters.iter().any(has_ink))
    }

    pub fn has_color(&self) -> bool {
        let bitmaps = self.font.bitmap_strikes().source();
        !self.font.color_glyphs().is_empty()
            || matches!(bitmaps, Some(BitmapSource::Cbdt | BitmapSource::Sbix))
    }

    /// The left, top, right and bottom of a glyph's ink, in ems from the pen. Down is positive.
    /// `None` if the glyph is damaged.
    pub fn edges(&self, id: GlyphId, em: Option<f32>) -> Option<[f32; 4]> {
        let extents = match self.artwork(id, em) {
            Artwork::Layers(layers) => layers.extents().ok()?,
            Artwork::Outline(outline) => outline.extents().ok()?,
            Artwork::Bitmap(bitmap) => {
                let mut extents = bitmap.extents();
                extents.x_bearing += bitmap.x_bearing() as f32;
                extents.y_bearing += bitmap.y_bearing() as f32;
                extents
            }
            Artwork::Blank => return Some([0.0; 4]),
        };
        let (left, top) = (extents.x_bearing, -extents.y_bearing);
        let edges = [left, top, left + extents.width, top + extents.height];
        Some(edges.map(|units| units / f32::from(self.font.units_per_em())))
    }

    /// The pixels that a glyph takes, with no ink yet. `None` if it is damaged or too large.
    pub fn frame(&self, id: GlyphId, Placement { em, phase }: Placement) -> Option<Glyph> {
        let edges = self.edges(id, Some(em))?;
        if edges[0] >= edges[2] {
            return Some(Glyph::default());
        }
        let edges = std::array::from_fn(|side| edges[side] * em + phase[side % 2]);
        match self.artwork(id, Some(em)) {
            // A picture is resized to whole pixels.
            Artwork::Bitmap(_) => Glyph::spanning(edges.map(f32::round)),
            _ => Glyph::spanning(edges),
        }
    }

    /// The glyph in its frame. `color` is the text's, which a colour glyph may use for some parts.
    pub fn draw(&self, id: GlyphId, placement: Placement, color: [u8; 3]) -> Option<Glyph> {
        let frame = self.frame(id, placement)?;
        if frame.width * frame.height == 0 {
            return Some(frame);
        }
        let scale = placement.em / f32::from(self.font.units_per_em());
        let [right, down] = placement.phase;
        let transform = Matrix::from_elements([scale, 0.0, 0.0, -scale, right, down]);
        match self.artwork(id, Some(placement.em)) {
            Artwork::Layers(layers) => {
                color_layers::paint(&self.font, &layers, transform, color, frame)
            }
            Artwork::Bitmap(bitmap) => color_bitmap::resize(&bitmap, frame),
            Artwork::Outline(outline) => outline::fill(&outline, transform, frame),
            Artwork::Blank => Some(frame),
        }
    }

    fn artwork(&self, id: GlyphId, em: Option<f32>) -> Artwork<'_> {
        let layers = || self.font.color_glyphs().get(id).map(Artwork::Layers);
        let bitmap = || {
            let bitmap = self.font.bitmap_strikes().select_bitmap(id, em);
            let colored = bitmap.filter(|bitmap| bitmap.source() != BitmapSource::Ebdt);
            colored.map(Artwork::Bitmap)
        };
        let outline = || self.font.outline_glyphs().get(id).map(Artwork::Outline);
        let artwork = layers().or_else(bitmap).or_else(outline);
        artwork.unwrap_or(Artwork::Blank)
    }
}
