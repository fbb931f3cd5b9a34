//! The first directory of a TIFF file (TIFF 6.0, section 2), for the tags that its decoder does not apply.

use std::io::{Read, Seek, SeekFrom};

use image::metadata::Orientation;

use super::{Tags, boxes::read_range};
use crate::source::media::{Problem, color::ColorSpace, unsupported::CAMERA_RAW};

const NEW_SUBFILE_TYPE: u16 = 254;
const IMAGE_WIDTH: u16 = 256;
const BITS_PER_SAMPLE: u16 = 258;
const COMPRESSION: u16 = 259;
const PHOTOMETRIC: u16 = 262;
const ORIENTATION: u16 = 274;
const SAMPLES_PER_PIXEL: u16 = 277;
const PLANAR_CONFIGURATION: u16 = 284;
const TILE_WIDTH: u16 = 322;
const EXTRA_SAMPLES: u16 = 338;
const ICC_PROFILE: u16 = 34675;

/// The compressions that play: none, the three of fax machines, LZW, JPEG, both codes of Deflate, and PackBits.
const COMPRESSIONS: [u32; 9] = [1, 2, 3, 4, 5, JPEG, 8, 32946, 32773];
const JPEG: u32 = 7;
const OTHER_COMPRESSIONS: [(u32, &str); 6] = [
    (6, "old-style JPEG"),
    (34712, "JPEG 2000"),
    (34887, "LERC"),
    (34925, "LZMA"),
    (50000, "Zstandard"),
    (50001, "WebP"),
];

/// The value of PhotometricInterpretation for indexed colour.
const PALETTE: u32 = 3;
/// The value of ExtraSamples for premultiplied alpha.
const ASSOCIATED_ALPHA: u32 = 1;
/// The field type of 16-bit numbers.
const SHORT: u32 = 3;

struct Entry {
    tag: u16,
    count: u32,
    /// The first value, or the offset of values that take more than four bytes.
    value: u32,
}

pub struct Directory(Vec<Entry>);

fn number(bytes: &[u8], is_big_endian: bool) -> u32 {
    let push = |sum: u32, &byte: &u8| sum << 8 | u32::from(byte);
    match is_big_endian {
        true => bytes.iter().fold(0, push),
        false => bytes.iter().rev().fold(0, push),
    }
}

/// Where the first directory is, in a file that begins with `head`.
pub fn directory_offset(head: &[u8]) -> Option<u32> {
    Some(number(head.get(4..8)?, head[0] == b'M'))
}

impl Directory {
    pub fn read(input: &mut (impl Read + Seek)) -> Option<Self> {
        let (mut head, mut count) = ([0; 8], [0; 2]);
        input.rewind().ok()?;
        input.read_exact(&mut head).ok()?;
        let number = |bytes: &[u8]| number(bytes, head[0] == b'M');
        let offset = directory_offset(&head)?;
        input.seek(SeekFrom::Start(offset.into())).ok()?;
        input.read_exact(&mut count).ok()?;
        let entries = (0..number(&count)).map_while(|_| {
            let mut entry = [0; 12];
            input.read_exact(&mut entry).ok()?;
            let end = if number(&entry[2..4]) == SHORT {
                10
            } else {
                12
            };
            Some(Entry {
                tag: number(&entry[..2]) as u16,
                count: number(&entry[4..8]),
                value: number(&entry[8..end]),
            })
        });
        Some(Self(entries.collect()))
    }

    fn entry(&self, tag: u16) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.tag == tag)
    }

    pub fn value(&self, tag: u16) -> Option<u32> {
        self.entry(tag).map(|entry| entry.value)
    }

    /// Whether it has the one width that every picture has.
    pub fn is_of_picture(&self) -> bool {
        self.entry(IMAGE_WIDTH)
            .is_some_and(|entry| entry.count == 1)
    }

    /// The default of each tag that this is used for is 1.
    fn value_or_1(&self, tag: u16) -> u32 {
        self.value(tag).unwrap_or(1)
    }

    fn needs_ffmpeg(&self) -> bool {
        let [photometric, samples, bits, compression] =
            [PHOTOMETRIC, SAMPLES_PER_PIXEL, BITS_PER_SAMPLE, COMPRESSION]
                .map(|tag| self.value_or_1(tag));
        let is_special = matches!(
            (photometric, samples, bits),
            (PALETTE, 1, _) | (1, 2, _) | (0 | 1, 1, 2 | 4)
        );
        (is_special || matches!(compression, 2 | 3))
            && compression != JPEG
            && self.entry(TILE_WIDTH).is_none()
    }

    /// It completes "it is a TIFF".
    fn unread_kind(&self) -> Option<String> {
        let compression = self.value_or_1(COMPRESSION);
        if !COMPRESSIONS.contains(&compression) {
            let known = OTHER_COMPRESSIONS
                .iter()
                .find(|known| known.0 == compression);
            let name = known.map_or(format!("method {compression}"), |known| known.1.into());
            return Some(format!("compressed with {name}"));
        }
        let has_planes = self.value_or_1(PLANAR_CONFIGURATION) == 2;
        let kind = match self.value_or_1(PHOTOMETRIC) {
            6 => "in YCbCr",
            8..=10 => "in Lab colour",
            PALETTE if !self.needs_ffmpeg() => "with a palette and tiles or alpha",
            _ if has_planes && self.entry(TILE_WIDTH).is_some() => "with tiles in separate planes",
            _ => return None,
        };
        Some(kind.into())
    }
}

/// Whether it is one of the few kinds that ffmpeg reads rightly and `image` does not read: a palette, grey with
/// alpha or of 2 or 4 bits, or an older fax. ffmpeg makes black of tiles and of JPEG.
pub fn needs_ffmpeg(input: &mut (impl Read + Seek)) -> bool {
    Directory::read(input).is_some_and(|directory| directory.needs_ffmpeg())
}

/// Refuses what no decoder here shows rightly.
pub fn tags(input: &mut (impl Read + Seek)) -> Result<Tags, Problem> {
    let directory = Directory::read(input).ok_or_else(Problem::cut_short)?;
    // The first picture is then only a thumbnail.
    if directory
        .value(NEW_SUBFILE_TYPE)
        .is_some_and(|kind| kind & 1 != 0)
    {
        return Err((&CAMERA_RAW).into());
    }
    if let Some(kind) = directory.unread_kind() {
        return Err(Problem::Unsupported(format!(
            "it is a TIFF {kind}, which chainlight does not read"
        )));
    }
    let orientation = directory
        .value(ORIENTATION)
        .and_then(|value| Orientation::from_exif(value.try_into().ok()?));
    let color = directory.entry(ICC_PROFILE).and_then(|entry| {
        let (start, mut profile) = (u64::from(entry.value), Vec::new());
        read_range(input, start..start + u64::from(entry.count), &mut profile).ok()?;
        Some(ColorSpace::Icc(profile))
    });
    Ok(Tags {
        orientation: Some(orientation.into_iter().collect()),
        color,
        is_premultiplied: directory.value(EXTRA_SAMPLES) == Some(ASSOCIATED_ALPHA),
        is_photo: true,
        ..Tags::default()
    })
}
