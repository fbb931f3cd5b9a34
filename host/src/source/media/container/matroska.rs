//! The rotation of a Matroska video (RFC 9559, 5.1.4.1.28.41), which ffmpeg reads only from version 6.1.

use std::io::{self, Read};

use image::metadata::Orientation;

const EBML: u64 = 0x1A45_DFA3;
/// Segment, Tracks, TrackEntry, Video and Projection.
const PATH: [u64; 5] = [0x1853_8067, 0x1654_AE6B, 0xAE, 0xE0, 0x7670];
const CLUSTER: u64 = 0x1F43_B675;
const YAW: u64 = 0x7673;
const ROLL: u64 = 0x7675;

/// The tracks come well before this.
const MAX_HEADER_BYTES: u64 = 1 << 20;

/// The steps that make the first video upright. `None` if it needs none, or if this is no Matroska.
///
/// Nothing past the header is read, so a live stream is not held up.
pub fn orientation(input: impl Read) -> Option<Vec<Orientation>> {
    let mut input = input.take(MAX_HEADER_BYTES);
    let (mut yaw, mut roll) = (0.0, 0.0);
    let (mut is_matroska, mut video_end) = (false, 0);
    while input.limit() > video_end {
        let (id, _) = number(&mut input)?;
        is_matroska |= id == EBML;
        if !is_matroska || id == CLUSTER {
            return None;
        }
        let (marked, marker) = number(&mut input)?;
        let length = marked ^ marker;
        match id {
            YAW => yaw = float(&mut input, length)?,
            ROLL => roll = float(&mut input, length)?,
            _ if id == PATH[3] => video_end = input.limit().checked_sub(length)?,
            _ if PATH.contains(&id) => {}
            _ => drop(io::copy(&mut (&mut input).take(length), &mut io::sink()).ok()?),
        }
    }
    let flip = (yaw.abs() == 180.0).then_some(Orientation::FlipHorizontal);
    // A roll is anticlockwise.
    let turn = match (roll.round() as i64).rem_euclid(360) {
        90 => Some(Orientation::Rotate270),
        180 => Some(Orientation::Rotate180),
        270 => Some(Orientation::Rotate90),
        _ => None,
    };
    Some(Vec::from_iter(flip.into_iter().chain(turn))).filter(|steps| !steps.is_empty())
}

/// A variable-size integer with its length marker, and that marker.
fn number(input: &mut impl Read) -> Option<(u64, u64)> {
    let mut bytes = [0; 8];
    input.read_exact(&mut bytes[..1]).ok()?;
    let length = bytes[0].leading_zeros() as usize + 1;
    input.read_exact(bytes.get_mut(1..length)?).ok()?;
    let marked = u64::from_be_bytes(bytes) >> (64 - 8 * length);
    Some((marked, 1 << (7 * length)))
}

fn float(input: &mut impl Read, length: u64) -> Option<f64> {
    let mut bytes = Vec::new();
    input.take(length).read_to_end(&mut bytes).ok()?;
    Some(match bytes[..] {
        [] => 0.0,
        [a, b, c, d] => f32::from_be_bytes([a, b, c, d]).into(),
        _ => f64::from_be_bytes(bytes.try_into().ok()?),
    })
}
