//! Decoding one picture or animation to frames of the canvas's size.

use std::{
    io::{BufRead, BufReader, Cursor, Read, Seek},
    sync::{Arc, OnceLock, mpsc::SyncSender},
    time::Duration,
};

use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, Limits, RgbaImage,
    codecs::{
        bmp::BmpDecoder, gif::GifDecoder, jpeg::JpegDecoder, png::PngDecoder, webp::WebPDecoder,
    },
};

use super::{Format, apng, gif_blocks::KnownBlocks, header, jpeg::Jpeg, png_color, sequence};
use crate::{
    frame::Fitter,
    source::media::{
        Problem, Settings, Timed, adjustments::Adjustments, color::ColorSpace, limits,
    },
};

/// The most that a decoder may take beside the pixels, for metadata and its own buffers.
const SPARE_BYTES: u64 = 64 << 20;

/// For each pixel of an animation: its canvas, a frame's patch, and the frames on their way.
const ANIMATION_BYTES: u64 = 20;

pub struct Decoder {
    pub settings: Settings,
    /// The duration that a still is given.
    pub still_time: Option<Duration>,
    /// False once nothing receives the frames.
    pub is_wanted: bool,
    pub warning: Arc<OnceLock<String>>,
    fitter: Fitter,
    adjustments: Adjustments,
    frames_out: SyncSender<Timed>,
}

impl Decoder {
    pub fn new(settings: &Settings, frames_out: SyncSender<Timed>) -> Self {
        Self {
            settings: *settings,
            still_time: None,
            is_wanted: true,
            warning: Arc::default(),
            fitter: settings.fitter(),
            adjustments: Adjustments::default(),
            frames_out,
        }
    }

    pub fn file(&mut self, mut file: impl BufRead + Seek, format: Format) -> Result<(), Problem> {
        header::check(&mut file, format, self.settings.megapixels.still)?;
        match format {
            Format::Bmp => self.still(BmpDecoder::new(file)?, 0, None),
            Format::Jpeg => sequence::play_jpeg_file(self, file),
            Format::Gif => self.gif(file),
            Format::Png => {
                let color = png_color::read(&mut file);
                file.rewind()?;
                let mut png = PngDecoder::with_limits(&mut file, at_most(SPARE_BYTES))?;
                if !png.is_apng()? {
                    return self.still(png, 0, color);
                }
                self.admit_animation(&mut png, color)?;
                let size = png.dimensions();
                drop(png);
                file.rewind()?;
                self.animation(apng::Apng::new(file, size)?)
            }
            Format::WebP => {
                let mut webp = WebPDecoder::new(file)?;
                if !webp.has_animation() {
                    // It decodes to a buffer of its own, and alpha to another.
                    return self.still(webp, 8, None);
                }
                // Browsers ignore the file's background colour, and clear to transparent.
                webp.set_background_color(image::Rgba([0; 4]))?;
                self.admit_animation(&mut webp, None)?;
                self.animation(frames_of(webp))
            }
        }
    }

    pub fn jpeg(&mut self, jpeg: Jpeg) -> Result<(), Problem> {
        // A progressive one keeps three coefficients of two bytes.
        self.still(JpegDecoder::new(Cursor::new(jpeg.bytes))?, 6, None)
    }

    pub fn gif(&mut self, input: impl Read) -> Result<(), Problem> {
        let mut gif = GifDecoder::new(BufReader::new(KnownBlocks::new(input)))?;
        self.admit_animation(&mut gif, None)?;
        // A frame may claim to be larger than the picture that holds it.
        gif.set_limits(at_most(3 * gif.total_bytes() + SPARE_BYTES))?;
        self.animation(frames_of(gif))
    }

    /// `working_bytes` is what the decoder holds for each pixel, beside its result. `color` overrides its profile.
    pub fn still(
        &mut self,
        mut decoder: impl ImageDecoder,
        working_bytes: u64,
        color: Option<ColorSpace>,
    ) -> Result<(), Problem> {
        let kind = decoder.color_type();
        let own = u64::from(kind.bytes_per_pixel());
        // Once the decoder is done, turning the picture or converting it to RGBA makes a copy.
        let bytes = own + working_bytes.max(own).max(4);
        admit(&decoder, self.settings.megapixels.still, bytes)?;
        let has_16_bits = kind.bytes_per_pixel() > kind.channel_count();
        self.read_metadata(&mut decoder, color, has_16_bits);
        self.send(DynamicImage::from_decoder(decoder)?, self.still_time);
        Ok(())
    }

    fn admit_animation(
        &mut self,
        decoder: &mut impl ImageDecoder,
        color: Option<ColorSpace>,
    ) -> Result<(), Problem> {
        admit(decoder, self.settings.megapixels.animation, ANIMATION_BYTES)?;
        self.read_metadata(decoder, color, false);
        Ok(())
    }

    /// Metadata that cannot be read does not spoil the picture.
    fn read_metadata(
        &mut self,
        decoder: &mut impl ImageDecoder,
        color: Option<ColorSpace>,
        has_16_bits: bool,
    ) {
        self.adjustments.orientation = decoder.orientation().into_iter().collect();
        let color = color.or_else(|| decoder.icc_profile().ok()?.map(ColorSpace::Icc));
        if let Err(warning) = (self.adjustments).set_color(color.unwrap_or_default(), has_16_bits) {
            self.warning.get_or_init(|| warning);
        }
    }

    fn animation(&mut self, frames: impl Iterator<Item = Decoded>) -> Result<(), Problem> {
        let start = self.settings.start;
        let mut frames = frames.enumerate().peekable();
        let mut end = Duration::ZERO;
        while let Some((index, decoded)) = frames.next() {
            let (image, delay) = decoded?;
            let alone = index == 0 && frames.peek().is_none();
            let delay = browser_delay(delay);
            end += delay;
            if end <= start && !alone {
                continue;
            }
            self.send(image.into(), (!alone).then(|| delay.min(end - start)));
            if !self.is_wanted || alone {
                return Ok(());
            }
        }
        if !end.is_zero() && end <= start {
            return Err(Problem::EndsBefore(start));
        }
        Ok(())
    }

    fn send(&mut self, image: DynamicImage, duration: Option<Duration>) {
        let frame = self.adjustments.fit(image, &mut self.fitter);
        self.is_wanted = self.frames_out.send(Timed { frame, duration }).is_ok();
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

/// Checks the size in the header, before any pixel is allocated. Decoding takes `bytes` for each pixel.
fn admit(decoder: &impl ImageDecoder, megapixels: u64, bytes: u64) -> Result<(), Problem> {
    let size = decoder.dimensions();
    limits::admit(size, megapixels)?;
    limits::check_memory(
        size,
        u64::from(size.0) * u64::from(size.1) * bytes + SPARE_BYTES,
    )
}

/// Browsers show a frame of 10 ms or less for 100 ms, and files are made to suit them.
fn browser_delay(delay: Duration) -> Duration {
    if delay <= Duration::from_millis(10) {
        Duration::from_millis(100)
    } else {
        delay
    }
}
