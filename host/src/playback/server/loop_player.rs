//! Plays a looping source without ever blocking, for the idle picture and for what the page shows.

use super::SharedState;
use crate::{
    config::UsageError,
    frame::{Fit, Frame, Geometry},
    playback::{Prefetch, repeat},
    source::{
        Source, Timed,
        media::{self, MediaError},
    },
};
use anyhow::bail;
use std::{path::Path, sync::Arc, task::Poll, thread, time::Duration};

/// How often a still is compared with its file.
const STILL_TIME: Duration = Duration::from_millis(500);

/// The pause of a source that fails twice in a row.
const RETRY: Duration = Duration::from_secs(5);

/// A source that reports its errors and continues.
struct Retrying {
    source: Box<dyn Source>,
    on_error: Box<dyn Fn(&MediaError) + Send>,
}

impl Source for Retrying {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let mut pause = Duration::ZERO;
        loop {
            match self.source.next() {
                Err(error) => (self.on_error)(&error),
                next => return next,
            }
            thread::sleep(std::mem::replace(&mut pause, RETRY));
        }
    }
}

/// It decodes on a thread of its own, so that a slow file never holds up the link.
pub struct LoopPlayer {
    frames: Prefetch,
    /// A frame to give before any from the source.
    ready: Option<Timed>,
    /// The last frame, if it is a still.
    still: Option<Frame>,
    /// When the next frame is wanted. `None` is at once.
    due: Option<Duration>,
    /// The duration of the last frame that was given.
    frame_time: Option<Duration>,
}

impl LoopPlayer {
    /// The first frame is decoded here, so what cannot be played at all fails at once.
    pub fn new(
        open: impl Fn() -> Result<Box<dyn Source>, MediaError> + Send + 'static,
        on_error: impl Fn(&MediaError) + Send + 'static,
    ) -> Result<Self, MediaError> {
        let mut source = repeat(Box::new(open), None)?;
        let ready = source.next()?;
        let on_error = Box::new(on_error);
        Ok(Self {
            frames: Prefetch::new(Box::new(Retrying { source, on_error })),
            ready,
            still: None,
            due: None,
            frame_time: None,
        })
    }

    /// What `--idle` names: `hold`, which needs no player, `black`, or a file or folder.
    pub fn idle(choice: &Path, shared: &Arc<SharedState>) -> anyhow::Result<Option<Self>> {
        let (width, height) = shared.canvas_size();
        let player = match choice.to_str() {
            Some("hold") => return Ok(None),
            Some("-") => bail!(UsageError(
                "stdin cannot be the idle picture; give --idle a file".into()
            )),
            Some("black") => shared.player(move || Ok(media::still(Frame::black(width, height)))),
            _ => {
                let fit = Fit::Contain;
                let settings = Geometry { width, height, fit }.into();
                let list = media::List::skipping(&[choice.into()])?;
                shared.player(move || list.open(&settings, None))
            }
        };
        Ok(Some(player?))
    }

    /// Gives a frame at once again, after something else has been on display.
    pub fn resume(&mut self) {
        self.due = None;
        if let Some(frame) = self.still.take() {
            self.ready = Some(Timed {
                frame,
                duration: None,
            });
        }
    }

    /// How long the frame from the last poll lasts, unless it is a still.
    pub fn frame_time(&self) -> Option<Duration> {
        self.frame_time
    }

    /// The frame whose time has come, if it has been decoded. A still comes again only if it changes.
    pub fn poll(&mut self, now: Duration) -> Result<Option<Frame>, MediaError> {
        if self.due.is_some_and(|due| now < due) {
            return Ok(None);
        }
        let next = match self.ready.take() {
            Some(ready) => Poll::Ready(Some(ready)),
            None => self.frames.next(Duration::ZERO)?,
        };
        let Poll::Ready(Some(Timed { frame, duration })) = next else {
            return Ok(None);
        };
        // A slow link slows it down, and it does not race to catch up.
        self.due = Some(now.max(self.due.unwrap_or(now) + duration.unwrap_or(STILL_TIME)));
        if self.still.as_ref() == Some(&frame) {
            return Ok(None);
        }
        self.frame_time = duration;
        self.still = duration.is_none().then(|| frame.clone());
        Ok(Some(frame))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::media::Problem;
    use std::sync::mpsc::{Receiver, channel};

    /// Gives what the test sends it, when it is sent.
    struct ChannelSource(Receiver<Result<u8, MediaError>>);

    impl Source for ChannelSource {
        fn next(&mut self) -> Result<Option<Timed>, MediaError> {
            let timed = |code| Timed {
                frame: Frame::from_fn(1, 1, |_, _| [code; 3]),
                duration: Some(Duration::ZERO),
            };
            self.0.recv().ok().transpose().map(|code| code.map(timed))
        }
    }

    #[test]
    fn a_slow_decoder_holds_up_no_poll_and_an_error_only_starts_another_pass() {
        let ((first, first_pass), (second, second_pass)) = (channel(), channel());
        let passes = std::sync::Mutex::new(vec![channel().1, second_pass, first_pass]);
        let open = move || {
            Ok(Box::new(ChannelSource(passes.lock().unwrap().pop().unwrap())) as Box<dyn Source>)
        };
        let (told, errors) = channel();
        first.send(Ok(1)).unwrap();
        let mut player =
            LoopPlayer::new(open, move |error| told.send(error.to_string()).unwrap()).unwrap();
        let mut poll = || {
            player
                .poll(Duration::ZERO)
                .unwrap()
                .map(|frame| frame.rgb[0])
        };
        assert_eq!([poll(), poll()], [Some(1), None]);

        let path = "a.gif".into();
        let problem = Problem::Empty;
        first.send(Err(MediaError::File { path, problem })).unwrap();
        second.send(Ok(2)).unwrap();
        assert!(errors.recv().unwrap().contains("a.gif"));
        let pauses = std::iter::repeat_n(Duration::from_millis(1), 60_000).map(thread::sleep);
        assert_eq!(pauses.into_iter().find_map(|()| poll()), Some(2));
    }
}
