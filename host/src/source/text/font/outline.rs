//! TrueType and OpenType fonts. A size is the pixels in an em, as in CSS.

use super::{Face, FontProblem, Glyph, Line, MAX_EXTENT, Sizing};
use ab_glyph::{Font, FontVec, OutlinedGlyph, PxScaleFactor};

pub struct Outline {
    font: FontVec,
    units_per_em: f32,
}

impl Outline {
    /// Of a collection, the first font.
    pub fn parse(bytes: Vec<u8>) -> Result<Self, FontProblem> {
        let font = FontVec::try_from_vec(bytes).map_err(|_| FontProblem::Damaged)?;
        // A table that the end of the file cuts off is taken for absent.
        if font.codepoint_ids().next().is_none() {
            return Err(FontProblem::Format(
                "cut short, or has no Unicode table; copy it again, or choose another",
            ));
        }
        let units_per_em = font.units_per_em().ok_or(FontProblem::Damaged)?;
        Ok(Self { font, units_per_em })
    }

    fn pixels(&self, units: f32, size: i32) -> i32 {
        ((units * size as f32 / self.units_per_em).round() as i32).clamp(-MAX_EXTENT, MAX_EXTENT)
    }
}

impl Face for Outline {
    fn line(&self, size: i32) -> Line {
        let ascent = self.pixels(self.font.ascent_unscaled(), size).max(1);
        Line {
            ascent,
            height: ascent + self.pixels(self.font.descent_unscaled(), size).abs(),
        }
    }

    fn glyph(&self, character: char, size: i32) -> Option<Glyph> {
        let id = Some(self.font.glyph_id(character)).filter(|id| id.0 != 0)?;
        let advance = self.pixels(self.font.h_advance_unscaled(id), size).max(0);
        let Some(outline) = self.font.outline(id) else {
            // A colour emoji has a picture and no outline.
            return character.is_whitespace().then(|| Glyph {
                advance,
                ..Glyph::default()
            });
        };
        let scale = size as f32 / self.units_per_em;
        let factor = PxScaleFactor {
            horizontal: scale,
            vertical: scale,
        };
        let outlined = OutlinedGlyph::new(id.with_scale(size as f32), outline, factor);
        let bounds = outlined.px_bounds();
        let lengths = [bounds.min.x, bounds.min.y, bounds.width(), bounds.height()]
            .map(|length| length as i32);
        if lengths.iter().any(|length| length.abs() > MAX_EXTENT) {
            return None;
        }
        let [left, top, width, height] = lengths;
        let mut ink = vec![0; (width * height) as usize];
        outlined.draw(|x, y, covered| {
            ink[(y * width as u32 + x) as usize] = (covered * 255.0).round() as u8
        });
        Some(Glyph {
            left,
            top,
            width,
            height,
            advance,
            ink,
        })
    }

    fn kerning(&self, pair: [char; 2], size: i32) -> i32 {
        let [first, second] = pair.map(|character| self.font.glyph_id(character));
        self.pixels(self.font.kern_unscaled(first, second), size)
    }

    fn sizing(&self) -> Sizing {
        Sizing::Fill { legible: 10 }
    }
}
