//! What the listeners, the page and the main loop share.

use super::{
    Fonts, LoopPlayer, Server,
    appearance::Appearance,
    control::{Pending, Turn},
    saved::Saver,
    settings::PageSettings,
    status::Status,
};
use crate::{
    device::Recovery,
    frame::Frame,
    source::{
        Source,
        media::MediaError,
        network::{Ignored, Protocol, Receiver, Response, Surplus, decode, listeners::Inbox},
    },
};
use chainlight_spec::display::Display;
use ipnet::IpNet;
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{
    collections::{BTreeSet, VecDeque},
    net::{IpAddr, Ipv4Addr, SocketAddr},
    sync::{Arc, mpsc::sync_channel},
    time::{Duration, Instant},
};
use strum::VariantNames;

/// The most different notes that are remembered, so that each is said once.
const MAX_NOTES: usize = 1000;

pub type Task = Box<dyn FnOnce(&mut Server) + Send>;

pub struct ServerState {
    pub receiver: Receiver,
    /// As the main loop last published it; see [`ServerState::report`].
    pub status: Status,
    pub settings: PageSettings,
    pub pending: Pending,
    /// The turn of the request that set the content.
    pub content_turn: Turn,
    /// What the page is showing, in words.
    pub page_source: Option<&'static str>,
    /// `None` without a state file.
    pub saver: Option<Saver>,
    /// As the display file and the command line give it, so without the page's brightness.
    pub display: Arc<Display>,
    /// The frame on display.
    pub picture: Arc<Frame>,
    pub appearance: Arc<Appearance>,
    /// `None` once the server has ended.
    pub tasks: Option<VecDeque<Task>>,
    /// A listener's thread has panicked.
    pub crashed: bool,
    noted: BTreeSet<String>,
}

impl ServerState {
    /// Applies a reloaded display file, which has the same canvas.
    pub fn describe(&mut self, display: Display) {
        if display.color.brightness != self.display.color.brightness {
            (self.settings.brightness, self.pending.brightness) = (None, None);
            self.save();
        }
        self.appearance = Arc::new(Appearance::of(&display));
        self.status.single_color = self.appearance.luminance.is_some();
        self.display = Arc::new(display);
    }

    /// The status. While no board answers, the main loop is held up, and what it has published is out of date.
    pub fn report(&mut self) -> Status {
        if self.status.absent.len() >= self.display.maps().count() {
            self.publish_input();
            let status = &mut self.status;
            (status.fps, status.amps) = (0.0, 0.0);
            status.brightness = self.pending.brightness.unwrap_or(status.brightness);
        }
        self.status.clone()
    }

    /// Puts the source and its frames into the status.
    pub fn publish_input(&mut self) {
        let Self {
            status, receiver, ..
        } = self;
        status.source = self.page_source.or(receiver.owner()).map(String::from);
        (status.frames, status.dropped) = (receiver.frames, receiver.dropped);
    }
}

pub struct SharedState {
    pub fonts: Fonts,
    state: Mutex<ServerState>,
    changed: Condvar,
    epoch: Instant,
    /// Empty allows everyone.
    allowed: Vec<IpNet>,
    note: fn(String),
}

impl SharedState {
    pub fn new(
        receiver: Receiver,
        display: &Display,
        allowed: Vec<IpNet>,
        fonts: Fonts,
        note: fn(String),
    ) -> Arc<Self> {
        let canvas = Frame::black(display.map.width, display.map.height);
        let appearance = Appearance::of(display);
        let status = Status {
            width: canvas.width,
            height: canvas.height,
            single_color: appearance.luminance.is_some(),
            brightness: display.color.brightness,
            ignored: Ignored::VARIANTS.iter().map(|&key| (key, 0)).collect(),
            ..Status::default()
        };
        let state = ServerState {
            receiver,
            status,
            settings: PageSettings {
                canvas: [canvas.width, canvas.height],
                ..PageSettings::default()
            },
            pending: Pending::default(),
            content_turn: 0,
            page_source: None,
            saver: None,
            display: Arc::new(display.clone()),
            picture: Arc::new(canvas),
            appearance: Arc::new(appearance),
            tasks: Some(VecDeque::new()),
            crashed: false,
            noted: BTreeSet::new(),
        };
        Arc::new(Self {
            fonts,
            state: Mutex::new(state),
            changed: Condvar::new(),
            epoch: Instant::now(),
            allowed,
            note,
        })
    }

    pub fn lock(&self) -> MutexGuard<'_, ServerState> {
        self.state.lock()
    }

    /// The display's width and height.
    pub fn canvas_size(&self) -> (usize, usize) {
        let status = &self.lock().status;
        (status.width, status.height)
    }

    pub fn allows_everyone(&self) -> bool {
        self.allowed.is_empty()
    }

    pub fn note(&self, text: String) {
        (self.note)(text);
    }

    /// Says `text`, unless it has been said before.
    pub fn note_once(&self, text: String) {
        let mut state = self.lock();
        if state.noted.len() < MAX_NOTES && state.noted.insert(text.clone()) {
            drop(state);
            self.note(text);
        }
    }

    /// A player whose errors are each reported once.
    pub fn player(
        self: &Arc<Self>,
        open: impl Fn() -> Result<Box<dyn Source>, MediaError> + Send + 'static,
    ) -> Result<LoopPlayer, MediaError> {
        let shared = self.clone();
        LoopPlayer::new(open, move |error| {
            shared.note_once(format!("warning: {error}"))
        })
    }

    /// As `usual`, and it keeps the status's list of absent boards.
    pub fn recovery(self: &Arc<Self>, mut usual: Recovery) -> Recovery {
        let shared = self.clone();
        Recovery {
            notify: Box::new(move |port, cause| {
                (usual.notify)(port, cause);
                let state = &mut *shared.lock();
                let absent = &mut state.status.absent;
                let listed = absent.iter().position(|name| name == port);
                match (cause, listed) {
                    (Some(_), None) => absent.push(port.into()),
                    (Some(_), Some(_)) => {}
                    (None, Some(index)) => drop(absent.remove(index)),
                    // A board may come back under another name.
                    (None, None) => drop(absent.pop()),
                }
                if cause.is_some() {
                    state.tasks.iter_mut().for_each(VecDeque::clear);
                }
            }),
            ..usual
        }
    }

    /// Reports a sender that has more channels than the display, if there is one.
    pub fn note_surplus(&self) {
        let surplus = self.lock().receiver.surplus.take();
        if let Some(Surplus {
            sender,
            sent,
            shown,
        }) = surplus
        {
            self.note_once(format!(
                "{sender} sends {sent} channels, and the display has {shown}; the rest are cut off. Check the sender's channel count, and in xLights turn Keep Channel Numbers off."
            ));
        }
    }

    /// Has the main loop take the page's changes now.
    pub fn wake(&self) {
        self.changed.notify_one();
    }

    /// Has the main loop do `work` between two frames. `None` if it has ended, or a board is absent.
    pub fn ask<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Server) -> T + Send + 'static,
    ) -> Option<T> {
        let (sender, answer) = sync_channel(1);
        let mut state = self.lock();
        let is_whole = state.status.absent.is_empty();
        let tasks = state.tasks.as_mut().filter(|_| is_whole)?;
        tasks.push_back(Box::new(move |server| drop(sender.send(work(server)))));
        drop(state);
        self.wake();
        answer.recv().ok()
    }

    /// Waits for a frame, a change or a task, at most for `time`.
    pub fn wait(&self, time: Duration) -> MutexGuard<'_, ServerState> {
        let nothing = |state: &mut ServerState| {
            !state.receiver.is_ready()
                && state.pending.is_empty()
                && state.tasks.as_ref().is_none_or(VecDeque::is_empty)
        };
        let mut state = self.lock();
        self.changed.wait_while_for(&mut state, nothing, time);
        state.receiver.tick(self.now());
        state
    }
}

impl Inbox for SharedState {
    fn now(&self) -> Duration {
        self.epoch.elapsed()
    }

    fn allows(&self, sender: IpAddr) -> bool {
        self.allows_everyone()
            || self
                .allowed
                .iter()
                .any(|net| net.contains(&sender.to_canonical()))
    }

    fn deliver(&self, protocol: Protocol, from: SocketAddr, bytes: &[u8]) -> Response {
        let mut state = self.lock();
        state.status.packets += 1;
        let outcome = match self.allows(from.ip()) {
            true => state.receiver.packet(protocol, from, bytes, self.now()),
            false => Err(Ignored::Denied),
        };
        if state.receiver.is_ready() {
            self.changed.notify_one();
        }
        drop(state);
        tracing::debug!(
            "{protocol} from {from}, {} bytes: {}{}",
            bytes.len(),
            decode(protocol, bytes).unwrap_or("not understood".into()),
            outcome.as_ref().map_or_else(
                |reason| format!("; ignored as {}", reason.key()),
                |_| String::new()
            )
        );
        outcome
            .inspect_err(|&reason| self.ignore(protocol, from, reason))
            .unwrap_or_default()
    }

    fn ignore(&self, protocol: Protocol, from: SocketAddr, reason: Ignored) {
        let (key, cause) = (reason.key(), reason.cause(protocol));
        let count = *self
            .lock()
            .status
            .ignored
            .entry(key)
            .and_modify(|count| *count += 1)
            .or_default();
        if count == 1 {
            self.note(format!(
                "Ignoring a packet of {protocol} from {from}: {cause}. Further packets like it are counted, but not reported."
            ));
        }
    }

    fn hang_up(&self, from: SocketAddr) {
        self.lock().receiver.hang_up(from);
    }

    fn poll_replies(&self, own: Ipv4Addr) -> Vec<Vec<u8>> {
        self.lock().receiver.poll_replies(own)
    }

    fn listener_crashed(&self) {
        self.lock().crashed = true;
    }
}
