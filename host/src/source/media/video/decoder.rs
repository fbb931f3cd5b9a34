//! Starting ffmpeg in the way that a clip needs and that this ffmpeg allows.
//!
//! It is started with the usual plan while ffprobe describes the clip. If the description calls for another plan, or
//! ffmpeg lacks something that the plan needs, it is started again.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, codecs::png::PngDecoder};

use super::{
    description::Stream,
    failure::Failure,
    ffmpeg::{self, Ffmpeg},
    input::Input,
    plan::{Plan, Size},
};
use crate::{
    source::media::{Problem, adjustments::Adjustments, color::ColorSpace, container::Tags},
    toolchain::Tool,
};

/// Pictures whose profile, if they have one, ffmpeg finds only when it decodes them.
const CODECS_WITH_PROFILES: [&str; 2] = ["jpegxl", "psd"];

pub struct Decoder {
    ffmpeg: Ffmpeg,
    input: Input,
    video: Stream,
    /// What the pictures still need.
    pub adjustments: Adjustments,
    pub frames_hint: Option<u64>,
}

impl Decoder {
    /// Starts decoding, and waits for the first picture or for failure.
    pub fn start(input: Input, tags: Tags, size: Size) -> Result<Self, Problem> {
        let usual = Plan::first(&tags, size);
        let early = input.can_be_shared().then(|| Ffmpeg::spawn(&input, &usual));
        let early = early.transpose()?;
        let clip = ffmpeg::describe(&input)?;

        let mut plan = usual.clone();
        let video = clip.as_ref().and_then(|clip| plan.choose(clip, &tags));
        let video = video.cloned().unwrap_or_default();
        check_showable(&video, &tags)?;
        let color = (tags.color.clone())
            .or_else(|| icc_profile(&input, &video).map(ColorSpace::Icc))
            .unwrap_or_else(|| video.color());
        plan.adapt(&video, &color, tags.is_photo);

        let mut early = early.filter(|_| plan == usual);
        let ffmpeg = loop {
            let mut ffmpeg = (early.take()).map_or_else(|| Ffmpeg::spawn(&input, &plan), Ok)?;
            match ffmpeg.has_picture()? {
                Ok(true) => break ffmpeg,
                Ok(false) if input.start.is_zero() => return Err(Problem::NoVideo),
                Ok(false) => return Err(Problem::EndsBefore(input.start)),
                Err(failure) if do_without(&failure, &mut plan, &video)? => {}
                Err(failure) => return Err(failure.explain(&input, &video)),
            }
        };
        // Its colours would be a guess.
        let seconds = clip.ok_or(Problem::Undescribed)?.seconds();
        input.stop_recording();
        let mut adjustments = Adjustments::of(&tags);
        // The plan may have taken over a rotation from ffmpeg.
        adjustments.orientation = plan.orientation.unwrap_or_default();
        adjustments.set_color(color, plan.has_16_bits)?;

        let left = seconds.map(|seconds| seconds - input.start.as_secs_f64());
        let frames_hint = match tags.tracks.first() {
            Some(track) => input.start.is_zero().then_some(track.samples.into()),
            None => (left.zip(video.frame_rate())).map(|(left, rate)| (left * rate).round() as u64),
        };
        Ok(Self {
            ffmpeg,
            input,
            video,
            adjustments,
            frames_hint: frames_hint.filter(|&count| count > 0),
        })
    }

    /// The next picture and its time in microseconds, or `None` after the last of a whole clip.
    pub fn read(&mut self) -> Result<Option<(DynamicImage, Option<i64>)>, Problem> {
        let mut picture =
            (self.ffmpeg.read()?).map_err(|failure| failure.explain(&self.input, &self.video))?;
        match &mut picture {
            // ffmpeg makes white 255 x 256 when it converts YUV to 16 bits.
            Some((DynamicImage::ImageRgba16(pixels), _)) if self.video.is_yuv() => {
                for value in pixels.iter_mut() {
                    *value = value.saturating_add(*value >> 8);
                }
            }
            Some(_) => {}
            None => self.input.check_reading()?,
        }
        Ok(picture)
    }
}

/// Takes out of `plan` what `failure` says that this ffmpeg lacks. False if that is not why it failed.
fn do_without(failure: &Failure, plan: &mut Plan, video: &Stream) -> Result<bool, Problem> {
    let lacks = |cause: &str| Err(Problem::LooksWrong(cause.into(), "install a fuller ffmpeg"));
    if !plan.uses_vsync && failure.says("option 'fps_mode'") {
        plan.uses_vsync = true;
    } else if plan.decoder.is_some() && failure.says("Unknown decoder") {
        return lacks("this ffmpeg has no libvpx to read its alpha");
    } else if plan.deinterlaces && failure.says("No such filter: 'yadif") {
        if video.is_interlaced() {
            return lacks("it is interlaced, and this ffmpeg has no yadif filter");
        }
        plan.deinterlaces = false;
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// Refuses what no plan shows rightly.
fn check_showable(video: &Stream, tags: &Tags) -> Result<(), Problem> {
    let gives_alpha = matches!(&*video.codec_name, "vp8" | "vp9")
        || video.pix_fmt.is_empty()
        || [
            "yuva", "gbrap", "rgba", "bgra", "argb", "abgr", "ya", "pal8",
        ]
        .iter()
        .any(|name| video.pix_fmt.starts_with(name));
    let (cause, advice) = if video.needs_dolby_vision() {
        (
            "it is Dolby Vision profile 5".into(),
            "export it as HDR10 or SDR",
        )
    } else if let Some(matrix) = video.other_matrix() {
        (
            format!("ffmpeg cannot convert its colour matrix, {matrix}"),
            "export it as BT.709",
        )
    } else if (video.has_side_alpha() || tags.has_alpha) && !gives_alpha {
        (
            "this ffmpeg cannot read its alpha".into(),
            "export it as ProRes 4444 or VP9",
        )
    } else {
        return Ok(());
    };
    Err(Problem::LooksWrong(cause, advice))
}

/// ffprobe prints no profile, but ffmpeg copies it into a PNG.
fn icc_profile(input: &Input, video: &Stream) -> Option<Vec<u8>> {
    if !video.has_icc_profile() && !CODECS_WITH_PROFILES.contains(&&*video.codec_name) {
        return None;
    }
    let options = "-map 0:V:0 -frames:v 1 -s 2x2 -c:v png -f image2pipe pipe:1";
    let png = ffmpeg::output(Tool::Ffmpeg, input, options).ok()?;
    PngDecoder::new(Cursor::new(png)).ok()?.icc_profile().ok()?
}
