//! AVIF and HEIC.
//!
//! Each version of ffmpeg understands a different share of this container. So it is given only the coded tiles of a
//! still, and the grid, alpha, crop, orientation and colour are applied here. A sequence plays as a video.

mod bitstream;
mod items;
mod properties;

use std::{
    fs::File,
    io::{BufReader, Cursor},
};

use image::{DynamicImage, RgbaImage, imageops};

use super::{
    Problem, Settings,
    adjustments::Adjustments,
    container::{
        Tags,
        boxes::{self, Fields},
    },
    limits,
    unsupported::OTHER_HEIF,
    video::{Decoder, Input, Size},
};
use crate::frame::Frame;
use bitstream::Codec;
use items::{Item, Items};

/// Far more than the descriptions of a thousand tiles and a colour profile.
const MAX_META_BYTES: u64 = 16 << 20;

/// For each pixel of 8-bit RGBA: the picture, and two copies for alpha, cropping or turning.
const COPIES: u64 = 3;

pub enum Heif {
    Still(Frame),
    Sequence(Tags),
}

fn malformed() -> Problem {
    Problem::Damaged("the description of its picture is malformed".into())
}

pub fn read(file: &File, settings: &Settings) -> Result<Heif, Problem> {
    let length = file.metadata()?.len();
    let mut file = BufReader::new(file);
    let mut meta = Vec::new();
    if let Some(range) = boxes::find(&mut file, 0..length, &[b"meta"]) {
        if range.end - range.start > MAX_META_BYTES {
            return Err(malformed());
        }
        boxes::read_range(&mut file, range, &mut meta)?;
    }
    let items = Items::parse(&meta, length);
    let tracks = boxes::tracks(&mut file);
    if tracks
        .iter()
        .any(|track| track.samples > 1 || items.is_none())
    {
        let cover = items.and_then(|mut items| items.by_id.remove(&items.primary));
        let tags = cover.map(|item| properties::tags(&item, &item));
        return Ok(Heif::Sequence(Tags {
            tracks,
            ..tags.unwrap_or_default()
        }));
    }
    let items = items.ok_or_else(malformed)?;
    Still {
        file,
        length,
        items: &items,
        settings,
    }
    .read()
}

struct Still<'a> {
    file: BufReader<&'a File>,
    length: u64,
    items: &'a Items<'a>,
    settings: &'a Settings,
}

/// A picture's tiles, row by row. Most pictures are one tile.
struct Grid<'a> {
    tiles: Vec<&'a Item<'a>>,
    columns: usize,
    size: (u32, u32),
}

impl<'a> Still<'a> {
    fn read(mut self) -> Result<Heif, Problem> {
        let Items { primary, by_id } = self.items;
        let item = by_id.get(primary).ok_or_else(malformed)?;
        let grid = self.grid(item)?;
        let tags = properties::tags(item, grid.tiles[0]);
        let alpha = by_id.values().find(|other| {
            properties::is_alpha(other) && other.referred(b"auxl").any(|id| id == *primary)
        });
        let adjustments = Adjustments::of(&tags);

        let mut pixels = self.decode(&grid, tags)?;
        if let Some(alpha) = alpha {
            let grid = self.grid(alpha)?;
            let tags = Tags {
                color: Some(Default::default()),
                // Alpha in HEIC has the full range, whatever its bitstream says.
                is_full_range: (grid.tiles[0].kind == *b"hvc1").then_some(true),
                ..Tags::default()
            };
            set_alpha(&mut pixels, &self.decode(&grid, tags)?);
        }
        if let Some([left, top, width, height]) = properties::crop(item, grid.size) {
            pixels = imageops::crop_imm(&pixels, left, top, width, height).to_image();
        }
        let frame = adjustments.fit(pixels.into(), &mut self.settings.fitter());
        Ok(Heif::Still(frame))
    }

    /// Checks the size, before any pixel is held.
    fn grid(&mut self, item: &'a Item<'a>) -> Result<Grid<'a>, Problem> {
        let size = item.size().ok_or_else(malformed)?;
        limits::admit(size, self.settings.megapixels.still)?;
        limits::check_memory(size, u64::from(size.0) * u64::from(size.1) * 4 * COPIES)?;
        let (mut tiles, mut columns) = (vec![item], 1);
        if item.kind == *b"grid" {
            self.check_length(&tiles)?;
            let data = item.data(&mut self.file)?;
            let Some(&[_version, _flags, last_row, last_column]) = Fields(&data).bytes(4) else {
                return Err(malformed());
            };
            columns = usize::from(last_column) + 1;
            let ids = item.referred(b"dimg");
            tiles = ids.filter_map(|id| self.items.by_id.get(&id)).collect();
            if tiles.len() != columns * (usize::from(last_row) + 1) {
                return Err(malformed());
            }
        }
        self.check_length(&tiles)?;
        Ok(Grid {
            tiles,
            columns,
            size,
        })
    }

    /// Items can share their bytes, but may not claim so many that they would fill memory.
    fn check_length(&self, items: &[&Item]) -> Result<(), Problem> {
        let lengths = items.iter().map(|item| item.length());
        match lengths.fold(0, u64::saturating_add) <= self.length + MAX_META_BYTES {
            true => Ok(()),
            false => Err(Problem::Damaged("it ends too early".into())),
        }
    }

    /// The picture in sRGB as it is stored.
    fn decode(&mut self, grid: &Grid, tags: Tags) -> Result<RgbaImage, Problem> {
        let codec = Codec::of(&grid.tiles[0].kind).ok_or(&OTHER_HEIF)?;
        let mut video = Vec::new();
        for (index, tile) in (0..).zip(&grid.tiles) {
            let data = tile.data(&mut self.file)?;
            codec
                .append(&mut video, index, tile, &data)
                .ok_or_else(malformed)?;
        }
        let tags = Tags {
            orientation: Some(Vec::new()),
            is_premultiplied: false,
            is_photo: true,
            ..tags
        };
        let input = Input::heif_tiles(Cursor::new(video), codec.demuxer());
        let mut decoder = Decoder::start(input, tags, Size::Whole)?;
        let mut pixels = RgbaImage::new(grid.size.0, grid.size.1);
        for index in 0..grid.tiles.len() {
            let Some((tile, _)) = decoder.read()? else {
                return Err(Problem::Damaged("a part of its picture is missing".into()));
            };
            let tile = DynamicImage::into_rgba8(decoder.adjustments.apply(tile));
            let (width, height) = grid.tiles[0].size().unwrap_or(tile.dimensions());
            let left = (index % grid.columns) as i64 * i64::from(width);
            let top = (index / grid.columns) as i64 * i64::from(height);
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
