//! A looping GIF with one frame for each frame shown, written as they come.

use std::{
    io,
    path::{Path, PathBuf},
    time::Duration,
};

use super::{OutputError, Sink, enlarge, enlarged_size, palette::Indexed};
use crate::{
    frame::Frame,
    output::files::{AtomicFile, WriteError},
};

/// In hundredths of a second. Browsers show a shorter frame for a tenth.
const MIN_DELAY: u128 = 2;

pub struct Gif {
    path: PathBuf,
    scale: usize,
    /// The file until the first frame gives its size, and then the recording.
    file: Option<AtomicFile>,
    recording: Option<OpenGif>,
}

struct OpenGif {
    encoder: gif::Encoder<AtomicFile>,
    /// The newest frame, whose delay is not known until the next one comes.
    held: gif::Frame<'static>,
    start: Duration,
    /// The sum of the delays so far, so that rounding never adds up.
    written_centis: u128,
}

impl Gif {
    pub fn new(file: AtomicFile, scale: usize) -> Self {
        Self {
            path: file.path().to_owned(),
            scale,
            file: Some(file),
            recording: None,
        }
    }
}

impl Sink for Gif {
    fn push(&mut self, frame: &Frame, at: Duration) -> Result<(), OutputError> {
        let (width, height) = enlarged_size(frame, self.scale)?;
        let Indexed { palette, indices } = Indexed::new(frame.pixels());
        let indices = enlarge(&indices, frame.width, self.scale);
        let next =
            gif::Frame::from_palette_pixels(width, height, indices, palette.as_flattened(), None);
        let failed = |error| write_error(&self.path, error);
        if let Some(file) = self.file.take() {
            let mut encoder = gif::Encoder::new(file, width, height, &[]).map_err(failed)?;
            encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
            self.recording = Some(OpenGif {
                encoder,
                held: next,
                start: at,
                written_centis: 0,
            });
        } else if let Some(recording) = &mut self.recording {
            recording.write_held(at).map_err(failed)?;
            recording.held = next;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, end: Duration) -> Result<(), OutputError> {
        let Some(mut recording) = self.recording else {
            return Err(OutputError::NoFrames(self.path));
        };
        let failed = |error| write_error(&self.path, error);
        recording.write_held(end).map_err(failed)?;
        Ok(recording.encoder.into_inner().map_err(failed)?.commit()?)
    }
}

impl OpenGif {
    fn write_held(&mut self, until: Duration) -> Result<(), gif::EncodingError> {
        let due_centis = (until.saturating_sub(self.start).as_micros() + 5_000) / 10_000;
        let delay = due_centis
            .saturating_sub(self.written_centis)
            .clamp(MIN_DELAY, u16::MAX.into());
        self.written_centis += delay;
        self.held.delay = delay as u16;
        self.encoder.write_frame(&self.held)
    }
}

fn write_error(path: &Path, error: gif::EncodingError) -> WriteError {
    match error {
        gif::EncodingError::Io(cause) => WriteError::new(path, cause),
        other => WriteError::new(path, io::Error::other(other)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Records `frame` at each time but the last, which is the end, and reads the file back.
    fn record(frame: &Frame, scale: usize, micros: &[u64]) -> Vec<gif::Frame<'static>> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.gif");
        let mut sink = crate::output::file(&path, scale).unwrap();
        let (&end, starts) = micros.split_last().unwrap();
        for &at in starts {
            sink.push(frame, Duration::from_micros(at)).unwrap();
        }
        sink.finish(Duration::from_micros(end)).unwrap();

        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        let decoder = options
            .read_info(std::fs::File::open(path).unwrap())
            .unwrap();
        assert_eq!(decoder.repeat(), gif::Repeat::Infinite);
        decoder.into_iter().map(Result::unwrap).collect()
    }

    fn delays(micros: &[u64]) -> Vec<u16> {
        record(&Frame::black(2, 2), 1, micros)
            .iter()
            .map(|frame| frame.delay)
            .collect()
    }

    #[test]
    fn delays_follow_board_time_without_drift() {
        let times: Vec<u64> = (0..=90)
            .map(|frame| 777_000 + frame * 1_000_000 / 30)
            .collect();
        assert_eq!(delays(&times), [3, 4, 3].repeat(30));
    }

    #[test]
    fn brief_frames_get_the_shortest_delay_and_later_ones_repay_it() {
        assert_eq!(delays(&[0, 1_000, 2_000, 100_000, 100_000]), [2, 2, 6, 2]);
    }

    #[test]
    fn a_frame_of_256_colours_is_exact_when_enlarged() {
        let frame = Frame::from_fn(32, 8, |x, y| [x as u8, y as u8, 77]);
        let saved = &record(&frame, 3, &[0, 1])[0];
        let expected = Frame::from_fn(96, 24, |x, y| frame.get(x / 3, y / 3));
        let rgb: Vec<u8> = saved
            .buffer
            .chunks(4)
            .flat_map(|rgba| &rgba[..3])
            .copied()
            .collect();
        assert_eq!((saved.width, rgb), (96, expected.rgb));
    }
}
