//! What ffmpeg leaves unread in a file, or reads in only some of its versions.

pub mod boxes;
pub mod tiff;

use image::metadata::Orientation;

use super::color::ColorSpace;

/// What a container says of its pictures. It overrides what ffmpeg finds.
#[derive(Clone, Default)]
pub struct Tags {
    /// If this is given, even with no steps, ffmpeg turns nothing.
    pub orientation: Option<Vec<Orientation>>,
    pub color: Option<ColorSpace>,
    /// A code point of ITU-T H.273, table 4.
    pub matrix: Option<u8>,
    pub is_full_range: Option<bool>,
    pub is_premultiplied: bool,
    /// An AVIF sequence's tracks.
    pub tracks: Vec<boxes::Track>,
    /// A photo is never interlaced, and its matrix does not depend on its size.
    pub is_photo: bool,
}
