//! A source that decodes on a thread of its own, a frame or two ahead.

use crate::source::{Source, Timed, media::MediaError};
use std::{
    sync::mpsc::{Receiver, RecvTimeoutError, sync_channel},
    task::Poll,
    thread::{self, JoinHandle},
    time::Duration,
};

/// The thread ends when this is dropped.
pub struct Prefetch {
    frames: Receiver<Result<Timed, MediaError>>,
    thread: Option<JoinHandle<()>>,
}

impl Prefetch {
    pub fn new(mut source: Box<dyn Source>) -> Self {
        let (sender, frames) = sync_channel(1);
        let thread = thread::spawn(move || {
            while let Some(item) = source.next().transpose() {
                let failed = item.is_err();
                if sender.send(item).is_err() || failed {
                    break;
                }
            }
        });
        Self {
            frames,
            thread: Some(thread),
        }
    }

    /// As [`Source::next`], but it waits no longer than `time`.
    pub fn next(&mut self, time: Duration) -> Result<Poll<Option<Timed>>, MediaError> {
        match self.frames.recv_timeout(time) {
            Ok(item) => Ok(Poll::Ready(Some(item?))),
            Err(RecvTimeoutError::Timeout) => Ok(Poll::Pending),
            Err(RecvTimeoutError::Disconnected) => match self.thread.take().map(JoinHandle::join) {
                Some(Err(_)) => Err(MediaError::Panicked),
                _ => Ok(Poll::Ready(None)),
            },
        }
    }
}
