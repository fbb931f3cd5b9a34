//! Animated PNG of any depth.
//!
//! The `image` crate refuses 16-bit animations, and restores the wrong pixels when "previous"
//! disposal follows "background". So each frame is handed to it as a still, and composed here.

use std::{
    io::{self, Cursor, Read},
    time::Duration,
};

use image::{DynamicImage, Rgba, RgbaImage, codecs::png::PngDecoder, imageops};

use crate::source::media::Problem;

const SIGNATURE: &[u8; 8] = b"\x89PNG\r\n\x1a\n";

// The values of `dispose_op` and `blend_op` (PNG, third edition, the fcTL chunk).
const DISPOSE_BACKGROUND: u8 = 1;
const DISPOSE_PREVIOUS: u8 = 2;
const BLEND_OVER: u8 = 1;

/// The data of an fcTL chunk.
struct Control {
    width: u32,
    height: u32,
    left: u32,
    top: u32,
    delay: Duration,
    dispose: u8,
    blend: u8,
}

impl Control {
    fn parse(data: &[u8], canvas: &RgbaImage) -> Result<Self, Problem> {
        let Ok(data) = <[u8; 26]>::try_from(data) else {
            return Err(Problem::Damaged(
                "a frame's header has the wrong length".into(),
            ));
        };
        let [width, height, left, top] =
            [1, 2, 3, 4].map(|word| u32::from_be_bytes(data.as_chunks().0[word]));
        let [ticks, rate] = [10, 11].map(|half| u16::from_be_bytes(data.as_chunks().0[half]));
        if left.saturating_add(width) > canvas.width()
            || top.saturating_add(height) > canvas.height()
        {
            return Err(Problem::Damaged("a frame lies outside the picture".into()));
        }
        Ok(Self {
            width,
            height,
            left,
            top,
            delay: Duration::from_secs(ticks.into()) / if rate == 0 { 100 } else { rate.into() },
            dispose: data[24],
            blend: data[25],
        })
    }
}

/// The frames of a file whose header a [`PngDecoder`] has accepted.
pub struct Apng<R> {
    input: R,
    /// The data of IHDR.
    header: Vec<u8>,
    /// The PLTE and tRNS chunks, whole.
    palette: Vec<u8>,
    canvas: RgbaImage,
    /// The frame whose data comes next.
    coming: Option<Control>,
}

impl<R: Read> Apng<R> {
    pub fn new(mut input: R, (width, height): (u32, u32)) -> Result<Self, Problem> {
        input.read_exact(&mut [0; SIGNATURE.len()])?;
        let mut apng = Self {
            input,
            header: Vec::new(),
            palette: Vec::new(),
            canvas: RgbaImage::new(width, height),
            coming: None,
        };
        // Data before the first fcTL is a stand-in for programs that cannot animate.
        apng.read_to_next_frame()?;
        Ok(apng)
    }

    /// Reads through the next fcTL or IEND, and gives the compressed pixels on the way.
    fn read_to_next_frame(&mut self) -> Result<Vec<u8>, Problem> {
        let mut pixels = Vec::new();
        loop {
            let (kind, data) = read_chunk(&mut self.input)?;
            match &kind {
                b"IHDR" if self.header.is_empty() => self.header = data,
                b"PLTE" | b"tRNS" => write_chunk(&mut self.palette, &kind, &data),
                b"IDAT" => pixels.extend(data),
                // It begins with a sequence number.
                b"fdAT" => pixels.extend(data.iter().skip(4)),
                b"fcTL" => {
                    self.coming = Some(Control::parse(&data, &self.canvas)?);
                    return Ok(pixels);
                }
                b"IEND" => return Ok(pixels),
                _ => {}
            }
        }
    }

    fn decode(&mut self, control: &Control) -> Result<RgbaImage, Problem> {
        let pixels = self.read_to_next_frame()?;
        let size = [control.width, control.height].map(u32::to_be_bytes);
        let mut still = SIGNATURE.to_vec();
        write_chunk(
            &mut still,
            b"IHDR",
            &[size.as_flattened(), &self.header[8..]].concat(),
        );
        still.extend(&self.palette);
        write_chunk(&mut still, b"IDAT", &pixels);
        write_chunk(&mut still, b"IEND", &[]);
        Ok(DynamicImage::from_decoder(PngDecoder::new(Cursor::new(still))?)?.into_rgba8())
    }

    fn compose(&mut self, control: &Control) -> Result<RgbaImage, Problem> {
        let mut patch = self.decode(control)?;
        let &Control {
            width,
            height,
            left,
            top,
            ..
        } = control;
        if control.blend == BLEND_OVER {
            for (x, y, pixel) in patch.enumerate_pixels_mut() {
                *pixel = over(*pixel, self.canvas[(left + x, top + y)]);
            }
        }
        let mut shown = self.canvas.clone();
        imageops::replace(&mut shown, &patch, left.into(), top.into());
        match control.dispose {
            DISPOSE_PREVIOUS => return Ok(shown),
            DISPOSE_BACKGROUND => patch = RgbaImage::new(width, height),
            _ => {}
        }
        imageops::replace(&mut self.canvas, &patch, left.into(), top.into());
        Ok(shown)
    }
}

impl<R: Read> Iterator for Apng<R> {
    type Item = Result<(RgbaImage, Duration), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let control = self.coming.take()?;
        Some(self.compose(&control).map(|shown| (shown, control.delay)))
    }
}

/// `top` over `below`, neither with its alpha multiplied in.
fn over(Rgba(top): Rgba<u8>, Rgba(below): Rgba<u8>) -> Rgba<u8> {
    let from_top = 255 * u32::from(top[3]);
    let from_below = u32::from(255 - top[3]) * u32::from(below[3]);
    let total = from_top + from_below;
    let [r, g, b] = [0, 1, 2].map(|c| {
        let sum = from_top * u32::from(top[c]) + from_below * u32::from(below[c]);
        ((sum + total / 2) / total.max(1)) as u8
    });
    Rgba([r, g, b, ((total + 127) / 255) as u8])
}

/// A chunk's type and data. Memory follows the bytes that are there, not the length it claims.
fn read_chunk(input: &mut impl Read) -> Result<([u8; 4], Vec<u8>), Problem> {
    let [mut length, mut kind, mut check] = [[0; 4]; 3];
    input.read_exact(&mut length)?;
    input.read_exact(&mut kind)?;
    let mut data = Vec::new();
    io::copy(
        &mut input.take(u32::from_be_bytes(length).into()),
        &mut data,
    )?;
    input.read_exact(&mut check)?;
    let needed = matches!(&kind, b"IDAT" | b"fdAT" | b"fcTL");
    if needed && check != checksum(&kind, &data) {
        return Err(Problem::Damaged("a frame fails its checksum".into()));
    }
    Ok((kind, data))
}

pub fn write_chunk(file: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    file.extend((data.len() as u32).to_be_bytes());
    file.extend(kind);
    file.extend(data);
    file.extend(checksum(kind, data));
}

fn checksum(kind: &[u8; 4], data: &[u8]) -> [u8; 4] {
    let mut crc = crc32fast::Hasher::new();
    crc.update(kind);
    crc.update(data);
    crc.finalize().to_be_bytes()
}
