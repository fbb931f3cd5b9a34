//! What the listeners, the page and the show share.

use super::Show;
use crate::{
    frame::Frame,
    network::{Ignored, Protocol, Receiver, Response},
};
use ipnet::IpNet;
use serde::Serialize;
use std::{
    collections::{BTreeMap, VecDeque},
    net::{IpAddr, SocketAddr},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc::sync_channel},
    time::{Duration, Instant},
};

pub type Order = Box<dyn FnOnce(&mut Show) + Send>;

/// The keys of `GET /api/status`, and of the closing report.
#[derive(Clone, Default, Serialize)]
pub struct Status {
    pub width: usize,
    pub height: usize,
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
    /// `None` once the show has ended.
    pub orders: Option<VecDeque<Order>>,
}

pub struct Stage {
    state: Mutex<State>,
    news: Condvar,
    epoch: Instant,
    /// Empty allows everyone.
    allowed: Vec<IpNet>,
    /// Hears of the first packet that is ignored for each reason.
    pub note: fn(String),
}

impl Stage {
    pub fn new(
        receiver: Receiver,
        canvas: Frame,
        allowed: Vec<IpNet>,
        note: fn(String),
    ) -> Arc<Self> {
        let status = Status {
            width: canvas.width,
            height: canvas.height,
            ignored: Ignored::ALL.map(|reason| (reason.describe().0, 0)).into(),
            ..Status::default()
        };
        let state = State {
            receiver,
            status,
            picture: Arc::new(canvas),
            orders: Some(VecDeque::new()),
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
