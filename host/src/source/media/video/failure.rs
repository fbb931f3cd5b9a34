//! Why ffmpeg gave up on a clip. A clip is called damaged only when ffmpeg's words and its signature both say so.

use std::{io, process::ExitStatus};

use super::{description::Stream, input::Input};
use crate::source::media::{
    Problem,
    limits::{self, VIDEO_MEGAPIXELS},
    signature::Signature,
    unsupported::without_decoder,
};

/// ffmpeg's words, in lower case, for a codec that it lacks. They changed in version 6.1.
const NO_DECODER: [&str; 3] = [
    "not found for input stream",
    "no decoder found",
    "hardware accelerated av1 decoding",
];

/// For a feature that its decoder lacks.
const NO_FEATURE: [&str; 4] = [
    "not implemented",
    "not yet implemented",
    "not supported",
    "unsupported",
];

/// For data that breaks the rules of its format.
const BAD_DATA: [&str; 8] = [
    "invalid data",
    "atom not found",
    "end of file",
    "could not find codec parameters",
    "unspecified pixel format",
    "corrupt",
    "truncat",
    "error parsing",
];

/// What an ffmpeg that did not decode a whole clip has said.
#[derive(Debug, Default)]
pub struct Failure {
    pub status: ExitStatus,
    /// The first few and the last few.
    pub errors: Vec<String>,
    /// Its words for a file that ends early, after which it may still exit with success.
    pub cut_short: Option<String>,
    /// The first picture size that it would not take.
    pub refused_size: Option<(u32, u32)>,
}

impl Failure {
    pub fn says(&self, words: &str) -> bool {
        let words = words.to_lowercase();
        let mut lines = self.errors.iter();
        lines.any(|line| line.to_lowercase().contains(&words))
    }

    pub fn explain(self, input: &Input, video: &Stream) -> Problem {
        if let Some(Err(problem)) =
            (self.refused_size).map(|size| limits::admit(size, VIDEO_MEGAPIXELS))
        {
            return problem;
        }
        if let Err(problem) = input.check_reading() {
            return problem;
        }
        let says_any = |list: &[&str]| list.iter().any(|words| self.says(words));
        let quoted: Vec<_> = self.errors.iter().map(|line| format!("  {line}")).collect();
        let said = quoted.join("\n");
        if let Some(said) = &self.cut_short {
            Problem::Damaged(format!("ffmpeg says: {said}"))
        } else if said.is_empty() || self.status.code().is_none() {
            Problem::FfmpegBroken(io::Error::other(self.status.to_string()))
        } else if self.says("matches no streams") {
            Problem::NoVideo
        } else if says_any(&NO_DECODER) {
            let is_heif = input.signature == Some(Signature::Heif);
            let (name, advice) = without_decoder(&video.codec_name, is_heif);
            Problem::NoDecoder { name, advice }
        } else if input.signature.is_none() && video.size().is_none() {
            Problem::UnknownFormat(said)
        } else if says_any(&BAD_DATA) && !says_any(&NO_FEATURE) {
            Problem::Damaged(format!("ffmpeg says: {}", self.errors[0]))
        } else {
            Problem::Ffmpeg(said)
        }
    }
}
