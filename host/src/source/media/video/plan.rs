//! What ffmpeg is asked to do with a clip, and the options and filters that say so.

use std::process::Command;

use image::metadata::Orientation;

use super::{
    description::{Description, Stream},
    input::Input,
    log::STAMP_FILTERS,
};
use crate::{
    frame::{Geometry, Scaling},
    source::media::{color::ColorSpace, container::Tags},
};

/// The matrices that ffmpeg's `scale` filter knows: their code points in ITU-T H.273, table 4, and its names.
const MATRICES: [(u8, &str); 6] = [
    (1, "bt709"),
    (4, "fcc"),
    (5, "bt601"),
    (6, "bt601"),
    (7, "smpte240m"),
    (9, "bt2020"),
];

/// The size of the pictures that ffmpeg gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Whole,
    /// With square pixels, and no larger than this canvas needs.
    For(Geometry, Scaling),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    size: Size,
    /// The index of the stream, if it is not the first video, and that of its alpha.
    streams: Option<(usize, Option<usize>)>,
    pub decoder: Option<&'static str>,
    /// Given if ffmpeg is to leave the turning to us.
    pub orientation: Option<Vec<Orientation>>,
    /// Frames that are not marked as interlaced pass unchanged.
    pub deinterlaces: bool,
    matrix: Option<&'static str>,
    /// The start of the filter chain, for a clip whose pictures ffmpeg labels in a way that it cannot convert.
    relabel: String,
    is_full_range: Option<bool>,
    pub has_16_bits: bool,
    /// `-fps_mode` was called `-vsync` before ffmpeg 5.1.
    pub uses_vsync: bool,
}

impl Plan {
    /// The plan before ffprobe has described the clip. It suits most video, which then needs no second start.
    pub fn first(tags: &Tags, size: Size) -> Self {
        let matrix = MATRICES.iter().find(|(code, _)| Some(*code) == tags.matrix);
        Self {
            size,
            streams: None,
            decoder: None,
            orientation: tags.orientation.clone(),
            deinterlaces: !tags.is_photo,
            matrix: matrix.map(|&(_, name)| name),
            relabel: String::new(),
            is_full_range: tags.is_full_range,
            has_16_bits: tags.color.as_ref().is_some_and(ColorSpace::needs_16_bits),
            uses_vsync: false,
        }
    }

    /// Chooses the stream to play.
    pub fn choose<'a>(&mut self, clip: &'a Description, tags: &Tags) -> Option<&'a Stream> {
        let track = |handlers: &[&[u8; 4]]| {
            let mut tracks = tags.tracks.iter();
            let position = tracks.position(|track| handlers.contains(&&track.handler))?;
            // From version 6.1, ffmpeg lists a sequence's cover picture before its tracks.
            Some(clip.streams.len().checked_sub(tags.tracks.len())? + position)
        };
        let Some(index) = track(&[b"pict", b"vide"]) else {
            return clip.first_video();
        };
        let streams = (index, track(&[b"auxv"]));
        self.streams = (streams != (0, None)).then_some(streams);
        clip.streams.get(index)
    }

    /// Adapts to `video`, whose values are in `color`.
    pub fn adapt(&mut self, video: &Stream, color: &ColorSpace, is_photo: bool) {
        let (width, height) = video.size().unwrap_or((u32::MAX, u32::MAX));
        self.has_16_bits = color.needs_16_bits();
        self.decoder = match &*video.codec_name {
            "vp8" if video.has_side_alpha() => Some("libvpx"),
            "vp9" if video.has_side_alpha() => Some("libvpx-vp9"),
            _ => None,
        };
        // Broadcasts change between interlaced and progressive. Other pixel formats would be converted for nothing.
        let format = &video.pix_fmt;
        let may_change = (format.starts_with("yuv") && !format.starts_with("yuva")
            || format.is_empty())
            && video.codec_name != "rawvideo"
            && self.decoder.is_none();
        // The filter refuses a smaller plane than 3x3.
        self.deinterlaces &= (video.is_interlaced() || may_change) && width.min(height) > 4;
        // ffmpeg turns a picture before any filter of ours, and its fields would then be columns.
        if video.is_interlaced() && self.orientation.is_none() {
            self.orientation = match video.rotation().rem_euclid(360) {
                90 => Some(vec![Orientation::Rotate270]),
                270 => Some(vec![Orientation::Rotate90]),
                _ => None,
            };
        }
        if let (Some("gbr"), Some(depth)) = (video.matrix(), format.strip_prefix("yuv444p")) {
            // Lossless AV1 is RGB, but unless it is also sRGB, ffmpeg takes its planes for YUV.
            self.relabel = format!("mergeplanes=map1p=1:map2p=2:format=gbrp{depth},");
        }
        if video.matrix().is_none() && self.matrix.is_none() && video.is_yuv() && !is_photo {
            // SD has at most 576 lines, whichever way up it is.
            let is_hd = width.max(height) >= 1280 || width.min(height) > 576;
            self.matrix = match self.has_16_bits {
                true => Some("bt2020"),
                false => is_hd.then_some("bt709"),
            };
        }
    }

    pub fn add_input_options(&self, command: &mut Command) {
        if self.orientation.is_some() {
            command.arg("-noautorotate");
        }
        if let Some(decoder) = self.decoder {
            command.args(["-c:v", decoder]);
        }
    }

    /// Asks for PAM pictures on stdout.
    pub fn add_output_options(&self, command: &mut Command, input: &Input) {
        let filters = format!(
            "{}{}{},format={},{STAMP_FILTERS}",
            if self.deinterlaces {
                "yadif=deint=interlaced,"
            } else {
                ""
            },
            input.trim_filter(),
            self.scale_filter(),
            match self.has_16_bits {
                // From version 8, ffmpeg gets the colours wrong if it goes straight to packed pixels.
                true => "gbrap16le,format=rgba64be",
                false => "rgba",
            },
        );
        let relabel = &self.relabel;
        let chain = format!("{relabel}{filters}");
        match self.streams {
            Some((color, Some(alpha))) => {
                let (depth, gray) = match self.has_16_bits {
                    true => ("gbrap16le", "gray16le"),
                    false => ("gbrap", "gray"),
                };
                // The colour becomes RGB first, or ffmpeg would choose a format with alpha and fewer bits.
                command.arg("-filter_complex").arg(format!(
                    "[0:{color}]{relabel}{},format={depth}[color];[0:{alpha}]format={gray}[alpha];\
                     [color][alpha]alphamerge,{filters}",
                    Self {
                        size: Size::Whole,
                        ..self.clone()
                    }
                    .scale_filter(),
                ))
            }
            Some((color, None)) => command.args(["-map", &format!("0:{color}"), "-vf", &chain]),
            // Capital V passes over cover art.
            None => command.args(["-map", "0:V:0", "-vf", &chain]),
        };
        let sync = if self.uses_vsync {
            "-vsync"
        } else {
            "-fps_mode"
        };
        command.args([sync, "passthrough"]);
        // More encoder threads would only hold more pictures in memory.
        command.args(["-c:v", "pam", "-threads", "1", "-f", "image2pipe", "pipe:1"]);
    }

    /// Makes pixels square, and converts to RGB by the clip's colour matrix and range.
    ///
    /// ffmpeg does not scale in linear light, so it only shrinks a clip as far as a megapixel or four
    /// times the canvas, whichever is more. That bounds our time and memory for 4K and beyond.
    fn scale_filter(&self) -> String {
        let mut filter = match self.size {
            Size::Whole => "scale=flags=bilinear".into(),
            Size::For(canvas, scaling) => {
                let (width, height) = (4 * canvas.width, 4 * canvas.height);
                let method = match scaling {
                    Scaling::Smooth => "bilinear",
                    Scaling::Nearest => "neighbor",
                };
                let zoom =
                    format!("min(1,max(sqrt(1e6/(iw*sar*ih)),max({width}/(iw*sar),{height}/ih)))");
                format!(
                    "scale=w='max(1,round(iw*sar*{zoom}))':h='max(1,round(ih*{zoom}))':flags={method}"
                )
            }
        };
        filter += "+accurate_rnd+full_chroma_int";
        if let Some(matrix) = self.matrix {
            filter += &format!(":in_color_matrix={matrix}");
        }
        if let Some(is_full) = self.is_full_range {
            filter += if is_full {
                ":in_range=pc"
            } else {
                ":in_range=tv"
            };
        }
        filter
    }
}
