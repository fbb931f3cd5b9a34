//! Stills and animations, decoded with no outside tool and shown as a browser shows them.

mod apng;
mod header;

use std::{
    io::{BufRead, Seek},
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver, SyncSender},
    thread::{self, JoinHandle},
    time::Duration,
};

use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, ImageFormat, Limits, RgbaImage,
    codecs::{
        bmp::BmpDecoder, gif::GifDecoder, jpeg::JpegDecoder, png::PngDecoder, webp::WebPDecoder,
    },
    metadata::Orientation,
};

use super::{
    MediaError, Problem, Settings, Source, Timed,
    limits::{self, Megapixels},
};
use crate::frame::{Fitter, Frame};

/// The most that a decoder may take beside the pixels, for metadata and its own buffers.
const SPARE_BYTES: u64 = 64 << 20;

/// For each pixel of an animation: its canvas, a frame's patch, and the frames on their way.
const ANIMATION_BYTES: u64 = 20;

/// The formats that need no ffmpeg.
#[derive(Clone, Copy)]
pub enum Format {
    Png,
    Jpeg,
    Gif,
    WebP,
    Bmp,
}

impl Format {
    /// The format of a file that begins with these bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        match image::guess_format(start).ok()? {
            ImageFormat::Png => Some(Self::Png),
            ImageFormat::Jpeg => Some(Self::Jpeg),
            ImageFormat::Gif => Some(Self::Gif),
            ImageFormat::WebP => Some(Self::WebP),
            ImageFormat::Bmp => Some(Self::Bmp),
            _ => None,
        }
    }
}

/// A picture, decoded one frame ahead on its own thread, which ends when this is dropped.
///
/// The thread is needed because the `image` crate's frame iterators are not `Send`.
pub struct Picture {
    path: PathBuf,
    first: Option<Timed>,
    still: bool,
    frames: Receiver<Timed>,
    decoder: Option<JoinHandle<Result<(), Problem>>>,
}

impl Picture {
    /// `path` is only for messages.
    pub fn open(
        path: &Path,
        file: impl BufRead + Seek + Send + 'static,
        format: Format,
        settings: &Settings,
    ) -> Result<Self, Problem> {
        let (frames_out, frames) = mpsc::sync_channel(0);
        let decoder = Decoder {
            fitter: settings.fitter(),
            start: settings.start,
            megapixels: settings.megapixels,
            frames_out,
        };
        let mut picture = Self {
            path: path.to_owned(),
            first: None,
            still: false,
            frames,
            decoder: Some(thread::spawn(move || decoder.run(file, format))),
        };
        let first = picture.receive()?.ok_or(Problem::NoVideo)?;
        picture.still = first.duration.is_none();
        picture.first = Some(first);
        Ok(picture)
    }

    fn receive(&mut self) -> Result<Option<Timed>, Problem> {
        if let Ok(timed) = self.frames.recv() {
            return Ok(Some(timed));
        }
        match self.decoder.take().map(JoinHandle::join) {
            Some(Ok(result)) => result.map(|()| None),
            Some(Err(_)) => Err(Problem::Damaged("the decoder crashed".into())),
            None => Ok(None),
        }
    }
}

impl Source for Picture {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        match self.first.take() {
            Some(first) => Ok(Some(first)),
            None => self
                .receive()
                .map_err(|problem| MediaError::file(&self.path, problem)),
        }
    }

    fn frames_hint(&self) -> Option<u64> {
        self.still.then_some(1)
    }
}

struct Decoder {
    fitter: Fitter,
    start: Duration,
    megapixels: Megapixels,
    frames_out: SyncSender<Timed>,
}

impl Decoder {
    fn run(self, mut file: impl BufRead + Seek, format: Format) -> Result<(), Problem> {
        header::check(&mut file, format, self.megapixels.still)?;
        match format {
            Format::Bmp => self.still(BmpDecoder::new(file)?, 0),
            // A progressive one keeps three coefficients of two bytes.
            Format::Jpeg => self.still(JpegDecoder::new(file)?, 6),
            Format::Gif => {
                let mut gif = GifDecoder::new(file)?;
                let orientation = self.admit_animation(&mut gif)?;
                // A frame may claim to be larger than the picture that holds it.
                gif.set_limits(at_most(3 * gif.total_bytes() + SPARE_BYTES))?;
                self.animation(frames_of(gif), orientation)
            }
            Format::Png => {
                let mut png = PngDecoder::with_limits(&mut file, at_most(SPARE_BYTES))?;
                if !png.is_apng()? {
                    return self.still(png, 0);
                }
                let orientation = self.admit_animation(&mut png)?;
                let size = png.dimensions();
                drop(png);
                file.rewind()?;
                self.animation(apng::Apng::new(file, size)?, orientation)
            }
            Format::WebP => {
                let mut webp = WebPDecoder::new(file)?;
                if !webp.has_animation() {
                    // It decodes to a buffer of its own, and alpha to another.
                    return self.still(webp, 8);
                }
                // Browsers ignore the file's background colour, and clear to transparent.
                webp.set_background_color(image::Rgba([0; 4]))?;
                let orientation = self.admit_animation(&mut webp)?;
                self.animation(frames_of(webp), orientation)
            }
        }
    }

    fn admit_animation(&self, decoder: &mut impl ImageDecoder) -> Result<Orientation, Problem> {
        admit(decoder, self.megapixels.animation, ANIMATION_BYTES)
    }

    /// `working_bytes` is what the decoder holds for each pixel, beside its result.
    fn still(mut self, mut decoder: impl ImageDecoder, working_bytes: u64) -> Result<(), Problem> {
        let own = u64::from(decoder.color_type().bytes_per_pixel());
        // Once the decoder is done, turning the picture or converting it to RGBA makes a copy.
        let bytes = own + working_bytes.max(own).max(4);
        let orientation = admit(&mut decoder, self.megapixels.still, bytes)?;
        let frame = self.fit(DynamicImage::from_decoder(decoder)?, orientation);
        // A send fails only when the picture is no longer wanted.
        let _ = self.frames_out.send(Timed {
            frame,
            duration: None,
        });
        Ok(())
    }

    fn animation(
        mut self,
        frames: impl Iterator<Item = Decoded>,
        orientation: Orientation,
    ) -> Result<(), Problem> {
        let mut frames = frames.enumerate().peekable();
        let mut end = Duration::ZERO;
        while let Some((index, decoded)) = frames.next() {
            let (image, delay) = decoded?;
            let alone = index == 0 && frames.peek().is_none();
            let delay = browser_delay(delay);
            end += delay;
            if end <= self.start && !alone {
                continue;
            }
            let duration = (!alone).then(|| delay.min(end - self.start));
            let frame = self.fit(image.into(), orientation);
            if self.frames_out.send(Timed { frame, duration }).is_err() || alone {
                return Ok(());
            }
        }
        if !end.is_zero() && end <= self.start {
            return Err(Problem::EndsBefore(self.start));
        }
        Ok(())
    }

    fn fit(&mut self, mut image: DynamicImage, orientation: Orientation) -> Frame {
        image.apply_orientation(orientation);
        let width = image.width() as usize;
        if image.has_alpha() {
            self.fitter.rgba(&image.into_rgba8(), width)
        } else {
            self.fitter.rgb(&image.into_rgb8(), width)
        }
    }
}

/// A whole frame of an animation, and the delay that its file gives.
type Decoded = Result<(RgbaImage, Duration), Problem>;

fn frames_of<'a>(decoder: impl AnimationDecoder<'a>) -> impl Iterator<Item = Decoded> {
    decoder.into_frames().map(|frame| {
        let frame = frame?;
        let delay = frame.delay().into();
        Ok((frame.into_buffer(), delay))
    })
}

fn at_most(bytes: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(bytes);
    limits
}

/// Checks the size in the header, before any pixel is allocated, and says which way is up.
/// Decoding takes `bytes` for each pixel.
fn admit(
    decoder: &mut impl ImageDecoder,
    megapixels: u64,
    bytes: u64,
) -> Result<Orientation, Problem> {
    let size = decoder.dimensions();
    limits::admit(size, megapixels)?;
    limits::check_memory(
        size,
        u64::from(size.0) * u64::from(size.1) * bytes + SPARE_BYTES,
    )?;
    // Damaged EXIF data does not spoil the picture.
    Ok(decoder.orientation().unwrap_or(Orientation::NoTransforms))
}

/// Browsers show a frame of 10 ms or less for 100 ms, and files are made to suit them.
fn browser_delay(delay: Duration) -> Duration {
    if delay <= Duration::from_millis(10) {
        Duration::from_millis(100)
    } else {
        delay
    }
}

#[cfg(test)]
mod animation_tests;
#[cfg(test)]
mod tests;
