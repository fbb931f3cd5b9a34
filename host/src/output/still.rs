//! A PNG of the last frame.

use std::{io, time::Duration};

use image::{ExtendedColorType, ImageEncoder, ImageError, codecs::png::PngEncoder};

use super::{OutputError, Sink, enlarge, enlarged_size};
use crate::{
    frame::Frame,
    output::files::{AtomicFile, WriteError},
};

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

    fn finish(mut self: Box<Self>, _end: Duration) -> Result<(), OutputError> {
        let path = self.file.path().to_owned();
        let Some(frame) = self.last else {
            return Err(OutputError::NoFrames(path));
        };
        let (width, height) = enlarged_size(&frame, self.scale)?;
        let pixels = enlarge(frame.pixels(), frame.width, self.scale);
        PngEncoder::new(&mut self.file)
            .write_image(
                pixels.as_flattened(),
                width.into(),
                height.into(),
                ExtendedColorType::Rgb8,
            )
            .map_err(|error| match error {
                ImageError::IoError(cause) => WriteError::new(&path, cause),
                other => WriteError::new(&path, io::Error::other(other)),
            })?;
        Ok(self.file.commit()?)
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
