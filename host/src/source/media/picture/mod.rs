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

use super::{MediaError, MediaSettings, Problem, Source, Timed, format::Format};
use decoder::Decoder;

/// A picture, decoded one frame ahead on its own thread, which ends when this is dropped.
///
/// The thread is needed because the `image` crate's frame iterators are not `Send`.
pub struct PictureSource {
    path: PathBuf,
    first: Option<Timed>,
    still: bool,
    frames: Receiver<Timed>,
    decoder: Option<JoinHandle<Result<(), Problem>>>,
}

impl PictureSource {
    /// `path` is only for messages.
    pub fn open(
        path: &Path,
        file: impl BufRead + Seek + Send + 'static,
        format: Format,
        settings: &MediaSettings,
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
        settings: &MediaSettings,
    ) -> Result<Self, Problem> {
        Self::start(path, settings, move |decoder| {
            sequence::play_pipe(decoder, stream, format)
        })
    }

    fn start(
        path: &Path,
        settings: &MediaSettings,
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

impl Source for PictureSource {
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
