//! The thread of one board of a wall.
//!
//! A worker is either *in lockstep*, and replies to each request, or *offline*. It goes offline when its
//! board fails or is late. Then the coordinator does not wait for it: it reconnects and shows the newest
//! frame by itself, and rejoins once that takes no longer than it should.

use crate::{
    config::Part,
    device::{Device, Screen},
    frame::Frame,
    link::{LinkError, LinkOptions, Wire},
};
use parking_lot::Mutex;
use std::{
    sync::{
        Arc,
        mpsc::{Receiver, Sender, TryRecvError},
    },
    thread,
    time::{Duration, Instant},
};

/// How long an offline worker sleeps while its virtual board's clock is ahead of the wall's.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// Far longer than any diagnostic test takes.
const MAX_JOB_TIME: Duration = Duration::from_secs(60);

/// What the wall should be showing.
#[derive(Default)]
pub struct WallState {
    pub frame: Option<Arc<Frame>>,
    /// When the boards in lockstep should have that frame; see [`Screen::show_by`].
    pub deadline: Option<Duration>,
    pub tolerance: u8,
    /// The dimming that all boards share; see [`Device::dim_at_least`].
    pub dimming: u32,
    pub now: Duration,
    /// For each board, settings that it has yet to take.
    pub parts: Vec<Option<Part>>,
}

pub type SharedWallState = Arc<Mutex<WallState>>;

#[derive(Clone)]
pub enum WorkerRequest {
    /// Say how much the current limit would dim this frame.
    MeasureDimming(Arc<Frame>),
    /// Put the newest frame in the back buffer.
    Load,
    Swap,
    Idle(Duration),
    Flush,
    /// Keep the board from timing out while the wall waits for another. This alone gets no reply.
    KeepAlive,
    /// Run work that may take long. It gets the board's number.
    Run(BoardJob),
}

pub type BoardJob = Arc<dyn Fn(usize, &mut Device) + Send + Sync>;

#[derive(Clone, Copy, Default)]
pub struct WorkerStatus {
    now: Duration,
    /// When `now` was read, if the board's clock is live.
    read_at: Option<Instant>,
    pub bytes: u64,
    pub dimming: u32,
}

impl WorkerStatus {
    /// The time on the board's clock.
    pub fn now(&self) -> Duration {
        self.now + self.read_at.map_or(Duration::ZERO, |then| then.elapsed())
    }
}

pub enum WorkerReply {
    /// It has done a request, or has rejoined.
    InLockstep(WorkerStatus),
    /// `None` if it is only late. It comes again for a cause that the user must mend.
    Offline(Option<LinkError>),
}

pub struct Worker {
    index: usize,
    device: Device,
    state: SharedWallState,
    requests: Receiver<WorkerRequest>,
    replies: Sender<WorkerReply>,
    connected: bool,
}

impl Worker {
    pub fn new(
        index: usize,
        (wire, part): (Box<dyn Wire>, Part),
        link: LinkOptions,
        state: SharedWallState,
        (requests, replies): (Receiver<WorkerRequest>, Sender<WorkerReply>),
    ) -> Self {
        let mut device = Device::new(wire, part.display, part.plan, link);
        let late = replies.clone();
        device.channel.on_late = Box::new(move || drop(late.send(WorkerReply::Offline(None))));
        Self {
            index,
            device,
            state,
            requests,
            replies,
            connected: false,
        }
    }

    /// Works until the requests end. It fails if the board then lacks the newest frame.
    pub fn run(mut self) -> Result<(), LinkError> {
        let first = self.catch_up();
        let mut in_lockstep = first.is_ok();
        self.reply(first.map(|_| 0));
        while in_lockstep || self.recover() {
            let Ok(request) = self.requests.recv() else {
                break;
            };
            in_lockstep = self.handle(request);
        }
        self.catch_up()?;
        self.device.settle()
    }

    fn reply(&self, outcome: Result<u32, LinkError>) {
        let reply = match outcome {
            Err(cause) => WorkerReply::Offline(Some(cause)),
            Ok(dimming) => WorkerReply::InLockstep(WorkerStatus {
                now: self.device.now(),
                read_at: self.device.channel.is_live().then(Instant::now),
                bytes: self.device.bytes(),
                dimming,
            }),
        };
        // A wall that has gone is noticed at the next request.
        let _ = self.replies.send(reply);
    }

    /// Says whether the worker is still in lockstep.
    fn handle(&mut self, request: WorkerRequest) -> bool {
        let (own_time, channel) = (self.device.now(), &mut self.device.channel);
        let start = self.state.lock().now.max(own_time);
        let end = match request {
            WorkerRequest::KeepAlive => {
                if channel.is_live() {
                    // A link that has failed fails the next request too.
                    let _ = channel.ping("a keep-alive");
                }
                return true;
            }
            WorkerRequest::Idle(until) => until.max(start),
            WorkerRequest::Run(_) => start + MAX_JOB_TIME,
            _ => start,
        };
        self.device.channel.deadline = Some(end + self.device.frame_allowance());
        // Virtual boards have a clock each, and this keeps them together.
        let in_step = match own_time < start {
            true => self.device.channel.idle(start),
            false => Ok(()),
        };
        let outcome = in_step.and_then(|()| self.work(request));
        self.connected = outcome.is_ok();
        let on_time = self.device.channel.deadline.take().is_some();
        if on_time {
            self.reply(outcome);
        }
        on_time && self.connected
    }

    fn work(&mut self, request: WorkerRequest) -> Result<u32, LinkError> {
        let newest = self.sync();
        match request {
            WorkerRequest::MeasureDimming(frame) => return Ok(self.device.dimming_for(&frame)),
            WorkerRequest::Load => {
                let deadline = self.state.lock().deadline;
                newest.map_or(Ok(()), |frame| self.device.preload(frame, deadline))
            }
            WorkerRequest::Swap => self.device.swap(),
            WorkerRequest::Idle(until) => self.show(newest).and_then(|()| self.device.idle(until)),
            WorkerRequest::Flush => self.show(newest).and_then(|()| self.device.flush()),
            WorkerRequest::KeepAlive => Ok(()),
            WorkerRequest::Run(job) => {
                job(self.index, &mut self.device);
                Ok(())
            }
        }?;
        Ok(0)
    }

    /// Applies new settings, and gives the newest frame if the board lacks it.
    fn sync(&mut self) -> Option<Arc<Frame>> {
        let mut state = self.state.lock();
        let part = state.parts.get_mut(self.index).and_then(Option::take);
        let frame = state.frame.clone();
        let dimming = state.dimming;
        self.device.tolerance = state.tolerance;
        drop(state);
        if let Some(Part { display, plan }) = part {
            self.device.retune(display, plan);
        }
        self.device.dim_at_least(dimming);
        frame.filter(|frame| !self.device.has(frame))
    }

    fn show(&mut self, frame: Option<Arc<Frame>>) -> Result<(), LinkError> {
        self.device.swap()?;
        frame.map_or(Ok(()), |frame| self.device.send_frame(frame, None))
    }

    /// Brings the board to the newest frame, and says whether that frame was on time.
    fn catch_up(&mut self) -> Result<bool, LinkError> {
        if !std::mem::take(&mut self.connected) {
            self.device.reopen()?;
        }
        self.device.load()?;
        let newest = self.sync();
        let due = self.device.now() + self.device.frame_allowance();
        self.show(newest)?;
        self.device.flush()?;
        self.connected = true;
        Ok(self.device.now() <= due)
    }

    /// Whether the requests have ended. Keep-alives that are still queued are dropped.
    fn has_ended(&self) -> bool {
        self.requests.try_iter().for_each(drop);
        matches!(self.requests.try_recv(), Err(TryRecvError::Disconnected))
    }

    /// False if the requests end first.
    fn recover(&mut self) -> bool {
        let mut refusal = String::new();
        while !self.has_ended() {
            // A live clock is always past the wall's last reading of it.
            if !self.device.channel.is_live() && self.device.now() > self.state.lock().now {
                thread::sleep(POLL_INTERVAL);
                continue;
            }
            match self.catch_up() {
                Ok(true) => {
                    self.reply(Ok(0));
                    return true;
                }
                Err(cause) if !cause.may_pass() && cause.to_string() != refusal => {
                    refusal = cause.to_string();
                    self.reply(Err(cause));
                }
                Ok(false) | Err(_) => {}
            }
        }
        false
    }
}
