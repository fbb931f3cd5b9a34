//! Decoding one picture or animation to frames of the canvas's size.

use std::{
    io::{BufRead, BufReader, Cursor, Read, Seek},
    sync::mpsc::SyncSender,
    time::Duration,
};

use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, Limits, RgbaImage,
    codecs::{
        bmp::BmpDecoder, gif::GifDecoder, jpeg::JpegDecoder, png::PngDecoder, pnm::PnmDecoder,
        tiff::TiffDecoder, webp::WebPDecoder,
    },
};

use super::{apng, gif_blocks::KnownBlocks, header, jpeg::Jpeg, png_color};
use crate::{
    frame::Fitter,
    source::media::{
        MediaSettings, Problem, Timed, adjustments::Adjustments, color::ColorSpace,
        container::tiff, format::Format, limits,
    },
};

/// The most that a decoder may take beside the pixels, for metadata and its own buffers.
const SPARE_BYTES: u64 = 64 << 20;

/// For each pixel of an animation: its canvas, a frame's patch, and the frames on their way.
const ANIMATION_BYTES: u64 = 20;

/// Pictures that follow each other in a file state no rate. ffmpeg takes 25 frames a second.
pub const FRAME_TIME: Duration = Duration::from_millis(40);

pub struct Decoder {
    pub settings: MediaSettings,
    /// Set while stills are the frames of a video: where the last of them ends.
    pub video_end: Option<Duration>,
    /// False once nothing receives the frames.
    pub is_wanted: bool,
    fitter: Fitter,
    adjustments: Adjustments,
    frames_out: SyncSender<Timed>,
}

impl Decoder {
    pub fn new(settings: &MediaSettings, frames_out: SyncSender<Timed>) -> Self {
        Self {
            settings: *settings,
            video_end: None,
            is_wanted: true,
            fitter: settings.fitter(),
            adjustments: Adjustments::default(),
            frames_out,
        }
    }

    pub fn file(&mut self, mut file: impl BufRead + Seek, format: Format) -> Result<(), Problem> {
        header::check(&mut file, format, self.settings.megapixels.still)?;
        match format {
            Format::Bmp => self.still(BmpDecoder::new(file)?, 0, None),
            Format::Jpeg => self.jpeg(Jpeg::first(&mut file, self.settings.megapixels.still)?),
            Format::Netpbm => self.still(PnmDecoder::new(file)?, 0, None),
            Format::Tiff => {
                let tags = tiff::tags(&mut file)?;
                self.adjustments = Adjustments::of(&tags);
                file.rewind()?;
                let mut tiff = TiffDecoder::new(file)?;
                // It decodes to a buffer of its own, which is larger for CMYK, and one strip may be the whole.
                tiff.set_limits(at_most(
                    tiff.total_bytes()
                        .saturating_mul(3)
                        .saturating_add(SPARE_BYTES),
                ))?;
                let working_bytes = 3 * u64::from(tiff.color_type().bytes_per_pixel());
                self.still(tiff, working_bytes, tags.color)
            }
            Format::Gif => self.gif(file),
            Format::Png => {
                let color = png_color::read(&mut file);
                file.rewind()?;
                let mut png = PngDecoder::with_limits(&mut file, at_most(SPARE_BYTES))?;
                if !png.is_apng()? {
                    return self.still(png, 0, color);
                }
                self.admit_animation(&mut png, color)?;
                drop(png);
                file.rewind()?;
                self.animation(apng::Apng::new(file)?)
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
        self.read_metadata(&mut decoder, color, has_16_bits)?;
        let image = DynamicImage::from_decoder(decoder)?;
        let start = self.settings.start;
        self.video_end = self.video_end.map(|end| end + FRAME_TIME);
        match self.video_end {
            Some(end) if end <= start => {}
            end => self.send(image, end.map(|end| FRAME_TIME.min(end - start))),
        }
        Ok(())
    }

    fn admit_animation(
        &mut self,
        decoder: &mut impl ImageDecoder,
        color: Option<ColorSpace>,
    ) -> Result<(), Problem> {
        admit(decoder, self.settings.megapixels.animation, ANIMATION_BYTES)?;
        self.read_metadata(decoder, color, false)
    }

    /// An orientation that cannot be read does not spoil the picture.
    fn read_metadata(
        &mut self,
        decoder: &mut impl ImageDecoder,
        color: Option<ColorSpace>,
        has_16_bits: bool,
    ) -> Result<(), Problem> {
        self.adjustments.orientation = decoder.orientation().into_iter().collect();
        let color = color.or_else(|| decoder.icc_profile().ok()?.map(ColorSpace::Icc));
        (self.adjustments).set_color(color.unwrap_or_default(), has_16_bits)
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
