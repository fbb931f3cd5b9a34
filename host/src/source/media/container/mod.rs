//! Reading the containers of files, for what the decoders leave unread or read in only some of their versions.

pub mod boxes;
pub mod matroska;
pub mod tiff;
pub mod y4m;

use std::io::{self, Read};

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
    /// Whether the container says that there is alpha, which not every ffmpeg decodes.
    pub has_alpha: bool,
    /// An AVIF sequence's tracks.
    pub tracks: Vec<boxes::Track>,
    /// A photo is never interlaced, and its matrix does not depend on its size.
    pub is_photo: bool,
}

pub fn read_words<const N: usize>(input: &mut impl Read) -> io::Result<[[u8; 4]; N]> {
    let mut words = [[0; 4]; N];
    input.read_exact(words.as_flattened_mut())?;
    Ok(words)
}
