//! The boxes of an ISO base media file (ISO/IEC 14496-12), which MP4, AVIF and HEIC all are.
//!
//! They are found by seeking, since a film's index is long. `heic_rs` parses those that are read.

use std::{
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
};

use heic_rs::{boxes::BoxIter, props::hvcc};

use super::{Tags, read_words};
use crate::source::media::{Problem, unsupported::ENCRYPTED};

pub type Kind = [u8; 4];

/// A box's kind, and where its content lies.
pub type Extent = (Kind, Range<u64>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Track {
    pub handler: Kind,
    /// The kind of its first sample entry, which names the codec.
    pub format: Kind,
    pub samples: u32,
    /// Whether it is HEVC with a second layer, which is how HEVC keeps alpha.
    has_second_layer: bool,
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

/// A whole box with this content. Its length is 0, which means "to the end".
pub fn read(
    input: &mut (impl Read + Seek),
    kind: &Kind,
    content: Range<u64>,
) -> io::Result<Vec<u8>> {
    let mut bytes = [[0; 4], *kind].concat();
    read_range(input, content, &mut bytes)?;
    Ok(bytes)
}

/// The tracks of a file, in order. A still has none.
pub fn tracks(input: &mut (impl Read + Seek)) -> Vec<Track> {
    let Some(movie) = find(input, 0..u64::MAX, &[b"moov"]) else {
        return Vec::new();
    };
    let tracks: Vec<_> = boxes_in(input, movie)
        .filter(|(kind, _)| kind == b"trak")
        .collect();
    let word = |input: &mut _, track: &Range<u64>, path: &[&Kind], offset: u64| {
        let content = find(input, track.clone(), path);
        let words = content.and_then(|content| words_at(input, content.start + offset));
        words.map_or([0; 4], |[word]| word)
    };
    let table = |kind| [b"mdia", b"minf", b"stbl", kind];
    tracks
        .iter()
        .map(|(_, track)| Track {
            handler: word(input, track, &[b"mdia", b"hdlr"], 8),
            format: word(input, track, &table(b"stsd"), 12),
            samples: u32::from_be_bytes(word(input, track, &table(b"stsz"), 8)),
            has_second_layer: find(input, track.clone(), &table(b"stsd"))
                .and_then(|entries| has_second_layer(input, entries))
                .unwrap_or(false),
        })
        .collect()
}

/// What an MP4 says that ffmpeg may pass over.
pub fn tags(input: &mut (impl Read + Seek)) -> Result<Tags, Problem> {
    let tracks = tracks(input);
    // ffmpeg would decode it to noise, and call it damaged.
    if (tracks.iter()).any(|track| matches!(&track.format, b"encv" | b"drmi")) {
        return Err((&ENCRYPTED).into());
    }
    let video = tracks.iter().find(|track| track.handler == *b"vide");
    Ok(Tags {
        has_alpha: video.is_some_and(|video| video.has_second_layer),
        ..Tags::default()
    })
}

/// `entries` is the content of a sample description box.
fn has_second_layer(input: &mut (impl Read + Seek), entries: Range<u64>) -> Option<bool> {
    const VISUAL_ENTRY_BYTES: u64 = 78;
    let (_, entry) = boxes_in(input, entries.start + 8..entries.end).next()?;
    let range = find(
        input,
        entry.start + VISUAL_ENTRY_BYTES..entry.end,
        &[b"hvcC"],
    )?;
    let record = read(
        input,
        b"hvcC",
        range.start..range.end.min(range.start + (1 << 20)),
    )
    .ok()?;
    let setup = hvcc::parse(&BoxIter::new(&record).next()?.ok()?).ok()?;
    let mut units = setup.arrays.iter().flat_map(|array| &array.nals);
    // The six bits of `nuh_layer_id`.
    Some(units.any(|unit| matches!(unit, [high, low, ..] if high & 1 != 0 || low >> 3 != 0)))
}

fn words_at<const N: usize>(input: &mut (impl Read + Seek), at: u64) -> Option<[[u8; 4]; N]> {
    input.seek(SeekFrom::Start(at)).ok()?;
    read_words(input).ok()
}
