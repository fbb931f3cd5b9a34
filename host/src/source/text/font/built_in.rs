//! The public-domain X11 "fixed" fonts, as embedded-graphics carries them.

use super::{BitmapFace, Glyph, Line, Sizing};
use embedded_graphics::{
    image::GetPixel,
    mono_font::{self, MonoFont},
    prelude::{OriginDimensions, Point},
};

/// One font. Its glyphs come in a sheet for each part of ISO 8859.
#[derive(Clone, Copy)]
pub struct BuiltIn {
    pub name: &'static str,
    sheets: &'static [MonoFont<'static>],
}

macro_rules! fonts {
    ($($name:literal $font:ident,)*) => {
        &[$(BuiltIn {
            name: $name,
            sheets: &[
                mono_font::iso_8859_1::$font,
                mono_font::iso_8859_2::$font,
                mono_font::iso_8859_3::$font,
                mono_font::iso_8859_5::$font,
                mono_font::iso_8859_7::$font,
                mono_font::iso_8859_10::$font,
                mono_font::iso_8859_13::$font,
                mono_font::iso_8859_14::$font,
                mono_font::iso_8859_15::$font,
                mono_font::iso_8859_16::$font,
            ],
        }),*]
    };
}

/// By height. Of two that are as tall, [`BySize`] takes the later.
pub static FONTS: &[BuiltIn] = fonts! {
    "4x6" FONT_4X6,
    "5x7" FONT_5X7,
    "5x8" FONT_5X8,
    "6x9" FONT_6X9,
    "6x10" FONT_6X10,
    "6x12" FONT_6X12,
    "6x13-bold" FONT_6X13_BOLD,
    "6x13" FONT_6X13,
    "7x14-bold" FONT_7X14_BOLD,
    "7x14" FONT_7X14,
    "9x15-bold" FONT_9X15_BOLD,
    "9x15" FONT_9X15,
    "9x18-bold" FONT_9X18_BOLD,
    "9x18" FONT_9X18,
    "10x20" FONT_10X20,
};

impl BuiltIn {
    fn own_line(&self) -> Line {
        let sheet = &self.sheets[0];
        Line {
            ascent: sheet.baseline as i32 + 1,
            height: sheet.character_size.height as i32,
        }
    }

    fn cut(&self, sheet: &MonoFont, character: char) -> Glyph {
        let Line { ascent, height } = self.own_line();
        let width = sheet.character_size.width as i32;
        let index = sheet.glyph_mapping.index(character) as i32;
        let across = sheet.image.size().width as i32 / width;
        let corner = Point::new(index % across * width, index / across * height);
        let cell = Glyph {
            left: 0,
            top: -ascent,
            width,
            height,
            advance: width,
            ..Glyph::default()
        };
        cell.inked(|x, y| {
            sheet
                .image
                .pixel(corner + Point::new(x, y))
                .is_some_and(|pixel| pixel.is_on())
        })
    }
}

impl BitmapFace for BuiltIn {
    fn line(&self, size: i32) -> Line {
        self.own_line().enlarged(self.own_line().times(size))
    }

    fn glyph(&self, character: char, size: i32) -> Option<Glyph> {
        // A sheet gives a question mark for whatever it lacks.
        let lacking = (character != '?').then(|| self.cut(&self.sheets[0], '?'));
        let mut glyphs = self.sheets.iter().map(|sheet| self.cut(sheet, character));
        glyphs
            .find(|glyph| Some(glyph) != lacking.as_ref())?
            .enlarged(self.own_line().times(size))
    }

    fn sizing(&self) -> Sizing {
        Sizing::Own(self.own_line().height)
    }
}

/// The tallest built-in font that is no taller than the size, enlarged past the tallest of all.
pub struct BySize;

impl BySize {
    /// The font, and the size to ask of it. A larger size never gives narrower text.
    fn choose(size: i32) -> (&'static BuiltIn, i32) {
        let times = if size < 28 { 1 } else { (size / 20).max(2) };
        let font = FONTS
            .iter()
            .rfind(|font| font.own_line().height * times <= size)
            .unwrap_or(&FONTS[0]);
        (font, font.own_line().height * times)
    }
}

impl BitmapFace for BySize {
    fn line(&self, size: i32) -> Line {
        let (font, size) = Self::choose(size);
        font.line(size)
    }

    fn glyph(&self, character: char, size: i32) -> Option<Glyph> {
        let (font, size) = Self::choose(size);
        font.glyph(character, size)
    }

    fn has(&self, character: char) -> bool {
        FONTS.iter().any(|font| font.has(character))
    }

    fn sizing(&self) -> Sizing {
        Sizing::Fill { legible: 7 }
    }
}
