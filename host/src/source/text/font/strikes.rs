//! Bitmap OpenType fonts (`.otb`). Each strike is a set of glyphs at one size, in the `EBDT` table.

use super::{BitmapFace, Glyph, Line, Sizing};
use read_fonts::{
    TableProvider,
    model::{
        Font,
        glyph::bitmap::{BitmapSource, Pixels},
    },
};

pub struct Strikes {
    font: Font,
    /// The line and the index of each strike, from the lowest line. There is at least one.
    strikes: Vec<(Line, u32)>,
}

impl Strikes {
    /// `None` for a font that has outlines, or no strikes.
    pub fn of(font: &Font) -> Option<Self> {
        if font.bitmap_strikes().source() != Some(BitmapSource::Ebdt) {
            return None;
        }
        let has_outline = |(_, id)| {
            let outline = font.outline_glyphs().get(id);
            outline.is_some_and(|outline| outline.extents().is_ok_and(|ink| ink.width > 0.0))
        };
        let mut strikes = Vec::new();
        for (index, strike) in (0..).zip(font.tables().eblc().ok()?.bitmap_sizes()) {
            let ascent = i32::from(strike.hori.ascender());
            // Some editors give the descent no sign, and some give no line at all.
            let height = ascent + i32::from(strike.hori.descender()).abs();
            let em = i32::from(strike.ppem_y());
            let line = match ascent > 0 {
                true => Line { ascent, height },
                false => Line {
                    ascent: em - em / 5,
                    height: em,
                },
            };
            strikes.extend((em > 0).then_some((line, index)));
        }
        strikes.sort_by_key(|(line, _)| line.height);
        (!strikes.is_empty() && !font.charmap().unicodes().any(has_outline)).then(|| Self {
            font: font.clone(),
            strikes,
        })
    }

    /// The strike that comes nearest to `size` from below, with the least enlargement.
    fn choose(&self, size: i32) -> (Line, u32) {
        let fitting = self.strikes.iter().filter(|(line, _)| line.height <= size);
        let nearest = fitting.max_by_key(|(line, _)| line.height * line.times(size));
        *nearest.unwrap_or(&self.strikes[0])
    }

    fn stored(&self, character: char, strike: u32) -> Option<Glyph> {
        let id = self.font.charmap().map_unicode(character)?;
        let bitmap = self.font.bitmap_strikes().get(strike)?.get(id)?;
        let Pixels::Mask(mask) = bitmap.pixels() else {
            return None;
        };
        Some(Glyph {
            left: bitmap.inner_x_bearing(),
            top: -bitmap.inner_y_bearing(),
            width: bitmap.width() as i32,
            height: bitmap.height() as i32,
            advance: bitmap.h_advance()? as i32,
            ink: mask.pixels().collect(),
            ..Glyph::default()
        })
    }
}

impl BitmapFace for Strikes {
    fn line(&self, size: i32) -> Line {
        let (line, _) = self.choose(size);
        line.enlarged(line.times(size))
    }

    fn glyph(&self, character: char, size: i32) -> Option<Glyph> {
        let (line, strike) = self.choose(size);
        self.stored(character, strike)?.enlarged(line.times(size))
    }

    fn has(&self, character: char) -> bool {
        let has = |&(_, strike): &(Line, u32)| self.stored(character, strike).is_some();
        self.strikes.iter().any(has)
    }

    fn sizing(&self) -> Sizing {
        match self.strikes[..] {
            [(line, _)] => Sizing::Own(line.height),
            _ => Sizing::Fill {
                legible: self.strikes[0].0.height,
            },
        }
    }
}
