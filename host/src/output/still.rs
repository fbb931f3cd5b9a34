//! A PNG of the last frame.

use std::time::Duration;

use image::{ExtendedColorType, ImageEncoder, codecs::png::PngEncoder};

use super::{OutputError, Sink, enlarge, enlarged_size};
use crate::{frame::Frame, output::files::AtomicFile};

pub fn encode_png(rgb: &[u8], width: usize, height: usize) -> Vec<u8> {
    let mut png = Vec::new();
    PngEncoder::new(&mut png)
        .write_image(rgb, width as u32, height as u32, ExtendedColorType::Rgb8)
        .expect("a canvas is not empty, and memory takes any bytes");
    png
}

pub struct Png {
    file: AtomicFile,
    scale: usize,
    last: Option<Frame>,
}

impl Png {
    pub fn new(file: AtomicFile, scale: usize) -> Self {
        Self {
            file,
            scale,
            last: None,
        }
    }
}

impl Sink for Png {
    fn push(&mut self, frame: &Frame, _at: Duration) -> Result<(), OutputError> {
        enlarged_size(frame, self.scale)?;
        self.last = Some(frame.clone());
        Ok(())
    }

    fn finish(self: Box<Self>, _end: Duration) -> Result<(), OutputError> {
        let frame = (self.last).ok_or_else(|| OutputError::NoFrames(self.file.path().into()))?;
        let (width, height) = enlarged_size(&frame, self.scale)?;
        let pixels = enlarge(frame.pixels(), frame.width, self.scale);
        let png = encode_png(pixels.as_flattened(), width.into(), height.into());
        Ok(self.file.commit_with(&png)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_frame_is_kept_with_its_pixels_repeated() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.png");
        let last = Frame::from_fn(3, 2, |x, y| [x as u8, y as u8, 200]);
        for scale in [1, 5] {
            let mut sink = crate::output::file(&path, scale).unwrap();
            sink.push(&Frame::black(3, 2), Duration::ZERO).unwrap();
            sink.push(&last, Duration::from_secs(1)).unwrap();
            sink.finish(Duration::from_secs(2)).unwrap();
            let saved = image::open(&path).unwrap().into_rgb8();
            let expected =
                Frame::from_fn(3 * scale, 2 * scale, |x, y| last.get(x / scale, y / scale));
            assert_eq!(
                (saved.width() as usize, saved.into_raw()),
                (expected.width, expected.rgb)
            );
        }
    }
}
