//! The boxes of an ISO base media file (ISO/IEC 14496-12), which MP4, AVIF and HEIC all are.

use std::{
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
};

use super::read_words;

pub type Kind = [u8; 4];

/// A box's kind, and where its content lies.
pub type Extent = (Kind, Range<u64>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Track {
    pub handler: Kind,
    /// The kind of its first sample entry, which names the codec.
    pub format: Kind,
    pub samples: u32,
}

/// The boxes that follow each other in `range`, as far as their headers can be read.
pub fn boxes_in(input: &mut (impl Read + Seek), range: Range<u64>) -> impl Iterator<Item = Extent> {
    let mut at = range.start;
    std::iter::from_fn(move || {
        let left = range.end.checked_sub(at).filter(|&left| left >= 8)?;
        let [length, kind] = words_at(input, at)?;
        let (header, length) = match u32::from_be_bytes(length) {
            0 => (8, left),
            1 => {
                let [high, low] = words_at(input, at + 8)?.map(u32::from_be_bytes);
                (16, u64::from(high) << 32 | u64::from(low))
            }
            length => (8, length.into()),
        };
        let content = at + header..at.checked_add(length).filter(|_| length >= header)?;
        at = content.end;
        Some((kind, content))
    })
}

/// The content of the first box at `path` below `range`.
pub fn find(
    input: &mut (impl Read + Seek),
    range: Range<u64>,
    path: &[&Kind],
) -> Option<Range<u64>> {
    path.iter().try_fold(range, |range, &wanted| {
        boxes_in(input, range).find_map(|(kind, content)| (kind == *wanted).then_some(content))
    })
}

/// Appends the bytes of `range`. Memory follows the bytes that are there, not the length claimed.
pub fn read_range(
    input: &mut (impl Read + Seek),
    range: Range<u64>,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    input.seek(SeekFrom::Start(range.start))?;
    let length = range.end - range.start;
    match input.take(length).read_to_end(bytes)? as u64 == length {
        true => Ok(()),
        false => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

/// The tracks of a file, in order. A still has none.
pub fn tracks(input: &mut (impl Read + Seek)) -> Vec<Track> {
    let Some(movie) = find(input, 0..u64::MAX, &[b"moov"]) else {
        return Vec::new();
    };
    let tracks: Vec<_> = boxes_in(input, movie)
        .filter(|(kind, _)| kind == b"trak")
        .collect();
    let mut word = |track: &Range<u64>, path: &[&Kind], offset: u64| {
        let content = find(input, track.clone(), path);
        let words = content.and_then(|content| words_at(input, content.start + offset));
        words.map_or([0; 4], |[word]| word)
    };
    let table = |kind| [b"mdia", b"minf", b"stbl", kind];
    tracks
        .iter()
        .map(|(_, track)| Track {
            handler: word(track, &[b"mdia", b"hdlr"], 8),
            format: word(track, &table(b"stsd"), 12),
            samples: u32::from_be_bytes(word(track, &table(b"stsz"), 8)),
        })
        .collect()
}

fn words_at<const N: usize>(input: &mut (impl Read + Seek), at: u64) -> Option<[[u8; 4]; N]> {
    input.seek(SeekFrom::Start(at)).ok()?;
    read_words(input).ok()
}

/// Reads big-endian fields from the content of a box. Each read is `None` past the end.
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    /// A number of up to 8 bytes.
    pub fn number(&mut self, bytes: usize) -> Option<u64> {
        let bytes = self.bytes(bytes)?.iter();
        Some(bytes.fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
    }

    pub fn kind(&mut self) -> Option<Kind> {
        self.bytes(4)?.try_into().ok()
    }

    /// The version and the flags with which a "full box" begins.
    pub fn version(&mut self) -> Option<(u64, u64)> {
        Some((self.number(1)?, self.number(3)?))
    }

    /// The rest, as boxes.
    pub fn boxes(&self) -> Vec<(Kind, &'a [u8])> {
        let all = self.0;
        boxes_in(&mut io::Cursor::new(all), 0..all.len() as u64)
            .map_while(|(kind, at)| {
                let range = usize::try_from(at.start).ok()?..usize::try_from(at.end).ok()?;
                Some((kind, all.get(range)?))
            })
            .collect()
    }
}
