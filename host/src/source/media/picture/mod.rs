//! Stills and animations, decoded with no outside tool and shown as a browser shows them.

mod apng;
mod decoder;
mod gif_blocks;
mod header;
mod jpeg;
mod png_color;
mod sequence;

use std::{
    io::{BufRead, Seek},
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver},
    thread::{self, JoinHandle},
};

use image::ImageFormat;

use super::{MediaError, Problem, Settings, Source, Timed, signature::is_netpbm};
use decoder::Decoder;

/// The lengths that the versions of BMP's second header have.
const BMP_HEADER_BYTES: [u32; 8] = [12, 16, 40, 52, 56, 64, 108, 124];

/// The formats that need no ffmpeg.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Jpeg,
    Gif,
    WebP,
    Bmp,
    Tiff,
    /// PPM, or its relatives PBM, PGM and PAM.
    Netpbm,
}

impl Format {
    /// The format of a file that begins with these bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        match image::guess_format(start).ok()? {
            ImageFormat::Png => Some(Self::Png),
            ImageFormat::Jpeg => Some(Self::Jpeg),
            ImageFormat::Gif => Some(Self::Gif),
            ImageFormat::WebP => Some(Self::WebP),
            ImageFormat::Tiff => Some(Self::Tiff),
            ImageFormat::Pnm => is_netpbm(start).then_some(Self::Netpbm),
            // Its magic number is two letters, with which a text may begin too.
            ImageFormat::Bmp => match start.get(14..).and_then(<[u8]>::first_chunk) {
                Some(&length) if !BMP_HEADER_BYTES.contains(&u32::from_le_bytes(length)) => None,
                _ => Some(Self::Bmp),
            },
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
        Self::start(path, settings, move |decoder| {
            sequence::play_file(decoder, file, format)
        })
    }

    /// Pictures that follow each other on a pipe, each of which is given as soon as it is whole.
    pub fn open_stream(
        path: &Path,
        stream: impl BufRead + Send + 'static,
        format: Format,
        settings: &Settings,
    ) -> Result<Self, Problem> {
        Self::start(path, settings, move |decoder| {
            sequence::play_pipe(decoder, stream, format)
        })
    }

    fn start(
        path: &Path,
        settings: &Settings,
        decode: impl FnOnce(&mut Decoder) -> Result<(), Problem> + Send + 'static,
    ) -> Result<Self, Problem> {
        let (frames_out, frames) = mpsc::sync_channel(0);
        let mut decoder = Decoder::new(settings, frames_out);
        let mut picture = Self {
            path: path.to_owned(),
            first: None,
            still: false,
            frames,
            decoder: Some(thread::spawn(move || decode(&mut decoder))),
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
            Some(Err(_)) => Err(Problem::Unsupported("the decoder crashed".into())),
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

#[cfg(test)]
mod animation_tests;
#[cfg(test)]
mod jpeg_tests;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tiff_tests;
