//! Saves on a thread of its own, so that a slow disk holds up no frame. Changes that come close together
//! share one write.

use std::{
    sync::mpsc::{self, RecvTimeoutError},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};
use tokio::sync::oneshot;

/// How long after a failed write it is tried again, unless a change comes sooner.
const RETRY_INTERVAL: Duration = Duration::from_secs(5);

/// A failure is a sentence for the user.
pub type Outcome = Result<(), String>;

/// Gives the outcome of a write that began after the change.
pub type Receipt = oneshot::Receiver<Outcome>;

type Request = oneshot::Sender<Outcome>;

/// What a [`Saver`] keeps up to date.
pub trait Store: Send + 'static {
    /// The least time from the end of the last write to the start of the next.
    fn interval(&self) -> Duration;

    /// Writes the latest settings.
    fn write(&mut self) -> Outcome;
}

/// Dropping it writes what is still unsaved, and waits for that.
pub struct Saver(Option<(mpsc::Sender<Request>, JoinHandle<()>)>);

impl Saver {
    pub fn start(store: impl Store) -> Self {
        let (requests, received) = mpsc::channel();
        Self(Some((requests, thread::spawn(|| run(store, received)))))
    }

    /// Call it after each change. It never waits.
    pub fn request(&self) -> Receipt {
        let (request, receipt) = oneshot::channel();
        if let Some((requests, _)) = &self.0 {
            // If the thread has crashed, the receipt reports that it has no sender.
            let _ = requests.send(request);
        }
        receipt
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        if let Some((requests, thread)) = self.0.take() {
            drop(requests);
            let _ = thread.join();
        }
    }
}

fn run(mut store: impl Store, requests: mpsc::Receiver<Request>) {
    let mut waiting = Vec::new();
    let mut last_write: Option<Instant> = None;
    let mut failed = false;
    loop {
        let pause = match waiting.is_empty() {
            false => Some(store.interval()),
            true => failed.then_some(RETRY_INTERVAL),
        };
        let elapsed = last_write.map_or(Duration::MAX, |then| then.elapsed());
        let next = match pause {
            Some(pause) => requests.recv_timeout(pause.saturating_sub(elapsed)),
            None => requests.recv().map_err(RecvTimeoutError::from),
        };
        let is_last = match next {
            Ok(request) => {
                waiting.push(request);
                continue;
            }
            Err(cause) => cause == RecvTimeoutError::Disconnected,
        };
        if pause.is_some() {
            let outcome = store.write();
            last_write = Some(Instant::now());
            failed = outcome.is_err();
            for request in waiting.drain(..) {
                // Its client may have hung up.
                let _ = request.send(outcome.clone());
            }
        }
        if is_last {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Says when each write begins, and ends it with the outcome that the test sends.
    struct SlowDisk {
        interval: Duration,
        begun: mpsc::Sender<()>,
        outcomes: mpsc::Receiver<Outcome>,
    }

    impl Store for SlowDisk {
        fn interval(&self) -> Duration {
            self.interval
        }

        fn write(&mut self) -> Outcome {
            self.begun.send(()).unwrap();
            self.outcomes.recv_timeout(Duration::from_secs(60)).unwrap()
        }
    }

    fn start(interval: Duration) -> (Saver, mpsc::Receiver<()>, mpsc::Sender<Outcome>) {
        let ((begun, writes), (end, outcomes)) = (mpsc::channel(), mpsc::channel());
        let disk = SlowDisk {
            interval,
            begun,
            outcomes,
        };
        (Saver::start(disk), writes, end)
    }

    #[test]
    fn changes_during_a_write_do_not_wait_for_it_and_share_the_next() {
        let (saver, writes, end) = start(Duration::ZERO);
        let mut first = saver.request();
        writes.recv().unwrap();
        let later = [(); 50].map(|()| saver.request());
        assert!(first.try_recv().is_err());
        end.send(Err("full".into())).unwrap();
        end.send(Ok(())).unwrap();
        assert_eq!(first.blocking_recv(), Ok(Err("full".into())));
        for receipt in later {
            assert_eq!(receipt.blocking_recv(), Ok(Ok(())));
        }
        drop(saver);
        assert_eq!(writes.iter().count(), 1);
    }

    #[test]
    fn the_end_cuts_the_interval_short_and_saves_what_is_left() {
        for (first, changes_again) in [(Ok(()), true), (Err("full".into()), false)] {
            let (saver, writes, end) = start(Duration::from_secs(3600));
            end.send(first.clone()).unwrap();
            end.send(Ok(())).unwrap();
            assert_eq!(saver.request().blocking_recv(), Ok(first));
            if changes_again {
                saver.request();
            }
            drop(saver);
            assert_eq!(writes.iter().count(), 2);
        }
    }
}
