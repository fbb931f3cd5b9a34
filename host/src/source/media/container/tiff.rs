//! The first directory of a TIFF file (TIFF 6.0, section 2), for the tags that ffmpeg does not apply.

use std::io::{Read, Seek, SeekFrom};

use image::metadata::Orientation;

use super::{Tags, boxes::read_range};
use crate::source::media::color::ColorSpace;

const IMAGE_WIDTH: u16 = 256;
const ORIENTATION: u16 = 274;
const EXTRA_SAMPLES: u16 = 338;
const ICC_PROFILE: u16 = 34675;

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
}

/// `None` if the directory cannot be read, which ffmpeg will report.
pub fn tags(input: &mut (impl Read + Seek)) -> Option<Tags> {
    let directory = Directory::read(input)?;
    let orientation = directory
        .value(ORIENTATION)
        .and_then(|value| Orientation::from_exif(value.try_into().ok()?));
    let color = directory.entry(ICC_PROFILE).and_then(|entry| {
        let (start, mut profile) = (u64::from(entry.value), Vec::new());
        read_range(input, start..start + u64::from(entry.count), &mut profile).ok()?;
        Some(ColorSpace::Icc(profile))
    });
    Some(Tags {
        orientation: Some(orientation.into_iter().collect()),
        color,
        is_premultiplied: directory.value(EXTRA_SAMPLES) == Some(ASSOCIATED_ALPHA),
        is_photo: true,
        ..Tags::default()
    })
}
