//! Animated PNG of any depth. The `png` crate decodes each frame's patch, and they are composed here.
//!
//! `image` refuses 16-bit animations, and restores the wrong pixels when "previous" disposal follows "background".

use std::{
    io::{BufRead, Seek},
    time::Duration,
};

use image::{Rgba, RgbaImage};
use png::{BitDepth, BlendOp, DecodingError, DisposeOp, FrameControl, Limits, Transformations};

use crate::source::media::{Problem, color::to_8_bits};

impl From<DecodingError> for Problem {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            other => Self::Damaged(other.to_string()),
        }
    }
}

/// The frames of a file whose header has been accepted.
pub struct Apng<R: BufRead + Seek> {
    png: png::Reader<R>,
    /// With none, the first picture is a stand-in for programs that cannot animate.
    first: Option<FrameControl>,
    /// A patch, as grey or RGB with alpha.
    samples: Vec<u8>,
    canvas: RgbaImage,
}

impl<R: BufRead + Seek> Apng<R> {
    pub fn new(file: R) -> Result<Self, DecodingError> {
        // Every frame counts against this limit, so any other would limit the length.
        let mut decoder = png::Decoder::new_with_limits(file, Limits { bytes: usize::MAX });
        decoder.set_transformations(Transformations::EXPAND | Transformations::ALPHA);
        decoder.set_ignore_text_chunk(true);
        let png = decoder.read_info()?;
        let bytes = png.output_buffer_size();
        Ok(Self {
            first: png.info().frame_control,
            samples: vec![0; bytes.ok_or(DecodingError::LimitsExceeded)?],
            canvas: RgbaImage::new(png.info().width, png.info().height),
            png,
        })
    }

    fn compose(&mut self, control: FrameControl) -> Result<(RgbaImage, Duration), DecodingError> {
        let patch = self.png.next_frame(&mut self.samples)?;
        let pixel_bytes = patch.line_size / patch.width as usize;
        // The rows of an interlaced patch lie as far apart as those of the whole picture.
        let stride = match self.png.info().interlaced {
            true => pixel_bytes * self.canvas.width() as usize,
            false => patch.line_size,
        };
        let channels = match patch.color_type.samples() {
            2 => [0, 0, 0, 1],
            _ => [0, 1, 2, 3],
        };
        let mut shown = self.canvas.clone();
        for (y, row) in
            (control.y_offset..).zip(self.samples.chunks(stride).take(patch.height as usize))
        {
            for (x, samples) in (control.x_offset..).zip(row[..patch.line_size].chunks(pixel_bytes))
            {
                let mut pixel = Rgba(channels.map(|at| match patch.bit_depth {
                    BitDepth::Sixteen => to_8_bits(u16::from_be_bytes(samples.as_chunks().0[at])),
                    _ => samples[at],
                }));
                let kept = &mut self.canvas[(x, y)];
                if control.blend_op == BlendOp::Over {
                    pixel = over(pixel, *kept);
                }
                shown[(x, y)] = pixel;
                match control.dispose_op {
                    DisposeOp::None => *kept = pixel,
                    DisposeOp::Background => *kept = Rgba([0; 4]),
                    DisposeOp::Previous => {}
                }
            }
        }
        let rate = Some(control.delay_den).filter(|&rate| rate > 0);
        let delay = Duration::from_secs(control.delay_num.into()) / rate.map_or(100, u32::from);
        Ok((shown, delay))
    }
}

impl<R: BufRead + Seek> Iterator for Apng<R> {
    type Item = Result<(RgbaImage, Duration), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let frame =
            match (self.first.take()).map_or_else(|| self.png.next_frame_info().copied(), Ok) {
                // That was the last, but the file must still be whole.
                Err(DecodingError::Parameter(_)) => Err(self.png.finish().err()?),
                control => control.and_then(|control| self.compose(control)),
            };
        Some(frame.map_err(Problem::from))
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
