//! Video at its own pace: each frame lasts until the next one's timestamp.

mod decoder;
mod description;
mod failure;
mod ffmpeg;
mod input;
mod log;
mod plan;
mod replay;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

pub use decoder::Decoder;
pub use input::Input;
pub use plan::Size;

use super::{MediaError, MediaSettings, Problem, Source, Timed, container::Tags};
use crate::frame::{Fitter, Frame};

/// For a frame whose timestamp says nothing, when no earlier one has.
const DEFAULT_DURATION: Duration = Duration::from_millis(40);

/// A frame and its timestamp in microseconds.
type Stamped = (Frame, Option<i64>);

pub struct Video {
    path: PathBuf,
    decoder: Decoder,
    fitter: Fitter,
    /// One step ahead. A failure waits here until the frames before it have been given out.
    ahead: Result<Option<Stamped>, Problem>,
    last_duration: Option<Duration>,
}

impl Video {
    /// `path` is only for messages.
    pub fn open(
        path: &Path,
        input: Input,
        tags: Tags,
        settings: &MediaSettings,
    ) -> Result<Self, Problem> {
        let size = Size::For(settings.canvas, settings.scaling);
        let mut video = Self {
            path: path.to_owned(),
            decoder: Decoder::start(input, tags, size)?,
            fitter: settings.fitter(),
            ahead: Ok(None),
            last_duration: None,
        };
        video.ahead = Ok(Some(video.decode()?.ok_or(Problem::NoVideo)?));
        Ok(video)
    }

    fn decode(&mut self) -> Result<Option<Stamped>, Problem> {
        let picture = self.decoder.read()?;
        let adjustments = &self.decoder.adjustments;
        Ok(picture.map(|(image, micros)| (adjustments.fit(image, &mut self.fitter), micros)))
    }
}

impl Source for Video {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let current = std::mem::replace(&mut self.ahead, Ok(None));
        let Some((frame, start)) =
            current.map_err(|problem| MediaError::file(&self.path, problem))?
        else {
            return Ok(None);
        };
        self.ahead = self.decode();
        // The last frame lasts as long as the one before it, and a lone frame is a still.
        if let Ok(Some((_, end))) = self.ahead {
            let measured = gap(start, end);
            self.last_duration = measured.or(self.last_duration).or(Some(DEFAULT_DURATION));
        }
        Ok(Some(Timed {
            frame,
            duration: self.last_duration,
        }))
    }

    fn frames_hint(&self) -> Option<u64> {
        self.decoder.frames_hint
    }
}

/// The time between two timestamps, if both are known and in order.
fn gap(start: Option<i64>, end: Option<i64>) -> Option<Duration> {
    let micros = end?.checked_sub(start?)?;
    (micros > 0).then(|| Duration::from_micros(micros.unsigned_abs()))
}

#[cfg(test)]
mod appearance_tests;
#[cfg(test)]
mod tests;
