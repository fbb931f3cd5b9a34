//! Stills and animations, decoded with no outside tool and shown as a browser shows them.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek},
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver, SyncSender},
    thread::{self, JoinHandle},
    time::Duration,
};

use image::{
    AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageFormat, Limits,
    codecs::{
        bmp::BmpDecoder, gif::GifDecoder, jpeg::JpegDecoder, png::PngDecoder, webp::WebPDecoder,
    },
    metadata::Orientation,
};

use super::{Fitter, MediaError, Options, Problem, Source, Timed};
use crate::frame::Frame;

/// Above the 200 megapixels of the largest phone cameras.
const STILL_MEGAPIXELS: u64 = 250;
/// Above 8K. Lower than for a still, since a decoder holds several frames.
const ANIMATION_MEGAPIXELS: u64 = 40;
const LONGEST_SIDE: u32 = 65_535;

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

/// A picture file, decoded one frame ahead on its own thread, which ends when this is dropped.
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
    pub fn open(path: &Path, format: Format, options: &Options) -> Result<Self, Problem> {
        let file = BufReader::new(File::open(path)?);
        let (frames_out, frames) = mpsc::sync_channel(0);
        let decoder = Decoder {
            fitter: Fitter::new(options),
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
            Some(Err(_)) => Err(Problem::Damaged("the decoder gave up".into())),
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
    frames_out: SyncSender<Timed>,
}

impl Decoder {
    fn run(self, mut file: BufReader<File>, format: Format) -> Result<(), Problem> {
        match format {
            Format::Bmp => self.still(BmpDecoder::new(file)?),
            Format::Jpeg => {
                find_jpeg_end(&mut file)?;
                file.rewind()?;
                self.still(JpegDecoder::new(file)?)
            }
            Format::Gif => {
                let mut gif = GifDecoder::new(file)?;
                // A frame may claim to be larger than the picture that holds it.
                gif.set_limits(Limits::default())?;
                let orientation = admit(&mut gif, ANIMATION_MEGAPIXELS)?;
                self.animation(gif.into_frames(), orientation)
            }
            Format::Png => {
                let mut png = PngDecoder::new(file)?;
                if !png.is_apng()? {
                    return self.still(png);
                }
                let orientation = admit(&mut png, ANIMATION_MEGAPIXELS)?;
                self.animation(png.apng()?.into_frames(), orientation)
            }
            Format::WebP => {
                let mut webp = WebPDecoder::new(file)?;
                if !webp.has_animation() {
                    return self.still(webp);
                }
                // Browsers ignore the file's background colour, and clear to transparent.
                webp.set_background_color(image::Rgba([0; 4]))?;
                let orientation = admit(&mut webp, ANIMATION_MEGAPIXELS)?;
                self.animation(webp.into_frames(), orientation)
            }
        }
    }

    fn still(mut self, mut decoder: impl ImageDecoder) -> Result<(), Problem> {
        let orientation = admit(&mut decoder, STILL_MEGAPIXELS)?;
        let frame = self.fit(DynamicImage::from_decoder(decoder)?, orientation);
        // A send fails only when the picture is no longer wanted.
        let _ = self.frames_out.send(Timed {
            frame,
            duration: None,
        });
        Ok(())
    }

    fn animation(mut self, frames: Frames, orientation: Orientation) -> Result<(), Problem> {
        let mut frames = frames.enumerate().peekable();
        while let Some((index, decoded)) = frames.next() {
            let decoded = decoded?;
            let alone = index == 0 && frames.peek().is_none();
            let duration = (!alone).then(|| browser_delay(decoded.delay().into()));
            let frame = self.fit(decoded.into_buffer().into(), orientation);
            if self.frames_out.send(Timed { frame, duration }).is_err() {
                break;
            }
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

/// Checks the size in the header, before any pixel is allocated, and says which way is up.
fn admit(decoder: &mut impl ImageDecoder, megapixels: u64) -> Result<Orientation, Problem> {
    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    if pixels == 0 {
        return Err(Problem::Damaged(format!("its size is {width}x{height}")));
    }
    if pixels > megapixels * 1_000_000 || width.max(height) > LONGEST_SIDE {
        return Err(Problem::TooLarge {
            width,
            height,
            megapixels,
            side: LONGEST_SIDE,
        });
    }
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

/// Reads up to a JPEG's end marker. The decoder would fill a file that is cut short with grey.
fn find_jpeg_end(file: &mut BufReader<File>) -> io::Result<()> {
    loop {
        file.skip_until(0xFF)?;
        let mut marker = [0xFF];
        while marker == [0xFF] {
            file.read_exact(&mut marker)?;
        }
        match marker[0] {
            0xD9 => return Ok(()),
            // A stuffed byte, and the markers that have no length (ITU-T T.81, table B.1).
            0x00 | 0x01 | 0xD0..=0xD8 => {}
            // Skipped whole, since it may hold a thumbnail with an end marker of its own.
            _ => {
                let mut length = [0; 2];
                file.read_exact(&mut length)?;
                file.seek_relative(i64::from(u16::from_be_bytes(length).saturating_sub(2)))?;
            }
        }
    }
}

#[cfg(test)]
mod tests;
