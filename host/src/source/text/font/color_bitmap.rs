//! Colour glyphs that are stored as pictures, in the `CBDT` or `sbix` table.

use super::{Glyph, MAX_EXTENT, glyph::light};
use image::{
    ImageFormat, ImageReader, Limits, Rgba, Rgba32FImage, RgbaImage,
    imageops::{self, FilterType},
};
use read_fonts::model::glyph::bitmap::{BitmapGlyph, Pixels};
use std::io::Cursor;

/// The picture, resized in linear light to fill `frame`. `None` if it is damaged.
pub fn resize(bitmap: &BitmapGlyph, frame: Glyph) -> Option<Glyph> {
    let stored = decode(bitmap).filter(|stored| !stored.is_empty())?;
    let linear = Rgba32FImage::from_fn(stored.width(), stored.height(), |x, y| {
        let [red, green, blue, alpha] = stored[(x, y)].0;
        Rgba(light([red, green, blue], f32::from(alpha) / 255.0))
    });
    let (width, height) = (frame.width as u32, frame.height as u32);
    let resized = imageops::resize(&linear, width, height, FilterType::CatmullRom);
    Some(frame.colored(resized.pixels().map(|pixel| pixel.0)))
}

fn decode(bitmap: &BitmapGlyph) -> Option<RgbaImage> {
    let pixels: Vec<_> = match bitmap.pixels() {
        Pixels::Png(bytes) => {
            let mut limits = Limits::default();
            limits.max_image_width = Some(MAX_EXTENT as u32);
            limits.max_image_height = Some(MAX_EXTENT as u32);
            let mut reader = ImageReader::with_format(Cursor::new(bytes), ImageFormat::Png);
            reader.limits(limits);
            return Some(reader.decode().ok()?.into_rgba8());
        }
        Pixels::Bgra(pixels) => {
            let straight = |&[blue, green, red, alpha]: &[u8; 4]| {
                let code = |code| (f32::from(code) * 255.0 / f32::from(alpha)).round() as u8;
                [code(red), code(green), code(blue), alpha]
            };
            pixels.data().as_chunks().0.iter().map(straight).collect()
        }
        Pixels::Mask(mask) => mask.pixels().map(|ink| [255, 255, 255, ink]).collect(),
    };
    RgbaImage::from_raw(bitmap.width(), bitmap.height(), pixels.into_flattened())
}
