//! What a file or a stream is, from its first bytes.
//!
//! Raw frames on a pipe may begin with any bytes. So no rule here rests on a short magic number
//! alone: each also checks the fields that must follow it.

use super::{format::Format, unsupported::Unsupported};

/// More than any rule here needs.
pub const HEAD_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signature {
    /// One picture, or several back to back.
    Picture(Format),
    /// JPEGs between MIME headers, as a network camera sends them.
    MultipartJpeg,
    /// AVIF or HEIC.
    Heif,
    Mp4,
    Y4m,
    /// Its magic number is short. `container::tiff` can confirm it.
    Tiff,
    /// ffmpeg is told of this one, since its own probe misses a short one.
    TransportStream,
    /// Anything else that ffmpeg can read from start to end, without seeking.
    Stream,
    Unsupported(&'static Unsupported),
}

/// Beginnings of streams that are long enough to be certain.
const STREAM_MAGIC: [&[u8]; 7] = [
    b"nut/multimedia",
    b"DKIF\0\0\x20\0",
    b"OggS\0\x02\0\0",
    // ASF, MXF and JPEG XL.
    b"\x30\x26\xB2\x75\x8E\x66\xCF\x11",
    b"\x06\x0E\x2B\x34\x02\x05\x01\x01",
    b"\0\0\0\x0CJXL \r\n\x87\n",
    // JPEG 2000.
    b"\0\0\0\x0CjP  \r\n\x87\n",
];

impl Signature {
    pub fn of(head: &[u8]) -> Option<Self> {
        let head = &head[..head.len().min(HEAD_BYTES)];
        Some(if let Some(format) = Unsupported::of(head) {
            Self::Unsupported(format)
        } else if let Some(format) = Format::of(head).filter(|&format| is_certain(format, head)) {
            Self::Picture(format)
        } else if head.starts_with(b"YUV4MPEG2 ") {
            Self::Y4m
        } else if is_multipart_jpeg(head) {
            Self::MultipartJpeg
        } else if let Some(brands) = brands(head) {
            let is_heif = |brand: &[u8; 4]| matches!(brand, b"mif1" | b"avif" | b"avis" | b"heic");
            match brands.iter().any(is_heif) {
                true => Self::Heif,
                false => Self::Mp4,
            }
        } else if Format::of(head) == Some(Format::Tiff) {
            Self::Tiff
        } else if is_transport_stream(head, 0) || is_transport_stream(head, 4) {
            Self::TransportStream
        } else if is_stream(head) {
            Self::Stream
        } else {
            return None;
        })
    }
}

/// Whether `bytes` stand at `offset`.
fn has(head: &[u8], offset: usize, bytes: &[u8]) -> bool {
    head.get(offset..)
        .is_some_and(|rest| rest.starts_with(bytes))
}

fn contains(head: &[u8], bytes: &[u8]) -> bool {
    head.windows(bytes.len()).any(|window| window == bytes)
}

fn is_certain(format: Format, head: &[u8]) -> bool {
    match format {
        Format::Png | Format::Gif | Format::WebP | Format::Netpbm => true,
        Format::Tiff => false,
        // The reserved fields, and the one colour plane in either form of header.
        Format::Bmp => has(head, 6, &[0; 4]) && (has(head, 26, &[1, 0]) || has(head, 22, &[1, 0])),
        Format::Jpeg => is_jpeg(head),
    }
}

/// A first segment with a usual name, or three segments that lead to each other.
fn is_jpeg(head: &[u8]) -> bool {
    let names: [&[u8]; 7] = [
        b"JFIF", b"Exif", b"AVI1", b"Adobe", b"http", b"ICC_", b"Phot",
    ];
    if matches!(head.get(3), Some(0xE0..=0xEF)) && names.iter().any(|name| has(head, 6, name)) {
        return true;
    }
    let next = |at: usize| match *head.get(at..)? {
        [0xFF, 0xC0..=0xCF | 0xDB..=0xFE, high, low, ..] => {
            Some(at + 2 + usize::from(u16::from_be_bytes([high, low])))
        }
        _ => None,
    };
    next(2).and_then(next).and_then(next).is_some()
}

fn is_multipart_jpeg(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"--")
        && contains(&head.to_ascii_lowercase(), b"image/jpeg")
}

/// The words of the `ftyp` box with which an ISO base media file begins.
fn brands(head: &[u8]) -> Option<&[[u8; 4]]> {
    let [0, 0, 0, length, b'f', b't', b'y', b'p', ..] = *head else {
        return None;
    };
    Some(head.get(8..length.into())?.as_chunks().0)
}

fn is_stream(head: &[u8]) -> bool {
    let is_matroska = has(head, 0, b"\x1A\x45\xDF\xA3")
        && (contains(head, b"matroska") || contains(head, b"webm"));
    let is_avi = has(head, 0, b"RIFF") && has(head, 8, b"AVI ");
    let is_flv = has(head, 0, b"FLV\x01") && has(head, 5, &[0, 0, 0, 9]);
    STREAM_MAGIC.iter().any(|magic| head.starts_with(magic))
        || is_matroska
        || is_avi
        || is_flv
        || has_start_codes(head)
}

/// Three packets or more, each after a time code of `prefix` bytes (ISO/IEC 13818-1, 2.4.3.2).
fn is_transport_stream(head: &[u8], prefix: usize) -> bool {
    let packets = head.chunks(188 + prefix);
    let headers: Vec<_> = packets
        .filter_map(|packet| packet.get(prefix..prefix + 4))
        .collect();
    // The sync byte, no error flag, and a payload or an adaptation field.
    let is_valid = |header: &&[u8]| header[0] == 0x47 && header[1] < 0x80 && header[3] & 0x30 != 0;
    // The continuity counter moves on, as a flat colour does not.
    headers.len() >= 3
        && headers.iter().all(is_valid)
        && headers.iter().any(|header| *header != headers[0])
}

/// An MPEG program stream, or bare MPEG-2, H.264 or HEVC with its parameter sets.
fn has_start_codes(head: &[u8]) -> bool {
    if !has(head, 0, &[0, 0, 1]) && !has(head, 0, &[0, 0, 0, 1]) {
        return false;
    }
    let units: Vec<_> = head
        .windows(5)
        .filter_map(|window| window.strip_prefix(&[0, 0, 1]))
        .collect();
    units
        .windows(2)
        .take(3)
        .any(|pair| match (pair[0], pair[1]) {
            // A pack and its first packet; a sequence header and its extension or group.
            ([0xBA, _], [0xBB..=0xEF, _]) | ([0xB3, _], [0xB5 | 0xB8, _]) => true,
            // HEVC's video and sequence parameter sets.
            ([0x40, 1], [0x42, 1]) => true,
            // H.264's sequence parameter set with its profile, and its picture parameter set.
            ([0x27 | 0x47 | 0x67, profile], [0x28 | 0x48 | 0x68, _]) => {
                [44, 66, 77, 88, 100, 110, 122, 244].contains(profile)
            }
            _ => false,
        })
}
