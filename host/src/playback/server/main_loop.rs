//! Takes the newest frame to the boards: the page's, else a sender's, else the idle picture's.

use super::{
    LoopPlayer, SharedState,
    content::{Content, Prepared},
    saved::{Receipt, Restored, Saver},
    sender_rate::SenderRate,
    settings::{Brightness, Settings},
};
use crate::{
    config::ConfigWatcher,
    diag::readback::Diagnostic,
    frame::{Frame, Screen},
    link::Cancelled,
    source::network::listeners::Inbox,
    wall::Session,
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
    /// `None` without a state file.
    saver: Option<Saver>,
    /// `None` holds the last frame.
    idle: Option<LoopPlayer>,
    sender_rate: SenderRate,
    shown: u64,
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
            saver: None,
            idle,
            sender_rate: SenderRate::default(),
            shown: 0,
            recent: VecDeque::new(),
            published: None,
        };
        server.publish();
        server
    }

    /// Applies what a state file held, and from now on saves each change to it. Call it before the first frame.
    pub fn resume(&mut self, restored: Restored) {
        let brightness = self.shared.lock().settings.brightness;
        if let Some(brightness) = brightness {
            self.session.set_brightness(brightness.value);
        }
        self.reserve(restored.content);
        self.saver.insert(Saver::start(restored.store)).request();
        self.publish();
    }

    /// Shows `content` in preference to every sender.
    pub(super) fn show(&mut self, content: Content, prepared: Prepared) -> Option<Receipt> {
        self.reserve(Some(prepared));
        self.record(|settings| settings.set_content(Some(content)))
    }

    /// Returns the display to the senders.
    pub(super) fn release(&mut self) -> Option<Receipt> {
        self.reserve(None);
        self.record(|settings| settings.set_content(None))
    }

    pub(super) fn set_brightness(&mut self, value: f64) -> Option<Receipt> {
        self.session.set_brightness(value);
        let configured = self.shared.lock().display.color.brightness;
        self.record(|settings| settings.brightness = Some(Brightness { value, configured }))
    }

    fn reserve(&mut self, page: Option<Prepared>) {
        self.shared.lock().receiver.reserved = page.is_some();
        self.page = page;
    }

    /// Only the main loop changes the settings, so they are saved in the order in which they were shown.
    fn record(&self, change: impl FnOnce(&mut Settings)) -> Option<Receipt> {
        change(&mut self.shared.lock().settings);
        self.saver.as_ref().map(Saver::request)
    }

    /// Serves until the last frame that was asked for is on its way, or until cancelled.
    pub fn run(&mut self, watcher: &ConfigWatcher, cancelled: Cancelled) -> Result<()> {
        while !cancelled.now() && self.step()? {
            self.session.take_better_plans();
            if self.session.reload(watcher) {
                self.shared.lock().describe(&self.session.display);
                // The display file's brightness has replaced the page's.
                self.record(|settings| settings.brightness = None);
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
            self.published = None;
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
        let wall = &mut self.session.wall;
        match frame {
            None => wall.idle(wall.now() + LINK_TURN)?,
            Some((frame, time)) => {
                let left = time.map(|time| time.mul_f64(DEADLINE_FRAMES).saturating_sub(age));
                let deadline = left.map(|left| wall.now() + left);
                wall.show_by(&frame, deadline)?;
                self.shown += u64::from(!is_idle);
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
        let status = &mut state.status;
        let receiver = &state.receiver;
        status.source = self
            .page
            .as_ref()
            .map(|page| page.source)
            .or(receiver.owner())
            .map(String::from);
        status.frames = receiver.frames;
        status.dropped = receiver
            .frames
            .saturating_sub(self.shown + u64::from(receiver.is_ready()));
        status.fps = self.recent.len() as f64 / RATE_WINDOW.as_secs_f64();
        status.brightness = display.color.brightness;
        status.tests = tests.map(Diagnostic::name).collect();
        (status.amps, status.link_errors) = readings
            .into_iter()
            .flatten()
            .fold((0.0, 0), |sum, board| (sum.0 + board.0, sum.1 + board.1));
    }

    /// Stops serving. Requests that still wait for a task to run are refused, and what is unsaved is written.
    pub fn end(mut self) -> Session {
        self.publish();
        self.shared.lock().tasks = None;
        self.session
    }
}
