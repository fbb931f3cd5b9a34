//! What must be checked before the `image` crate sees a file: sizes that it would act on too soon
//! or call damage, and ends that it would not miss.

use std::io::{self, BufRead, Seek, SeekFrom};

use super::Format;
use crate::source::media::{Problem, limits::admit};

/// Leaves `input` at its start.
pub fn check(
    input: &mut (impl BufRead + Seek),
    format: Format,
    megapixels: u64,
) -> Result<(), Problem> {
    match format {
        Format::Jpeg => walk_jpeg(input, megapixels)?,
        Format::Png => {
            let words = read_words::<6>(input)?;
            if &words[3] == b"IHDR" {
                let [width, height] = [words[4], words[5]].map(u32::from_be_bytes);
                admit((width, height), megapixels)?;
            }
        }
        Format::Bmp => {
            input.seek(SeekFrom::Start(14))?;
            let [length, width, height] = read_words(input)?.map(i32::from_le_bytes);
            // The oldest header, of 12 bytes, has 16-bit sides. A negative height means top down.
            if length > 12 {
                admit((width.unsigned_abs(), height.unsigned_abs()), megapixels)?;
            }
        }
        Format::WebP => {
            let [_, length] = read_words(input)?.map(u32::from_le_bytes);
            if input.seek(SeekFrom::End(0))? < 8 + u64::from(length) {
                return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
            }
        }
        Format::Gif => {}
    }
    Ok(input.rewind()?)
}

fn read_words<const N: usize>(input: &mut impl BufRead) -> io::Result<[[u8; 4]; N]> {
    let mut words = [[0; 4]; N];
    input.read_exact(words.as_flattened_mut())?;
    Ok(words)
}

/// Reads up to the end marker. The decoder would fill a file that is cut short with grey.
///
/// The markers are those of ITU-T T.81, table B.1.
fn walk_jpeg(input: &mut (impl BufRead + Seek), megapixels: u64) -> Result<(), Problem> {
    loop {
        input.skip_until(0xFF)?;
        let mut marker = [0xFF];
        while marker == [0xFF] {
            input.read_exact(&mut marker)?;
        }
        match marker[0] {
            0xD9 => return Ok(()),
            // A stuffed byte, and the markers that have no length.
            0x00 | 0x01 | 0xD0..=0xD8 => {}
            // Passed whole, since it may hold a thumbnail with markers of its own.
            marker => {
                let mut length = [0; 2];
                input.read_exact(&mut length)?;
                let mut data = vec![0; u16::from_be_bytes(length).saturating_sub(2).into()];
                input.read_exact(&mut data)?;
                if let (0xC0..=0xC2, &[_, h1, h0, w1, w0, ..]) = (marker, &data[..]) {
                    let [width, height] = [[w1, w0], [h1, h0]].map(u16::from_be_bytes);
                    admit((width.into(), height.into()), megapixels)?;
                }
            }
        }
    }
}
