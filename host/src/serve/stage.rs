//! What the listeners, the page and the show share.

use super::{Reel, Show, appearance::Appearance};
use crate::{
    frame::Frame,
    media::{MediaError, Source},
    network::{Ignored, Protocol, Receiver, Response, Surplus, decode},
};
use chainlight_spec::display::Display;
use ipnet::IpNet;
use serde::Serialize;
use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    net::{IpAddr, SocketAddr},
    panic::{self, AssertUnwindSafe},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc::sync_channel},
    thread,
    time::{Duration, Instant},
};

/// The most different notes that are remembered, so that each is said once.
const MOST_NOTES: usize = 1000;

pub type Order = Box<dyn FnOnce(&mut Show) + Send>;

/// The keys of `GET /api/status`, and of the closing report.
#[derive(Clone, Default, Serialize)]
pub struct Status {
    pub width: usize,
    pub height: usize,
    /// Whether the LEDs have one colour, so that a colour gives only its luminance.
    pub single_color: bool,
    /// Why no board has been reached since the start.
    pub waiting: Option<String>,
    /// `None` while the display is idle.
    pub source: Option<String>,
    /// Whole frames received, and those of them that a newer one overtook.
    pub frames: u64,
    pub dropped: u64,
    pub fps: f64,
    pub brightness: f64,
    pub amps: f64,
    pub link_errors: u64,
    /// The ports of the boards that do not answer.
    pub absent: Vec<String>,
    /// The tests that this display can do.
    pub tests: Vec<&'static str>,
    pub packets: u64,
    pub ignored: BTreeMap<&'static str, u64>,
}

pub struct State {
    pub receiver: Receiver,
    pub status: Status,
    /// The frame on show.
    pub picture: Arc<Frame>,
    pub appearance: Arc<Appearance>,
    /// `None` once the show has ended.
    pub orders: Option<VecDeque<Order>>,
    /// A listener's thread has panicked.
    pub crashed: bool,
    said: BTreeSet<String>,
}

impl State {
    /// Takes up a new description of the same canvas.
    pub fn describe(&mut self, display: &Display) {
        self.appearance = Arc::new(Appearance::of(display));
        self.status.single_color = self.appearance.luminance.is_some();
    }
}

pub struct Stage {
    state: Mutex<State>,
    news: Condvar,
    epoch: Instant,
    /// Empty allows everyone.
    allowed: Vec<IpNet>,
    note: fn(String),
}

impl Stage {
    pub fn new(
        receiver: Receiver,
        display: &Display,
        allowed: Vec<IpNet>,
        note: fn(String),
    ) -> Arc<Self> {
        let (canvas, appearance) = (
            Frame::black(display.map.width, display.map.height),
            Appearance::of(display),
        );
        let status = Status {
            width: canvas.width,
            height: canvas.height,
            single_color: appearance.luminance.is_some(),
            brightness: display.color.brightness,
            ignored: Ignored::ALL.map(|reason| (reason.describe().0, 0)).into(),
            ..Status::default()
        };
        let state = State {
            receiver,
            status,
            picture: Arc::new(canvas),
            appearance: Arc::new(appearance),
            orders: Some(VecDeque::new()),
            crashed: false,
            said: BTreeSet::new(),
        };
        Arc::new(Self {
            state: Mutex::new(state),
            news: Condvar::new(),
            epoch: Instant::now(),
            allowed,
            note,
        })
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a listener on a thread of its own. If it panics, the show ends.
    pub fn spawn(self: &Arc<Self>, listener: impl FnOnce(&Arc<Self>) + Send + 'static) {
        let stage = self.clone();
        thread::spawn(move || {
            if panic::catch_unwind(AssertUnwindSafe(|| listener(&stage))).is_err() {
                stage.lock().crashed = true;
            }
        });
    }

    /// Says `text`, unless it has been said.
    pub fn note_once(&self, text: String) {
        let mut state = self.lock();
        if state.said.len() < MOST_NOTES && state.said.insert(text.clone()) {
            drop(state);
            (self.note)(text);
        }
    }

    /// A reel whose errors are each said once.
    pub fn reel(
        self: &Arc<Self>,
        open: impl Fn() -> Result<Box<dyn Source>, MediaError> + Send + 'static,
    ) -> Result<Reel, MediaError> {
        let stage = self.clone();
        Reel::new(open, move |error| {
            stage.note_once(format!("warning: {error}"))
        })
    }

    /// Tells of a sender that has more channels than the display, if there is one.
    pub fn note_surplus(&self) {
        let surplus = self.lock().receiver.surplus.take();
        if let Some(Surplus {
            sender,
            sent,
            shown,
        }) = surplus
        {
            self.note_once(format!(
                "{sender} sends {sent} channels, and the display has {shown}; the rest are cut off. Check the sender's channel count."
            ));
        }
    }

    /// Senders keep the computer's time, even where the board is virtual.
    pub fn now(&self) -> Duration {
        self.epoch.elapsed()
    }

    pub fn allows(&self, sender: IpAddr) -> bool {
        self.allowed.is_empty()
            || self
                .allowed
                .iter()
                .any(|net| net.contains(&sender.to_canonical()))
    }

    pub fn deliver(&self, protocol: Protocol, from: SocketAddr, bytes: &[u8]) -> Response {
        let mut state = self.lock();
        state.status.packets += 1;
        let outcome = match self.allows(from.ip()) {
            true => state.receiver.packet(protocol, from, bytes, self.now()),
            false => Err(Ignored::Denied),
        };
        if state.receiver.is_ready() {
            self.news.notify_one();
        }
        drop(state);
        tracing::debug!(
            "{protocol} from {from}, {} bytes: {}{}",
            bytes.len(),
            decode(protocol, bytes).unwrap_or("not understood".into()),
            outcome.as_ref().map_or_else(
                |reason| format!("; ignored as {}", reason.describe().0),
                |_| String::new()
            )
        );
        outcome
            .inspect_err(|&reason| self.ignore(protocol, from, reason))
            .unwrap_or_default()
    }

    pub fn ignore(&self, protocol: Protocol, from: SocketAddr, reason: Ignored) {
        let (key, cause) = reason.describe();
        let count = *self
            .lock()
            .status
            .ignored
            .entry(key)
            .and_modify(|count| *count += 1)
            .or_default();
        if count == 1 {
            (self.note)(format!(
                "Ignoring a packet of {protocol} from {from}: {cause}. More like it are only counted."
            ));
        }
    }

    /// Has the show do `work` between two frames. `None` if it has ended.
    pub fn ask<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Show) -> T + Send + 'static,
    ) -> Option<T> {
        let (sender, answer) = sync_channel(1);
        self.lock()
            .orders
            .as_mut()?
            .push_back(Box::new(move |show| drop(sender.send(work(show)))));
        self.news.notify_one();
        answer.recv().ok()
    }

    /// Waits for a frame or an order, at most for `time`.
    pub fn wait(&self, time: Duration) -> MutexGuard<'_, State> {
        let nothing = |state: &mut State| {
            !state.receiver.is_ready() && state.orders.as_ref().is_none_or(VecDeque::is_empty)
        };
        let waited = self.news.wait_timeout_while(self.lock(), time, nothing);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.receiver.tick(self.now());
        state
    }
}
