//! What the properties of a HEIF item say about showing it.

use image::metadata::Orientation;

use super::items::Item;
use crate::source::media::{
    color::{ColorSpace, UNSPECIFIED},
    container::{Tags, boxes::Fields},
};

/// The names of an alpha plane in AVIF and in HEIC.
const ALPHA_NAMES: [&[u8]; 2] = [
    b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0",
    b"urn:mpeg:hevc:2015:auxid:1\0",
];

pub fn is_alpha(item: &Item) -> bool {
    let name = item.property(b"auxC").and_then(|fields| fields.0.get(4..));
    name.is_some_and(|name| ALPHA_NAMES.iter().any(|alpha| name.starts_with(alpha)))
}

/// The tags of `item`. A grid may leave its colour to `tile`.
pub fn tags(item: &Item, tile: &Item) -> Tags {
    let mut tags = Tags {
        orientation: Some(item.properties.iter().filter_map(orientation).collect()),
        is_premultiplied: item.referred(b"prem").next().is_some(),
        is_photo: true,
        ..Tags::default()
    };
    for (kind, content) in tile.properties.iter().chain(&item.properties) {
        if kind == b"colr" {
            read_color(Fields(content), &mut tags);
        }
    }
    tags
}

fn orientation((kind, content): &([u8; 4], &[u8])) -> Option<Orientation> {
    // A rotation counts quarter turns anticlockwise.
    match (kind, content.first()? & 3) {
        (b"irot", 1) => Some(Orientation::Rotate270),
        (b"irot", 2) => Some(Orientation::Rotate180),
        (b"irot", 3) => Some(Orientation::Rotate90),
        (b"imir", 0) => Some(Orientation::FlipVertical),
        (b"imir", 1) => Some(Orientation::FlipHorizontal),
        _ => None,
    }
}

/// An item may have both a profile and code points. The latter then give only the matrix and the range.
fn read_color(mut fields: Fields, tags: &mut Tags) -> Option<()> {
    match &fields.kind()? {
        b"prof" | b"rICC" => tags.color = Some(ColorSpace::Icc(fields.0.into())),
        b"nclx" => {
            let mut code = || u8::try_from(fields.number(2)?).ok();
            let (primaries, transfer, matrix) = (code()?, code()?, code()?);
            tags.matrix = Some(matrix);
            tags.is_full_range = Some(fields.number(1)? >= 0x80);
            let has_profile = matches!(tags.color, Some(ColorSpace::Icc(_)));
            if !has_profile && [primaries, transfer] != [UNSPECIFIED; 2] {
                tags.color = Some(ColorSpace::Cicp {
                    primaries,
                    transfer,
                });
            }
        }
        _ => {}
    }
    Some(())
}

/// The left, top, width and height of the clean aperture, if it has one that lies inside the picture.
pub fn crop(item: &Item, (width, height): (u32, u32)) -> Option<[u32; 4]> {
    let mut fields = item.property(b"clap")?;
    let mut fraction = || Some(f64::from(fields.number(4)? as i32) / fields.number(4)? as f64);
    let (across, down) = (fraction()?, fraction()?);
    // The offsets are those of the centre.
    let mut span = |length: f64, whole: u32| {
        let start = ((f64::from(whole) - length) / 2.0 + fraction()?).floor();
        let is_inside = length >= 1.0 && start >= 0.0 && start + length <= whole.into();
        is_inside.then_some((start as u32, length as u32))
    };
    let ((left, across), (top, down)) = (span(across, width)?, span(down, height)?);
    Some([left, top, across, down])
}
