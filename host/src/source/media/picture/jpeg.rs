//! One JPEG's bytes, from a file or a stream that may hold more. The markers are those of ITU-T T.81, table B.1.

use std::io::{self, BufRead, Cursor, Read};

use crate::source::media::{
    Problem,
    container::tiff::Directory,
    limits::admit,
    unsupported::{ARITHMETIC_JPEG, DEEP_JPEG},
};

const START_OF_IMAGE: [u8; 2] = [0xFF, 0xD8];

/// The segment that tells a decoder to use the usual Huffman tables, which webcams leave out.
const MOTION_JPEG_SEGMENT: &[u8] = b"\xFF\xE0\0\x10AVI1\0\0\0\0\0\0\0\0\0\0";

/// The tag of the number of pictures in a multi-picture file (CIPA DC-007, 5.2.3).
const NUMBER_OF_IMAGES: u16 = 0xB001;

/// More than the largest photo, so that a stream with no end marker cannot fill memory.
const MAX_BYTES: u64 = 256 << 20;

pub struct Jpeg {
    pub bytes: Vec<u8>,
    pub pixels: u64,
    /// How many of the JPEGs that follow belong to it: previews, a gain map or a depth map.
    pub companions: u32,
    /// How many bytes came before it, other than padding.
    pub gap: u64,
}

impl Jpeg {
    /// As [`Jpeg::read`], where there must be one.
    pub fn first(input: &mut impl BufRead, megapixels: u64) -> Result<Self, Problem> {
        Self::read(input, megapixels)?.ok_or_else(Problem::cut_short)
    }

    /// Reads through the end marker, without which the decoder would fill the picture with grey. `None` if no JPEG
    /// begins before the end of `input`.
    pub fn read(input: &mut impl BufRead, megapixels: u64) -> Result<Option<Self>, Problem> {
        let Some((mut marker, gap)) = find_start(input)? else {
            return Ok(None);
        };
        let mut jpeg = Self {
            bytes: [START_OF_IMAGE, [0xFF, marker]].concat(),
            pixels: 0,
            companions: 0,
            gap,
        };
        let input = &mut input.take(MAX_BYTES);
        let mut has_tables = false;
        loop {
            match marker {
                0xD9 => break,
                // A stuffed byte, and the markers that have no length.
                0x00 | 0x01 | 0xD0..=0xD8 => {}
                // Passed whole, since it may hold a thumbnail with markers of its own.
                _ => {
                    let length = u16::from_be_bytes([jpeg.byte(input)?, jpeg.byte(input)?]);
                    let mut data = vec![0; length.saturating_sub(2).into()];
                    input.read_exact(&mut data)?;
                    jpeg.note_segment(marker, &data, megapixels)?;
                    jpeg.bytes.extend(data);
                    has_tables |= marker == 0xC4;
                }
            }
            input.read_until(0xFF, &mut jpeg.bytes)?;
            marker = 0xFF;
            while marker == 0xFF {
                marker = jpeg.byte(input)?;
            }
        }
        if !has_tables {
            jpeg.bytes.splice(2..2, MOTION_JPEG_SEGMENT.iter().copied());
        }
        Ok(Some(jpeg))
    }

    fn byte(&mut self, input: &mut impl Read) -> io::Result<u8> {
        let mut byte = [0];
        input.read_exact(&mut byte)?;
        self.bytes.extend(byte);
        Ok(byte[0])
    }

    fn note_segment(&mut self, marker: u8, data: &[u8], megapixels: u64) -> Result<(), Problem> {
        match (marker, data) {
            (0xC0..=0xC2, &[8, h1, h0, w1, w0, ..]) => {
                let [width, height] = [[w1, w0], [h1, h0]].map(u16::from_be_bytes);
                admit((width.into(), height.into()), megapixels)?;
                self.pixels = u64::from(width) * u64::from(height);
            }
            // In the middle of a picture these would be damage.
            (0xC1 | 0xC2, [12, ..]) | (0xC3 | 0xF7, _) if self.pixels == 0 => {
                return Err((&DEEP_JPEG).into());
            }
            (0xC9..=0xCB, _) if self.pixels == 0 => return Err((&ARITHMETIC_JPEG).into()),
            (0xE2, [b'M', b'P', b'F', 0, index @ ..]) => {
                let index = Directory::read(&mut Cursor::new(index));
                let count = index.and_then(|index| index.value(NUMBER_OF_IMAGES));
                self.companions = count.unwrap_or_default().saturating_sub(1);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Reads through a start marker and the marker after it. Gives the latter, and the length of the gap before them.
fn find_start(input: &mut impl BufRead) -> io::Result<Option<(u8, u64)>> {
    let (mut last, mut gap) = ([0; 4], 0);
    for byte in input.bytes() {
        let byte = byte?;
        // Any number of these may come before a marker.
        if [last[3], byte] == [0xFF; 2] {
            continue;
        }
        gap += u64::from(!matches!(last[0], 0 | 0xFF | b'\r' | b'\n'));
        last = [last[1], last[2], last[3], byte];
        if let [
            0xFF,
            0xD8,
            0xFF,
            marker @ (0xC0..=0xCC | 0xDB | 0xDD | 0xE0..=0xEF | 0xF7 | 0xFE),
        ] = last
        {
            return Ok(Some((marker, gap)));
        }
    }
    Ok(None)
}
