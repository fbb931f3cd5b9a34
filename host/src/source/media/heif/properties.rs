//! What the properties of a HEIF item say about showing it.

use heic_rs::{
    context::Context,
    meta::iref::{self, RefKind},
    props::{
        ItemProps, Transform,
        colr::Range,
        simple::{Mirror, Rotation},
    },
};
use image::metadata::Orientation;

use crate::source::media::{
    color::{ColorSpace, UNSPECIFIED},
    container::Tags,
};

/// The tags of the primary item. A grid may leave its colour to `tile`.
pub fn tags(heif: &Context, tile: &ItemProps) -> heic_rs::Result<Tags> {
    let (meta, item) = (&heif.meta, heif.props(heif.meta.primary)?);
    let codes = item.nclx.or(tile.nclx);
    let code = |code: u16| code.try_into().unwrap_or(UNSPECIFIED);
    let named = codes
        .map(|codes| [codes.primaries, codes.transfer].map(code))
        .filter(|&codes| codes != [UNSPECIFIED; 2])
        .map(|[primaries, transfer]| ColorSpace::Cicp {
            primaries,
            transfer,
        });
    // Beside a profile, the code points give only the matrix and the range.
    let profile = item.icc.or(tile.icc);
    Ok(Tags {
        orientation: Some(item.transforms.iter().filter_map(orientation).collect()),
        color: profile.map(|bytes| ColorSpace::Icc(bytes.into())).or(named),
        matrix: codes.map(|codes| code(codes.matrix_code)),
        is_full_range: codes.map(|codes| codes.range == Range::Full),
        is_premultiplied: !iref::targets(&meta.refs, meta.primary, RefKind::Other(*b"prem"))
            .is_empty(),
        is_photo: true,
        ..Tags::default()
    })
}

fn orientation(transform: &Transform) -> Option<Orientation> {
    match transform {
        Transform::Rotate(Rotation::Ccw90) => Some(Orientation::Rotate270),
        Transform::Rotate(Rotation::Ccw180) => Some(Orientation::Rotate180),
        Transform::Rotate(Rotation::Ccw270) => Some(Orientation::Rotate90),
        // `heic_rs` names the two mirrors the other way round from libavif, which the tests follow.
        Transform::Mirror(Mirror::LeftRight) => Some(Orientation::FlipVertical),
        Transform::Mirror(Mirror::TopBottom) => Some(Orientation::FlipHorizontal),
        Transform::Rotate(Rotation::None) | Transform::Crop(_) => None,
    }
}
