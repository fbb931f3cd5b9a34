//! Pictures that follow each other with no container, in a file or on a pipe.

use std::{
    io::{self, BufRead, BufReader, Read, Seek, Write},
    time::Duration,
};

use image::{
    ImageDecoder,
    codecs::pnm::{PnmDecoder, PnmSubtype, SampleEncoding},
};
use tempfile::SpooledTempFile;

use super::{
    decoder::{Decoder, FRAME_TIME},
    jpeg::Jpeg,
};
use crate::source::media::{Problem, container::read_words, format::Format, signature::HEAD_BYTES};

/// A longer picture from a pipe, such as an animation, waits in a temporary file.
const MAX_BYTES_IN_MEMORY: usize = 2 << 20;

/// A picture, or a video if another of its format follows it. Anything else that follows is left alone.
pub fn play_file(
    decoder: &mut Decoder,
    mut file: impl BufRead + Seek,
    format: Format,
) -> Result<(), Problem> {
    file.rewind()?;
    let is_joined = is_joined(&mut file, format).unwrap_or(false);
    file.rewind()?;
    if format == Format::Jpeg {
        play_jpeg_file(decoder, file)?;
    } else if is_joined {
        decoder.video_end = Some(Duration::ZERO);
        play_pipe(decoder, file, format)?;
    } else {
        decoder.file(file, format)?;
    }
    let start = decoder.settings.start;
    match decoder.video_end {
        Some(end) if !end.is_zero() && end <= start => Err(Problem::EndsBefore(start)),
        _ => Ok(()),
    }
}

fn is_joined(file: &mut (impl BufRead + Seek), format: Format) -> Result<bool, Problem> {
    match format {
        Format::Png | Format::Bmp | Format::WebP => copy_picture(file, format, &mut io::sink())?,
        Format::Netpbm => {
            let first = PnmDecoder::new(&mut *file)?;
            let (width, height) = first.dimensions();
            let raster = match first.subtype() {
                subtype if subtype.sample_encoding() == SampleEncoding::Ascii => None,
                PnmSubtype::Bitmap(_) => Some(u64::from(width.div_ceil(8)) * u64::from(height)),
                _ => Some(first.total_bytes()),
            };
            match raster {
                Some(bytes) => file.seek_relative(bytes.min(1 << 48) as i64)?,
                None => {
                    file.skip_until(b'P')?;
                    file.seek_relative(-1)?;
                }
            }
        }
        Format::Gif | Format::Jpeg | Format::Tiff => return Ok(false),
    }
    let mut head = Vec::new();
    has_more(file)?;
    file.take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    Ok(Format::of(&head) == Some(format) || format == Format::Netpbm && head.starts_with(b"P"))
}

/// A photo, or a video if a second frame follows the first.
fn play_jpeg_file(decoder: &mut Decoder, mut file: impl BufRead) -> Result<(), Problem> {
    let (megapixels, start) = (decoder.settings.megapixels.still, decoder.settings.start);
    let first = Jpeg::first(&mut file, megapixels)?;
    // A preview is smaller, and a motion photo has a video in between. Only MIME headers may part two frames.
    let is_frame = |next: &Jpeg| next.pixels >= first.pixels && (next.gap == 0 || first.gap > 0);
    let second = match first.companions {
        0 => Jpeg::read(&mut file, megapixels).unwrap_or_default(),
        _ => None,
    };
    let Some(second) = second.filter(is_frame) else {
        return decoder.jpeg(first);
    };
    let rest = std::iter::from_fn(|| Jpeg::read(&mut file, megapixels).transpose());
    for jpeg in [Ok(first), Ok(second)].into_iter().chain(rest) {
        let jpeg = jpeg?;
        match decoder.video_end.get_or_insert_default() {
            // What is left out need not be decoded.
            end if *end + FRAME_TIME <= start => *end += FRAME_TIME,
            _ => decoder.jpeg(jpeg)?,
        }
        if !decoder.is_wanted {
            break;
        }
    }
    Ok(())
}

/// Reads nothing past a picture before it is shown.
pub fn play_pipe(
    decoder: &mut Decoder,
    mut pipe: impl BufRead,
    format: Format,
) -> Result<(), Problem> {
    let megapixels = decoder.settings.megapixels.still;
    while decoder.is_wanted && has_more(&mut pipe)? {
        match format {
            Format::Netpbm if pipe.fill_buf()?[0] != b'P' => return Err(Problem::MixedStream),
            Format::Netpbm => decoder.still(PnmDecoder::new(&mut pipe)?, 0, None)?,
            Format::Gif => return decoder.gif(pipe),
            Format::Png | Format::Bmp | Format::WebP | Format::Tiff => {
                let mut copy = SpooledTempFile::new(MAX_BYTES_IN_MEMORY);
                copy_picture(&mut pipe, format, &mut copy)?;
                copy.rewind()?;
                decoder.file(BufReader::new(copy), format)?;
            }
            Format::Jpeg => {
                let Some(jpeg) = Jpeg::read(&mut pipe, megapixels)? else {
                    break;
                };
                let companions = jpeg.companions;
                decoder.jpeg(jpeg)?;
                for _ in 0..companions {
                    if Jpeg::read(&mut pipe, megapixels)?.is_none() {
                        break;
                    }
                }
            }
        }
    }
    Ok(())
}

/// Passes over white space, which a script may print after each picture.
fn has_more(pipe: &mut impl BufRead) -> io::Result<bool> {
    loop {
        match pipe.fill_buf()?.first() {
            Some(byte) if byte.is_ascii_whitespace() => pipe.consume(1),
            next => return Ok(next.is_some()),
        }
    }
}

/// Copies exactly one PNG, BMP or WebP.
fn copy_picture(
    pipe: &mut impl Read,
    format: Format,
    copy: &mut impl Write,
) -> Result<(), Problem> {
    let mut copy_after = |pipe: &mut dyn Read, words: [[u8; 4]; 2], length: u64| {
        let mut part = words.as_flattened().chain(pipe.take(length));
        match io::copy(&mut part, copy).map_err(Problem::NoRoom)? == 8 + length {
            true => Ok(()),
            false => Err(Problem::cut_short()),
        }
    };
    let words = read_words(pipe)?;
    match (format, words) {
        (Format::Bmp, [[b'B', b'M', a, b], [c, d, ..]]) => {
            let length = u32::from_le_bytes([a, b, c, d]).saturating_sub(8);
            copy_after(pipe, words, length.into())
        }
        (Format::WebP, [[b'R', b'I', b'F', b'F'], length]) => {
            copy_after(pipe, words, u32::from_le_bytes(length).into())
        }
        (Format::Png, [[0x89, b'P', b'N', b'G'], _]) => {
            copy_after(pipe, words, 0)?;
            loop {
                let words @ [length, kind] = read_words(pipe)?;
                // A checksum follows the data.
                copy_after(pipe, words, u64::from(u32::from_be_bytes(length)) + 4)?;
                if kind == *b"IEND" {
                    return Ok(());
                }
            }
        }
        _ => Err(Problem::MixedStream),
    }
}
