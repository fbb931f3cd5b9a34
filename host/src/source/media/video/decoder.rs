//! Starting ffmpeg in the way that a clip needs and that this ffmpeg allows.
//!
//! It is started with the usual plan. If its description of the clip calls for another, or it lacks something that
//! the plan needs, it is started again.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, codecs::png::PngDecoder};

use super::{
    description::VideoStream,
    failure::Failure,
    ffmpeg::{self, Ffmpeg},
    input::Input,
    plan::{Plan, Size},
};
use crate::source::media::{Problem, adjustments::Adjustments, color::ColorSpace, container::Tags};

/// Pictures whose profile, if they have one, ffmpeg finds only when it decodes them.
const CODECS_WITH_PROFILES: [&str; 2] = ["jpegxl", "psd"];

pub struct Decoder {
    ffmpeg: Ffmpeg,
    input: Input,
    video: VideoStream,
    /// Whether white is 255 x 256, as ffmpeg makes it when it converts YUV to 16 bits.
    is_short_of_white: bool,
    /// What the pictures still need.
    pub adjustments: Adjustments,
    /// What will not look right, and what to do about it.
    pub warning: Option<String>,
    pub frames_hint: Option<u64>,
}

impl Decoder {
    /// Starts decoding, and waits for the first picture or for failure.
    pub fn start(input: Input, tags: Tags, size: Size) -> Result<Self, Problem> {
        let mut plan = Plan::first(&tags, size);
        let mut color = tags.color.clone();
        let (mut video, mut seconds) = (None, None);
        let mut warnings = Vec::new();
        let ffmpeg = loop {
            let mut ffmpeg = Ffmpeg::spawn(&input, &plan)?;
            if video.is_none()
                && let Some(clip) = ffmpeg.description()
            {
                let tried = plan.clone();
                let chosen = video.insert(plan.choose(&clip, &tags).cloned().unwrap_or_default());
                seconds = clip.seconds;
                let seeks_profile = color.is_none()
                    && (chosen.has_icc_profile || CODECS_WITH_PROFILES.contains(&&*chosen.codec));
                if seeks_profile {
                    color = icc_profile(&input).map(ColorSpace::Icc);
                }
                let color = color.get_or_insert_with(|| chosen.color.clone());
                plan.adapt(chosen, color, tags.is_photo);
                if plan != tried || seeks_profile {
                    continue;
                }
            }
            match ffmpeg.has_picture()? {
                Ok(true) => break ffmpeg,
                Ok(false) if input.start.is_zero() => return Err(Problem::NoVideo),
                Ok(false) => return Err(Problem::EndsBefore(input.start)),
                Err(failure) => {
                    let video = video.clone().unwrap_or_default();
                    if !do_without(&failure, &mut plan, &video, &mut warnings) {
                        return Err(failure.explain(&input, &video));
                    }
                }
            }
        };
        input.stop_recording();
        let video = video.unwrap_or_default();
        warnings.extend(unmet_needs(&video, &plan));
        let mut adjustments = Adjustments::of(&tags);
        // The plan may have taken over a rotation from ffmpeg.
        adjustments.orientation = plan.orientation.clone().unwrap_or_default();
        let color = color.unwrap_or_default();
        warnings.extend(adjustments.set_color(color, plan.has_16_bits).err());

        let left = seconds.map(|seconds| seconds - input.start.as_secs_f64());
        let frames_hint = match tags.tracks.first() {
            Some(track) => input.start.is_zero().then_some(track.samples.into()),
            None => (left.zip(video.frame_rate)).map(|(left, rate)| (left * rate).round() as u64),
        };
        Ok(Self {
            ffmpeg,
            input,
            is_short_of_white: video.is_yuv(),
            video,
            adjustments,
            warning: (!warnings.is_empty()).then(|| warnings.join(". Also, ")),
            frames_hint: frames_hint.filter(|&count| count > 0),
        })
    }

    /// The next picture and its time in microseconds, or `None` after the last of a whole clip.
    pub fn read(&mut self) -> Result<Option<(DynamicImage, Option<i64>)>, Problem> {
        let mut picture =
            (self.ffmpeg.read()?).map_err(|failure| failure.explain(&self.input, &self.video))?;
        match &mut picture {
            Some((DynamicImage::ImageRgba16(pixels), _)) if self.is_short_of_white => {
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
fn do_without(
    failure: &Failure,
    plan: &mut Plan,
    video: &VideoStream,
    warnings: &mut Vec<String>,
) -> bool {
    if !plan.uses_vsync && failure.says("option 'fps_mode'") {
        plan.uses_vsync = true;
    } else if plan.decoder.is_some() && failure.says("Unknown decoder") {
        plan.decoder = None;
        warnings.push(
            "this ffmpeg has no libvpx, so transparent pixels are opaque; install one that has"
                .into(),
        );
    } else if plan.deinterlaces && failure.says("No such filter: 'yadif") {
        plan.deinterlaces = false;
        warnings.extend(video.is_interlaced.then(|| {
            "this ffmpeg has no yadif filter, so moving edges are combed; install one that has"
                .into()
        }));
    } else {
        return false;
    }
    true
}

/// Warnings for what no plan can do.
fn unmet_needs(video: &VideoStream, plan: &Plan) -> Option<String> {
    let matrix = video.matrix.as_deref().unwrap_or_default();
    if video.needs_dolby_vision {
        Some("it is Dolby Vision profile 5, so colours are wrong; export it as HDR10 or SDR".into())
    } else if video.has_other_matrix() {
        Some(format!(
            "ffmpeg cannot convert its colour matrix, {matrix}, so colours are off; export it as BT.709"
        ))
    } else if video.has_side_alpha && plan.decoder.is_none() && !video.codec.starts_with("vp") {
        let has_own_alpha = ["yuva", "gbrap", "rgba", "bgra", "argb", "abgr", "ya"]
            .iter()
            .any(|name| video.pixel_format.starts_with(name));
        (!has_own_alpha).then(|| {
            "ffmpeg cannot read its alpha, so transparent pixels are opaque; export it as VP9"
                .into()
        })
    } else {
        None
    }
}

/// ffmpeg prints no profile, but copies it into a PNG.
fn icc_profile(input: &Input) -> Option<Vec<u8>> {
    let options = "-map 0:V:0 -frames:v 1 -s 2x2 -c:v png -f image2pipe pipe:1";
    let png = ffmpeg::output(input, options.split(' '))?;
    PngDecoder::new(Cursor::new(png)).ok()?.icc_profile().ok()?
}
