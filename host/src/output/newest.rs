//! A sink on a thread of its own, which skips to the newest frame. A slow terminal then holds nothing up.

use super::{OutputError, Sink};
use crate::frame::Frame;
use parking_lot::Mutex;
use std::{
    panic,
    sync::{
        Arc,
        mpsc::{SyncSender, sync_channel},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

type Outcome = Result<Box<dyn Sink>, OutputError>;

pub struct Newest {
    waiting: Arc<Mutex<Option<(Frame, Duration)>>>,
    /// What wakes the thread, and the thread.
    running: Option<(SyncSender<()>, JoinHandle<Outcome>)>,
}

impl Newest {
    pub fn new(mut sink: Box<dyn Sink>) -> Self {
        let waiting = Arc::new(Mutex::new(None));
        let (wake, woken) = sync_channel(1);
        let shared = waiting.clone();
        let take = move || shared.lock().take();
        let thread = thread::spawn(move || {
            for (frame, at) in woken.iter().filter_map(|()| take()) {
                sink.push(&frame, at)?;
            }
            Ok(sink)
        });
        Self {
            waiting,
            running: Some((wake, thread)),
        }
    }

    /// Waits until the sink has the last frame.
    fn join(&mut self) -> Option<thread::Result<Outcome>> {
        let (wake, thread) = self.running.take()?;
        drop(wake);
        Some(thread.join())
    }
}

impl Sink for Newest {
    fn push(&mut self, frame: &Frame, at: Duration) -> Result<(), OutputError> {
        *self.waiting.lock() = Some((frame.clone(), at));
        if let Some((wake, _)) = &self.running {
            // The thread is due to wake already, or has an error for `finish`.
            let _ = wake.try_send(());
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, end: Duration) -> Result<(), OutputError> {
        self.join().map_or(Ok(()), |outcome| {
            outcome
                .unwrap_or_else(|cause| panic::resume_unwind(cause))?
                .finish(end)
        })
    }
}

impl Drop for Newest {
    /// The sink is dropped here and not as the process ends, since it may have a terminal to restore.
    fn drop(&mut self) {
        self.join();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::{Receiver, Sender, channel};

    /// It reports each frame's time, and then waits until `release` has gone.
    struct Stalled {
        seen: Sender<u64>,
        release: Receiver<()>,
    }

    impl Sink for Stalled {
        fn push(&mut self, _: &Frame, at: Duration) -> Result<(), OutputError> {
            self.seen.send(at.as_secs()).unwrap();
            self.release.recv().unwrap_err();
            Ok(())
        }

        fn finish(mut self: Box<Self>, end: Duration) -> Result<(), OutputError> {
            self.push(&Frame::black(1, 1), end)
        }
    }

    #[test]
    fn a_stalled_sink_holds_nothing_up_and_then_gets_the_last_frame() {
        let ((seen, times), (stall, release)) = (channel(), channel());
        let mut sink = Box::new(Newest::new(Box::new(Stalled { seen, release })));
        let mut push = |at| sink.push(&Frame::black(1, 1), Duration::from_secs(at));
        push(0).unwrap();
        assert_eq!(times.recv(), Ok(0));
        (1..=9).try_for_each(push).unwrap();
        drop(stall);
        sink.finish(Duration::from_secs(10)).unwrap();
        assert_eq!(times.iter().collect::<Vec<_>>(), [9, 10]);
    }
}
