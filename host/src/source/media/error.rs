//! Why something cannot be played, and what to do about it.

use std::{
    io,
    path::{Path, PathBuf},
    time::Duration,
};

use super::{limits::MAX_SIDE, unsupported::Unsupported};
use crate::toolchain::tools::MissingTool;

/// A source that cannot give its next frame.
#[derive(Debug, thiserror::Error)]
pub enum MediaError {
    #[error("cannot play {}: {problem}", .path.display())]
    File { path: PathBuf, problem: Problem },
    #[error(
        "the source of frames has crashed; report the lines above, with `chainlight doctor --json`"
    )]
    Panicked,
    #[error("cannot read frames from stdin: {0}; check the program that feeds it")]
    Stdin(io::Error),
    #[error(
        "the pipe ended before any frame; send it pictures, a video, or raw RGB24 frames of {width}x{height}"
    )]
    NoInput { width: usize, height: usize },
    #[error(
        "the last frame in the pipe is short: {got} of {whole} bytes; \
         send raw RGB24 frames of exactly {width}x{height}, or a format with a header, such as PPM or Y4M",
        whole = .width * .height * 3
    )]
    ShortFrame {
        got: usize,
        width: usize,
        height: usize,
    },
}

impl MediaError {
    pub(super) fn file(path: &Path, problem: Problem) -> Self {
        Self::File {
            path: path.to_owned(),
            problem,
        }
    }
}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("there is no such file; check the path")]
    Missing,
    #[error(
        "there is no such file, and a URL is never opened; pipe it from ffmpeg, as in \
         `ffmpeg -i URL -an -c:v copy -f matroska - | chainlight play -`"
    )]
    Url,
    #[error("{0}; check that you have permission to read it")]
    Unreadable(io::Error),
    #[error("the folder has no picture or video; put some in it, or name its subfolders")]
    EmptyFolder,
    #[error("it ends before the start time of {} s; give an earlier --start", .0.as_secs_f64())]
    EndsBefore(Duration),
    #[error(
        "it is not an ordinary file; for a camera, pipe it from ffmpeg, as in \
         `ffmpeg -f v4l2 -i /dev/video0 -c:v rawvideo -f nut - | chainlight play -`"
    )]
    NotAFile,
    #[error(
        "this format must be saved before it plays, and that failed ({0}); \
         make room in the temporary folder, or play it as a file"
    )]
    NoRoom(io::Error),
    #[error(
        "something else follows its pictures; send one format, and print any messages to stderr"
    )]
    MixedStream,
    #[error("it is empty; copy or export it again")]
    Empty,
    #[error("it is damaged or cut short ({0}); copy or export it again")]
    Damaged(String),
    #[error("{0}; export it as a PNG, a JPEG or a GIF")]
    Unsupported(String),
    #[error("{0}, so it would look wrong; {1}")]
    LooksWrong(String, &'static str),
    #[error("it is {name}, which chainlight does not play; {advice}")]
    NotPlayed {
        name: &'static str,
        advice: &'static str,
    },
    #[error("{name} is not supported by this ffmpeg; {advice}, or install a fuller ffmpeg")]
    NoDecoder { name: String, advice: &'static str },
    #[error(
        "it is {width}x{height}, and the limit is {megapixels} megapixels and {MAX_SIDE} pixels a side; \
         scale it down first"
    )]
    TooLarge {
        width: u32,
        height: u32,
        megapixels: u64,
    },
    #[error(
        "it is {width}x{height}, and decoding it needs {megabytes} MB, which is more memory than is free; scale it down first"
    )]
    NoMemory {
        width: u32,
        height: u32,
        megabytes: u64,
    },
    #[error("it is not a picture that chainlight reads by itself, and {0}")]
    NoFfmpeg(MissingTool),
    #[error("ffmpeg did not run ({0}); check that `ffmpeg -version` works")]
    FfmpegBroken(io::Error),
    #[error(
        "ffmpeg reads it, but ffprobe does not; check that `ffprobe FILE` works, or export it as an MP4"
    )]
    Undescribed,
    #[error("it holds no picture or video; choose a file that does")]
    NoVideo,
    #[error(
        "it is not in a picture or video format that chainlight or ffmpeg knows; \
         export it as a PNG or an MP4. ffmpeg says:\n{0}"
    )]
    UnknownFormat(String),
    #[error("ffmpeg cannot decode it; export it as a PNG or an MP4. ffmpeg says:\n{0}")]
    Ffmpeg(String),
}

impl Problem {
    pub(super) fn cut_short() -> Self {
        Self::Damaged("it ends too early".into())
    }
}

impl From<&Unsupported> for Problem {
    fn from(&Unsupported { name, advice }: &Unsupported) -> Self {
        Self::NotPlayed { name, advice }
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Missing,
            io::ErrorKind::UnexpectedEof => Self::cut_short(),
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => {
                Self::Damaged(error.to_string())
            }
            _ => Self::Unreadable(error),
        }
    }
}

impl From<image::ImageError> for Problem {
    fn from(error: image::ImageError) -> Self {
        match error {
            image::ImageError::IoError(error) => error.into(),
            image::ImageError::Unsupported(error) => Self::Unsupported(error.to_string()),
            image::ImageError::Limits(_) => {
                Self::Damaged("a part of it declares an impossible size".into())
            }
            other => Self::Damaged(other.to_string().trim().into()),
        }
    }
}
