//! AVIF and HEIC.
//!
//! Each version of ffmpeg understands a different share of this container. So it is given only the coded tiles of a
//! still, which `heic_rs` finds, and the grid, alpha, crop, orientation and colour are applied here. A sequence
//! plays as a video.

mod bitstream;
mod properties;

use std::{
    fs::File,
    io::{BufReader, Cursor},
};

use heic_rs::{Error, boxes::BoxIter, context::Context, transform::crop_rect};
use image::{DynamicImage, RgbaImage, imageops};

use super::{
    MediaSettings, Problem,
    adjustments::Adjustments,
    container::{Tags, boxes},
    limits,
    unsupported::OTHER_HEIF,
    video::{Decoder, Input, Size},
};
use crate::frame::Frame;
use bitstream::Codec;

/// Far more than the descriptions of a thousand tiles and a colour profile.
const MAX_META_BYTES: u64 = 16 << 20;

/// For each pixel of 8-bit RGBA: the picture, and two copies for alpha, cropping or turning.
const COPIES: u64 = 3;

pub enum Heif {
    Still(Frame),
    Sequence(Tags),
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::Unsupported(_) => (&OTHER_HEIF).into(),
            other => Self::Damaged(other.to_string()),
        }
    }
}

pub fn read(file: &File, settings: &MediaSettings) -> Result<Heif, Problem> {
    let length = file.metadata()?.len();
    let mut file = BufReader::new(file);
    let meta = boxes::find(&mut file, 0..length, &[b"meta"]);
    let meta = meta.filter(|meta| meta.end - meta.start <= MAX_META_BYTES);
    let meta = boxes::read(&mut file, b"meta", meta.unwrap_or_default())?;
    let (heif, tracks) = (describe(&meta), boxes::tracks(&mut file));
    if (tracks.iter()).any(|track| track.samples > 1 || heif.is_err()) {
        let cover = heif.and_then(|heif| properties::tags(&heif, &Default::default()));
        return Ok(Heif::Sequence(Tags {
            tracks,
            ..cover.unwrap_or_default()
        }));
    }
    let (heif, mut bytes) = (heif?, Vec::new());
    boxes::read_range(&mut file, 0..length, &mut bytes)?;
    still(
        &Context {
            file: &bytes,
            ..heif
        },
        settings,
    )
    .map(Heif::Still)
}

/// The items of a `meta` box, with no file yet. `Context::open` would refuse an AVIF.
fn describe(meta: &[u8]) -> Result<Context<'_>, Error> {
    // Extents that take no bytes could be so many that they would fill memory. Only a lone item has use for one.
    let locations = BoxIter::new(meta.get(12..).unwrap_or_default()).require(b"iloc", "iloc")?;
    if locations.payload.get(4) == Some(&0) && locations.payload.len() > 64 {
        return Err(Error::Malformed("its items have no places"));
    }
    Ok(Context {
        file: &[],
        ftyp: heic_rs::ftyp::parse(b"\0\0\0\x10ftypmif1\0\0\0\0")?,
        meta: heic_rs::meta::parse(meta)?,
    })
}

fn still(heif: &Context, settings: &MediaSettings) -> Result<Frame, Problem> {
    let primary = heif.meta.primary;
    let grid = Grid::of(heif, primary, settings)?;
    let tags = properties::tags(heif, &heif.props(grid.tiles[0])?)?;
    let adjustments = Adjustments::of(&tags);

    let mut pixels = grid.decode(heif, tags)?;
    if let Some(alpha) = heif.alpha_item(primary)? {
        let grid = Grid::of(heif, alpha, settings)?;
        let tags = Tags {
            color: Some(Default::default()),
            // Alpha in HEIC has the full range, whatever its bitstream says.
            is_full_range: (grid.codec == Codec::Hevc).then_some(true),
            ..Tags::default()
        };
        set_alpha(&mut pixels, &grid.decode(heif, tags)?);
    }
    // A crop that does not lie inside the picture is ignored.
    if let Some(crop) = heif.props(primary)?.clap()
        && let Ok((left, top, width, height)) = crop_rect(grid.size.0, grid.size.1, crop)
    {
        pixels = imageops::crop_imm(&pixels, left, top, width, height).to_image();
    }
    Ok(adjustments.fit(pixels.into(), &mut settings.fitter()))
}

/// A picture's tiles, row by row. Most pictures are one tile.
struct Grid {
    tiles: Vec<u32>,
    columns: usize,
    size: (u32, u32),
    codec: Codec,
}

impl Grid {
    /// Checks the size, before any pixel is held.
    fn of(heif: &Context, item: u32, settings: &MediaSettings) -> Result<Self, Problem> {
        let size = heif.props(item)?.ispe.ok_or(Error::MissingBox("ispe"))?;
        let size = (size.width, size.height);
        limits::admit(size, settings.megapixels.still)?;
        limits::check_memory(size, u64::from(size.0) * u64::from(size.1) * 4 * COPIES)?;
        let (columns, tiles) = match heif.grid(item)? {
            Some((grid, tiles)) => (grid.columns as usize, tiles),
            None => (1, vec![item]),
        };
        let first = (heif.meta.item(tiles[0])).ok_or(Error::MissingItem(tiles[0]))?;
        let codec = Codec::of(&first.item_type).ok_or(&OTHER_HEIF)?;
        Ok(Self {
            tiles,
            columns,
            size,
            codec,
        })
    }

    /// The picture in sRGB as it is stored.
    fn decode(&self, heif: &Context, tags: Tags) -> Result<RgbaImage, Problem> {
        let (mut video, mut claimed) = (Vec::new(), 0);
        for (index, &tile) in (0..).zip(&self.tiles) {
            let data = heif.item_data(tile)?;
            // Tiles can share their bytes, but may not claim so many that they would fill memory.
            claimed += data.len() as u64;
            if claimed > heif.file.len() as u64 + MAX_META_BYTES {
                return Err(Problem::cut_short());
            }
            (self.codec).append(&mut video, index, &heif.props(tile)?, &data)?;
        }
        let tags = Tags {
            orientation: Some(Vec::new()),
            is_premultiplied: false,
            is_photo: true,
            ..tags
        };
        let input = Input::heif_tiles(Cursor::new(video), self.codec.demuxer());
        let mut decoder = Decoder::start(input, tags, Size::Whole)?;
        let stated = heif.props(self.tiles[0])?.ispe;
        let mut pixels = RgbaImage::new(self.size.0, self.size.1);
        for index in 0..self.tiles.len() {
            let Some((tile, _)) = decoder.read()? else {
                return Err(Problem::Damaged("a part of its picture is missing".into()));
            };
            let tile = DynamicImage::into_rgba8(decoder.adjustments.apply(tile));
            let (width, height) =
                stated.map_or(tile.dimensions(), |size| (size.width, size.height));
            let left = (index % self.columns) as i64 * i64::from(width);
            let top = (index / self.columns) as i64 * i64::from(height);
            imageops::replace(&mut pixels, &tile, left, top);
        }
        Ok(pixels)
    }
}

/// `alpha` is grey, and may have another size.
fn set_alpha(pixels: &mut RgbaImage, alpha: &RgbaImage) {
    let (width, height) = pixels.dimensions();
    for (x, y, pixel) in pixels.enumerate_pixels_mut() {
        pixel[3] = alpha[(x * alpha.width() / width, y * alpha.height() / height)][1];
    }
}

#[cfg(test)]
mod tests;
