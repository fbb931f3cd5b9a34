//! Takes the newest frame to the boards: the page's, else a sender's, else the idle picture's.

use super::{LoopPlayer, SharedState, content::Prepared, sender_rate::SenderRate};
use crate::{
    config::ConfigWatcher, device::Screen, diag::readback::Diagnostic, frame::Frame,
    link::Cancelled, source::network::listeners::Inbox, wall::Session,
};
use anyhow::{Result, ensure};
use std::{collections::VecDeque, sync::Arc, time::Duration};

/// The longest wait for a frame before the link is serviced.
const FRAME_WAIT: Duration = Duration::from_millis(4);

/// How long the link is then serviced, which is the most that this can delay a frame.
const LINK_TURN: Duration = Duration::from_micros(500);

/// How often the status is renewed, and the time over which the frame rate is counted.
const STATUS_INTERVAL: Duration = Duration::from_millis(250);
const RATE_WINDOW: Duration = Duration::from_secs(1);

/// A frame should be through the wire this many frame times after it comes. The part above one absorbs a
/// sender's jitter.
const DEADLINE_FRAMES: f64 = 1.25;

pub struct Server {
    pub session: Session,
    shared: Arc<SharedState>,
    /// What the page is showing.
    page: Option<Prepared>,
    /// Whether the page has let go, and its last frame is still on display.
    is_released: bool,
    /// `None` holds the last frame.
    idle: Option<LoopPlayer>,
    sender_rate: SenderRate,
    /// When the recent frames were shown.
    recent: VecDeque<Duration>,
    published: Option<Duration>,
}

impl Server {
    pub fn new(shared: Arc<SharedState>, session: Session, idle: Option<LoopPlayer>) -> Self {
        let mut server = Self {
            session,
            shared,
            page: None,
            is_released: false,
            idle,
            sender_rate: SenderRate::default(),
            recent: VecDeque::new(),
            published: None,
        };
        server.take_changes();
        server.publish();
        server
    }

    /// Applies what the page has changed.
    fn take_changes(&mut self) {
        let pending = std::mem::take(&mut self.shared.lock().pending);
        self.published.take_if(|_| !pending.is_empty());
        if let Some(share) = pending.brightness {
            self.session.set_brightness(share);
        }
        if let Some(page) = pending.content {
            self.is_released |= self.page.is_some();
            self.page = page;
        }
    }

    /// Serves until the last frame that was asked for is on its way, or until cancelled.
    pub fn run(&mut self, watcher: &ConfigWatcher, cancelled: Cancelled) -> Result<()> {
        while !cancelled.now() && self.step()? {
            self.session.take_better_plans();
            if let Some(display) = self.session.reload(watcher) {
                self.shared.lock().describe(display);
            }
        }
        Ok(())
    }

    /// Waits a moment for something to do, and does it. False once the last frame is on its way.
    fn step(&mut self) -> Result<bool> {
        self.session.wall.await_room()?;
        let shared = self.shared.clone();
        let mut state = shared.wait(FRAME_WAIT);
        ensure!(
            !state.crashed,
            "a listener has crashed; report the lines above, with `chainlight doctor --json`"
        );
        if let Some(task) = state.tasks.as_mut().and_then(VecDeque::pop_front) {
            drop(state);
            task(self);
            state = shared.lock();
        }
        // A sender's frame must not be taken for one that came while the page had the display.
        while !state.pending.is_empty() {
            drop(state);
            self.take_changes();
            state = shared.lock();
        }
        let (width, height) = (state.status.width, state.status.height);
        let received = state
            .receiver
            .take()
            .map(|rgb| Frame { width, height, rgb });
        let (frames, arrival) = (state.receiver.frames, state.receiver.arrival);
        let owned = state.receiver.owner().is_some();
        let mut going = frames < state.receiver.limit;
        drop(state);

        let now = shared.now();
        let is_idle = self.page.is_none() && !owned && received.is_none() && going;
        let poll = |player: &mut LoopPlayer| {
            let frame = player.poll(now);
            frame.map(|frame| frame.map(|frame| (frame, player.frame_time())))
        };
        let mut age = Duration::ZERO;
        let frame = match (&mut self.page, &mut self.idle) {
            (Some(page), _) if going => poll(&mut page.player)?.inspect(|_| {
                let receiver = &mut shared.lock().receiver;
                receiver.frames += 1;
                going = receiver.frames < receiver.limit;
            }),
            (_, Some(player)) if is_idle => poll(player)?,
            _ => received.map(|frame| {
                age = now.saturating_sub(arrival);
                (frame, self.sender_rate.interval(now, frames))
            }),
        };
        if !is_idle {
            self.idle.iter_mut().for_each(LoopPlayer::resume);
        }
        let is_left_lit = self.is_released && self.page.is_none() && self.idle.is_none();
        let frame = frame.or_else(|| is_left_lit.then(|| (Frame::black(width, height), None)));
        self.is_released &= frame.is_none();
        let wall = &mut self.session.wall;
        match frame {
            None => wall.idle(wall.now() + LINK_TURN)?,
            Some((frame, time)) => {
                let left = time.map(|time| time.mul_f64(DEADLINE_FRAMES).saturating_sub(age));
                let deadline = left.map(|left| wall.now() + left);
                wall.show_by(&frame, deadline)?;
                self.recent.push_back(now);
                shared.lock().picture = Arc::new(frame);
            }
        }
        if !going
            || self
                .published
                .is_none_or(|then| now >= then + STATUS_INTERVAL)
        {
            self.publish();
        }
        Ok(going)
    }

    fn publish(&mut self) {
        self.shared.note_surplus();
        let now = self.shared.now();
        self.published = Some(now);
        self.recent.retain(|&then| now < then + RATE_WINDOW);
        let Session { wall, display, .. } = &mut self.session;
        let readings =
            wall.on_each_board(|device| (device.amps(), device.channel.traffic().losses));
        let tests = Diagnostic::ALL
            .into_iter()
            .filter(|test| test.check(display).is_ok());

        let state = &mut *self.shared.lock();
        // A change that has come since is not on display yet.
        if state.pending.content.is_none() {
            state.publish_input();
        }
        let status = &mut state.status;
        status.fps = self.recent.len() as f64 / RATE_WINDOW.as_secs_f64();
        status.brightness = display.color.brightness;
        status.tests = tests.map(Diagnostic::name).collect();
        (status.amps, status.link_errors) = readings
            .into_iter()
            .flatten()
            .fold((0.0, 0), |sum, board| (sum.0 + board.0, sum.1 + board.1));
    }

    /// Stops serving. Requests that still wait for a task to run are refused.
    pub fn end(mut self) -> Session {
        self.publish();
        self.shared.lock().tasks = None;
        self.session
    }
}
