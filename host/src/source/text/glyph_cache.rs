//! The different glyphs of one message at one size, each made once.

use super::{
    Style,
    font::{BitmapFace, Glyph, Placement, Scalable},
};
use harfrust::GlyphId;
use std::{collections::HashMap, sync::Arc};

/// The most bytes in all the different glyphs of a message.
const MAX_INK: usize = 64 << 20;

/// How much of a glyph is made.
#[derive(Clone, Copy)]
pub enum Detail {
    /// Its place and size, which is enough to try whether a size fits.
    Frame,
    Ink,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Bitmap(GlyphId),
    /// With the bits of the phase.
    Scalable(*const Scalable, GlyphId, [u32; 2]),
}

pub struct GlyphCache<'a> {
    style: &'a Style,
    detail: Detail,
    /// `None` for a glyph that cannot be drawn.
    glyphs: HashMap<Key, Option<Arc<Glyph>>>,
    bytes: usize,
}

impl<'a> GlyphCache<'a> {
    pub fn new(style: &'a Style, detail: Detail) -> Self {
        Self {
            style,
            detail,
            glyphs: HashMap::new(),
            bytes: 0,
        }
    }

    /// Whether the glyphs have passed [`MAX_INK`]. From then on it makes no more.
    pub fn has_overflowed(&self) -> bool {
        self.bytes > MAX_INK
    }

    pub fn bitmap(&mut self, face: &dyn BitmapFace, id: GlyphId, size: i32) -> Option<Arc<Glyph>> {
        let character = char::from_u32(id.to_u32()).filter(|_| id != GlyphId::NOTDEF);
        self.get(Key::Bitmap(id), 1, || face.glyph(character?, size))
    }

    /// A face has the same em in all calls.
    pub fn scalable(
        &mut self,
        face: &Scalable,
        id: GlyphId,
        placement: Placement,
    ) -> Option<Arc<Glyph>> {
        let (style, detail) = (self.style, self.detail);
        let key = Key::Scalable(face, id, placement.phase.map(f32::to_bits));
        let bytes_per_pixel = if face.has_color() { 4 } else { 1 };
        self.get(key, bytes_per_pixel, || match detail {
            _ if id == GlyphId::NOTDEF => None,
            Detail::Frame => face.frame(id, placement),
            Detail::Ink => {
                let glyph = face.draw(id, placement, style.color)?;
                Some(match style.font.one_color {
                    true => glyph.in_one_color(),
                    false => glyph,
                })
            }
        })
    }

    fn get(
        &mut self,
        key: Key,
        bytes_per_pixel: usize,
        make: impl FnOnce() -> Option<Glyph>,
    ) -> Option<Arc<Glyph>> {
        if self.has_overflowed() {
            return None;
        }
        let glyph = self.glyphs.entry(key).or_insert_with(|| {
            let glyph = make()?;
            self.bytes += (glyph.width * glyph.height) as usize * bytes_per_pixel;
            Some(Arc::new(glyph))
        });
        glyph.clone()
    }
}
