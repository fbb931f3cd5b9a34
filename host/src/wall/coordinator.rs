//! Keeps the boards of a wall in lockstep: all load a frame, and then all swap buffers.

use super::worker::{SharedWallState, Worker, WorkerReply, WorkerRequest, WorkerStatus};
use crate::{
    config::Part,
    device::{Device, Recovery, Screen},
    frame::Frame,
    link::{Cancelled, LinkError, LinkOptions, Wire},
};
use std::{
    panic,
    sync::{
        Arc,
        mpsc::{Receiver, RecvTimeoutError, Sender, channel},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

/// How often a wall with no board looks for one.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// The longest single request to idle. Between two, workers that have recovered rejoin.
const MAX_IDLE_TIME: Duration = Duration::from_millis(100);

/// How often the other boards get a keep-alive while the wall waits for one.
const KEEP_ALIVE_INTERVAL: Duration = Duration::from_millis(25);

struct WorkerHandle {
    name: String,
    requests: Sender<WorkerRequest>,
    replies: Receiver<WorkerReply>,
    thread: JoinHandle<Result<(), LinkError>>,
    /// Why the worker is offline, if it is.
    offline: Option<LinkError>,
    last: WorkerStatus,
}

impl WorkerHandle {
    fn record(&mut self, reply: Option<WorkerReply>) {
        match reply {
            Some(WorkerReply::InLockstep(status)) => {
                self.last = status;
                self.offline = None;
            }
            Some(WorkerReply::Offline(Some(cause))) => self.offline = Some(cause),
            Some(WorkerReply::Offline(None)) | None => {
                self.offline = Some(LinkError::Late(self.name.clone()))
            }
        }
    }
}

pub struct Coordinator {
    workers: Vec<WorkerHandle>,
    state: SharedWallState,
    recovery: Recovery,
    cancelled: Cancelled,
    /// Whether there is a current limit, which must dim all boards alike.
    limited: bool,
    /// The time after the last request.
    now: Duration,
}

impl Coordinator {
    /// Starts a thread for each board, and waits until each is ready or has failed once.
    pub(super) fn start(
        boards: Vec<(Box<dyn Wire>, Part)>,
        link: LinkOptions,
        recovery: Recovery,
    ) -> Result<Self, LinkError> {
        let state = SharedWallState::default();
        let limited = is_limited(boards.iter().map(|(_, part)| part));
        let worker = |(index, board): (usize, (Box<dyn Wire>, Part))| {
            let ((requests, inbox), (outbox, replies)) = (channel(), channel());
            let name = board.0.name().to_owned();
            let state = state.clone();
            let run = move || Worker::new(index, board, link, state, (inbox, outbox)).run();
            WorkerHandle {
                name,
                requests,
                replies,
                thread: thread::spawn(run),
                offline: None,
                last: WorkerStatus::default(),
            }
        };
        let mut coordinator = Self {
            workers: boards.into_iter().enumerate().map(worker).collect(),
            state,
            recovery,
            cancelled: link.cancelled,
            limited,
            now: Duration::ZERO,
        };
        (0..coordinator.workers.len()).for_each(|index| coordinator.await_reply(index));
        coordinator.fail_if_all_offline()?;
        for worker in coordinator
            .workers
            .iter()
            .filter(|worker| worker.offline.is_some())
        {
            (coordinator.recovery.notify)(&worker.name, worker.offline.as_ref());
        }
        coordinator.advance();
        Ok(coordinator)
    }

    fn in_lockstep(&self) -> impl Iterator<Item = &WorkerStatus> {
        let present = self
            .workers
            .iter()
            .filter(|worker| worker.offline.is_none());
        present.map(|worker| &worker.last)
    }

    fn fail_if_all_offline(&mut self) -> Result<(), LinkError> {
        if self.in_lockstep().next().is_some() {
            return Ok(());
        }
        let WorkerHandle { name, offline, .. } = &mut self.workers[0];
        (offline.replace(LinkError::Late(name.clone()))).map_or(Ok(()), Err)
    }

    fn advance(&mut self) {
        self.now = self.now();
        self.state.lock().now = self.now;
    }

    /// Lets the workers that have recovered rejoin. With none in lockstep, it waits for one.
    fn rejoin(&mut self) -> Result<(), LinkError> {
        let start = Instant::now();
        loop {
            for worker in self
                .workers
                .iter_mut()
                .filter(|worker| worker.offline.is_some())
            {
                if let Ok(reply) = worker.replies.try_recv() {
                    worker.record(Some(reply));
                    (self.recovery.notify)(&worker.name, worker.offline.as_ref());
                }
            }
            if self.in_lockstep().next().is_some() {
                self.advance();
                return Ok(());
            }
            if start.elapsed() >= self.recovery.patience || self.cancelled.now() {
                return self.fail_if_all_offline();
            }
            // With no board to follow, each runs by its own clock.
            self.state.lock().now = Duration::MAX;
            thread::sleep(POLL_INTERVAL);
        }
    }

    fn send_to_all(&self, request: &WorkerRequest) {
        for worker in &self.workers {
            if worker.offline.is_none() {
                // A thread that has died gives no reply either.
                let _ = worker.requests.send(request.clone());
            }
        }
    }

    fn await_reply(&mut self, index: usize) {
        let reply = loop {
            match self.workers[index]
                .replies
                .recv_timeout(KEEP_ALIVE_INTERVAL)
            {
                Err(RecvTimeoutError::Timeout) => self.send_to_all(&WorkerRequest::KeepAlive),
                reply => break reply.ok(),
            }
        };
        self.workers[index].record(reply);
    }

    /// Gives `request` to every worker in lockstep, and waits until each has replied or is late.
    fn request(&mut self, request: WorkerRequest) {
        self.send_to_all(&request);
        for index in 0..self.workers.len() {
            if self.workers[index].offline.is_none() {
                self.await_reply(index);
                let WorkerHandle { name, offline, .. } = &self.workers[index];
                if offline.is_some() {
                    (self.recovery.notify)(name, offline.as_ref());
                }
            }
        }
        self.advance();
    }

    pub(super) fn on_each_board<T: Send + 'static>(
        &mut self,
        work: impl Fn(&mut Device) -> T + Send + Sync + 'static,
    ) -> Vec<Result<T, LinkError>> {
        let (sender, results) = channel();
        self.request(WorkerRequest::Run(Arc::new(move |board, device| {
            drop(sender.send((board, work(device))))
        })));
        let mut all: Vec<_> = self
            .workers
            .iter()
            .map(|worker| Err(LinkError::Late(worker.name.clone())))
            .collect();
        results
            .try_iter()
            .for_each(|(board, result)| all[board] = Ok(result));
        all
    }

    pub(super) fn retune(&mut self, parts: Vec<Part>) {
        self.limited = is_limited(&parts);
        self.state.lock().parts = parts.into_iter().map(Some).collect();
    }

    pub(super) fn set_tolerance(&mut self, codes: u8) {
        self.state.lock().tolerance = codes;
    }

    /// Gives each worker that is offline one more try.
    pub(super) fn finish(self) -> Result<(), LinkError> {
        // Every worker's requests end before the first is waited for.
        let threads = Vec::from_iter(self.workers.into_iter().map(|worker| worker.thread));
        let outcomes = Vec::from_iter(threads.into_iter().map(JoinHandle::join));
        (outcomes.into_iter()).try_for_each(|it| it.unwrap_or_else(|p| panic::resume_unwind(p)))
    }
}

fn is_limited<'a>(parts: impl IntoIterator<Item = &'a Part>) -> bool {
    parts
        .into_iter()
        .any(|part| part.display.power.limit_amps.is_some())
}

impl Screen for Coordinator {
    /// That of the board that is furthest on.
    fn now(&self) -> Duration {
        let times = self.in_lockstep().map(WorkerStatus::now);
        times.fold(self.now, Duration::max)
    }

    fn show_by(&mut self, frame: &Frame, deadline: Option<Duration>) -> Result<(), LinkError> {
        self.rejoin()?;
        let frame = Arc::new(frame.clone());
        let mut dimming = None;
        if self.limited {
            self.request(WorkerRequest::MeasureDimming(frame.clone()));
            dimming = self.in_lockstep().map(|status| status.dimming).max();
        }
        let mut state = self.state.lock();
        state.frame = Some(frame);
        state.deadline = deadline;
        state.dimming = dimming.unwrap_or(0);
        drop(state);
        self.request(WorkerRequest::Load);
        self.request(WorkerRequest::Swap);
        Ok(())
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        loop {
            self.rejoin()?;
            self.request(WorkerRequest::Idle(until.min(self.now + MAX_IDLE_TIME)));
            if self.now >= until {
                return Ok(());
            }
        }
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.rejoin()?;
        self.request(WorkerRequest::Flush);
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.workers.iter().map(|worker| worker.last.bytes).sum()
    }
}
