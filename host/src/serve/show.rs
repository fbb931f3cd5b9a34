//! Takes the newest frame to the boards: the page's, else a sender's, else the idle picture's.

use super::{Reel, Stage};
use crate::{diag::Test, frame::Frame, player::Screen, wall::Session};
use anyhow::{Result, ensure};
use std::{collections::VecDeque, sync::Arc, time::Duration};

/// The longest wait for a frame before the link gets a turn.
const WAIT: Duration = Duration::from_millis(4);

/// That turn, which is the most that a frame can be kept waiting for it.
const TURN: Duration = Duration::from_micros(500);

/// How often the status is renewed, and the time over which the frame rate is counted.
const STATUS_TIME: Duration = Duration::from_millis(250);
const RATE_TIME: Duration = Duration::from_secs(1);

pub struct Show {
    pub session: Session,
    stage: Arc<Stage>,
    /// What the page has put up, and its name.
    page: Option<(Reel, &'static str)>,
    /// `None` holds the last frame.
    idle: Option<Reel>,
    shown: u64,
    /// When the recent frames were shown.
    recent: VecDeque<Duration>,
    published: Option<Duration>,
}

impl Show {
    pub fn new(stage: Arc<Stage>, session: Session, idle: Option<Reel>) -> Self {
        let mut show = Self {
            session,
            stage,
            page: None,
            idle,
            shown: 0,
            recent: VecDeque::new(),
            published: None,
        };
        show.publish();
        show
    }

    /// Puts `content` above every sender, or with `None` gives the display back to them.
    pub fn reserve(&mut self, content: Option<(Reel, &'static str)>) {
        self.stage.lock().receiver.reserved = content.is_some();
        self.page = content;
    }

    /// Waits a moment for something to do, and does it. False once the last frame is on its way.
    pub fn step(&mut self) -> Result<bool> {
        self.session.wall.await_room()?;
        let stage = self.stage.clone();
        let mut state = stage.wait(WAIT);
        ensure!(
            !state.crashed,
            "a listener has crashed; report the lines above, with `chainlight doctor --json`"
        );
        if let Some(order) = state.orders.as_mut().and_then(VecDeque::pop_front) {
            drop(state);
            order(self);
            self.published = None;
            state = stage.lock();
        }
        let (width, height) = (state.status.width, state.status.height);
        let received = state
            .receiver
            .take()
            .map(|rgb| Frame { width, height, rgb });
        let (frames, owned) = (state.receiver.frames, state.receiver.owner().is_some());
        let mut going = frames < state.receiver.limit;
        drop(state);

        let now = stage.now();
        let is_idle = self.page.is_none() && !owned && received.is_none() && going;
        let frame = match (&mut self.page, &mut self.idle) {
            (Some((reel, _)), _) if going => reel.poll(now)?.inspect(|_| {
                let receiver = &mut stage.lock().receiver;
                receiver.frames += 1;
                going = receiver.frames < receiver.limit;
            }),
            (_, Some(reel)) if is_idle => reel.poll(now)?,
            _ => received,
        };
        if !is_idle {
            self.idle.iter_mut().for_each(Reel::resume);
        }
        let wall = &mut self.session.wall;
        match frame {
            None => wall.idle(wall.now() + TURN)?,
            Some(frame) => {
                wall.show(&frame)?;
                self.shown += u64::from(!is_idle);
                self.recent.push_back(now);
                stage.lock().picture = Arc::new(frame);
            }
        }
        if !going || self.published.is_none_or(|then| now >= then + STATUS_TIME) {
            self.publish();
        }
        Ok(going)
    }

    fn publish(&mut self) {
        self.stage.note_surplus();
        let now = self.stage.now();
        self.published = Some(now);
        self.recent.retain(|&then| now < then + RATE_TIME);
        let Session { wall, display } = &mut self.session;
        let readings = wall.visit(|device| (device.amps(), device.channel.traffic().losses));
        let tests = Test::ALL
            .into_iter()
            .filter(|test| test.check(display).is_ok());

        let state = &mut *self.stage.lock();
        let (status, receiver) = (&mut state.status, &state.receiver);
        status.source = self
            .page
            .as_ref()
            .map(|&(_, name)| name)
            .or(receiver.owner())
            .map(String::from);
        status.frames = receiver.frames;
        status.dropped = receiver
            .frames
            .saturating_sub(self.shown + u64::from(receiver.is_ready()));
        status.fps = self.recent.len() as f64 / RATE_TIME.as_secs_f64();
        status.brightness = display.color.brightness;
        status.tests = tests.map(Test::name).collect();
        (status.amps, status.link_errors) = (readings.into_iter().flatten())
            .fold((0.0, 0), |sum, board| (sum.0 + board.0, sum.1 + board.1));
    }

    /// Tells those who still wait that no order will be done.
    pub fn end(mut self) -> Session {
        self.publish();
        self.stage.lock().orders = None;
        self.session
    }
}
