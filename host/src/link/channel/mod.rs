//! Delivers packets to the board in order and exactly once, over a wire that loses some.

mod tagged;

use super::{Cancelled, LinkError, Wire, decode, rate::Health, window::Window};
use chainlight_spec::protocol::{BASE_BAUD, Header, Reply, ReplyDecoder};
use std::{io, time::Duration};

/// How long the board may send no reply before the link counts as lost.
const MAX_SILENCE: Duration = Duration::from_secs(2);

/// How long it may keep replying without accepting a packet, as on a very noisy line.
const MAX_STALL: Duration = Duration::from_secs(60);

/// After this many retransmissions with no reply at all, the board may be at another baud rate.
const UNANSWERED: u32 = 4;

/// What has crossed the link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traffic {
    /// Bytes written, with all framing and retransmissions.
    pub bytes: u64,
    /// Sequenced packets that the board has run.
    pub acknowledged: u64,
    /// Times that a packet or its reply was lost.
    pub losses: u64,
}

pub struct Channel {
    wire: Box<dyn Wire>,
    decoder: ReplyDecoder,
    window: Window,
    baud: u32,
    /// The slowest reply seen while connecting.
    pub(super) latency: Duration,
    tag: u8,
    /// The answer to the tagged packet that is waiting for one.
    answer: Option<Reply>,
    /// When the board last acknowledged a packet, or had none to acknowledge.
    progress: Duration,
    /// When it last sent any reply, or had nothing to answer.
    heard: Duration,
    /// Retransmissions since then.
    unanswered: u32,
    /// When it last acknowledged a packet, and the longest time between two.
    acknowledged: Duration,
    longest_gap: Duration,
    tagged_replies: usize,
    /// How long the last tagged packet waited.
    pub(super) round_trip: Duration,
    pub(super) health: Health,
    traffic: Traffic,
    /// What the log needs to decode a packet of pixels.
    pub columns: decode::ColumnFormat,
    /// Cuts short the wait for a board that replies but accepts no packet.
    pub cancelled: Cancelled,
    /// When this time has passed it is cleared, and `on_late` is called, even in the middle of a wait.
    pub deadline: Option<Duration>,
    pub on_late: Box<dyn Fn() + Send>,
}

impl Channel {
    /// A channel that has sent nothing. [`Channel::greet`] comes next.
    pub fn new(wire: Box<dyn Wire>, cancelled: Cancelled) -> Self {
        Self {
            wire,
            decoder: ReplyDecoder::default(),
            window: Window::new(0, BASE_BAUD, Duration::ZERO),
            baud: BASE_BAUD,
            latency: Duration::ZERO,
            tag: 0,
            answer: None,
            progress: Duration::ZERO,
            heard: Duration::ZERO,
            unanswered: 0,
            acknowledged: Duration::ZERO,
            longest_gap: Duration::ZERO,
            tagged_replies: 0,
            round_trip: Duration::ZERO,
            health: Health::default(),
            traffic: Traffic::default(),
            columns: decode::ColumnFormat::default(),
            cancelled,
            deadline: None,
            on_late: Box::new(|| ()),
        }
    }

    pub fn name(&self) -> String {
        self.wire.name().to_owned()
    }

    pub fn now(&self) -> Duration {
        self.wire.now()
    }

    /// As [`Wire::is_live`].
    pub fn is_live(&self) -> bool {
        self.wire.is_live()
    }

    pub fn baud(&self) -> u32 {
        self.baud
    }

    /// The longest that a reply took while connecting.
    pub fn latency(&self) -> Duration {
        self.latency
    }

    /// How many more bytes the wire can carry by `deadline`, behind those that were sent.
    pub fn capacity_until(&self, deadline: Duration) -> usize {
        let time = deadline.saturating_sub(self.now().max(self.window.wire_free));
        (time.as_secs_f64() * f64::from(self.baud) / 10.0) as usize
    }

    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// How many sequenced packets have been given to [`Channel::send`] and not dropped.
    pub fn queued(&self) -> u64 {
        self.traffic.acknowledged + self.window.len() as u64
    }

    /// Whether so many packets are lost that short ones would do better.
    pub fn is_noisy(&self) -> bool {
        self.health.is_poor()
    }

    pub fn last_heard(&self) -> Duration {
        self.heard
    }

    /// How long no packet has been on its way.
    pub fn quiet_for(&self) -> Duration {
        match self.window.len() {
            0 => self.now() - self.acknowledged,
            _ => Duration::ZERO,
        }
    }

    /// The longest time between acknowledgements since the last call.
    pub fn take_longest_gap(&mut self) -> Duration {
        std::mem::take(&mut self.longest_gap)
    }

    /// Opens the port again. [`Channel::connect`] comes next.
    pub fn reopen(&mut self) -> Result<(), LinkError> {
        self.wire.reopen()
    }

    fn lost(&self, cause: io::Error) -> LinkError {
        LinkError::Lost {
            port: self.name(),
            cause,
        }
    }

    pub fn timeout(&self, command: &'static str) -> LinkError {
        LinkError::Timeout {
            port: self.name(),
            command,
        }
    }

    pub(super) fn set_baud(&mut self, baud: u32) -> Result<(), LinkError> {
        self.wire.set_baud(baud).map_err(|cause| self.lost(cause))?;
        self.baud = baud;
        self.decoder.clear();
        Ok(())
    }

    /// Drops what was not acknowledged, and numbers packets from `next` on.
    pub(super) fn restart(&mut self, next: u8) {
        self.window = Window::new(next, self.baud, self.latency);
        self.acknowledged = self.now();
    }

    /// Retransmits every unacknowledged packet, at the current baud rate.
    pub(super) fn send_all_again(&mut self) {
        self.window.retime(self.baud, self.latency);
    }

    pub(super) fn slack(&self) -> Duration {
        self.wire.slack()
    }

    /// How long after it is due a reply counts as lost.
    pub fn grace(&self) -> Duration {
        self.latency * 2 + self.slack()
    }

    /// Acts on a deadline that has passed, and gives the latest time to check again.
    fn check_deadline(&mut self) -> Duration {
        if (self.deadline.take_if(|due| self.wire.now() >= *due)).is_some() {
            (self.on_late)();
        }
        self.deadline.unwrap_or(Duration::MAX)
    }

    pub(super) fn write(&mut self, mut bytes: &[u8], label: &'static str) -> Result<(), LinkError> {
        let mut moved = self.now();
        while !bytes.is_empty() {
            self.check_deadline();
            let count = self.wire.write(bytes).map_err(|cause| self.lost(cause))?;
            self.traffic.bytes += count as u64;
            bytes = &bytes[count..];
            if count > 0 {
                moved = self.now();
            } else if self.now() - moved > MAX_SILENCE {
                return Err(self.timeout(label));
            }
        }
        Ok(())
    }

    fn log(&self, header: Header, body: &[u8]) {
        tracing::debug!(
            "to {}, {header:02x?}: {}",
            self.name(),
            decode::commands(body, &self.columns)
        );
    }

    /// Reads the next replies, waiting for them until `until` at the latest.
    fn listen(&mut self, until: Duration) -> Result<(), LinkError> {
        let (mut buffer, until) = ([0; 1024], until.min(self.check_deadline()));
        let count = self
            .wire
            .read(&mut buffer, until)
            .map_err(|cause| self.lost(cause))?;
        for &byte in &buffer[..count] {
            let Some(reply) = self.decoder.push(byte) else {
                continue;
            };
            tracing::debug!("{} answers {reply:02x?}", self.name());
            self.heard = self.now();
            self.unanswered = 0;
            match reply.header {
                _ if self.window.len() > 0 && !reply.open => {
                    return Err(LinkError::Reset(self.name()));
                }
                Header::Tagged(tag) => {
                    self.tagged_replies += 1;
                    if tag == self.tag {
                        self.answer = Some(reply);
                    }
                }
                Header::Sequenced(number) => self.acknowledge(number, reply.next),
            }
        }
        Ok(())
    }

    fn acknowledge(&mut self, number: u8, next: u8) {
        let in_flight = self.window.in_flight();
        let done = self.window.answer(number, next);
        self.traffic.acknowledged += done as u64;
        self.health.delivered(done);
        if self.window.in_flight() + done < in_flight {
            tracing::info!(
                "{}: packet {next:02x} was lost; retransmitting from it",
                self.name()
            );
            self.count_loss();
        }
        if done > 0 {
            self.longest_gap = self.longest_gap.max(self.heard - self.acknowledged);
            self.progress = self.heard;
            self.acknowledged = self.heard;
        }
    }

    /// Takes in replies until `until`, and sends nothing.
    pub(super) fn pause(&mut self, until: Duration) -> Result<(), LinkError> {
        while self.now() < until {
            self.listen(until)?;
        }
        Ok(())
    }

    /// Waits until the port has sent all its bytes, since a baud rate change would corrupt them.
    pub(super) fn let_the_wire_empty(&mut self) -> Result<(), LinkError> {
        self.pause(self.window.wire_free)
    }

    fn count_loss(&mut self) {
        self.traffic.losses += 1;
        self.health.lost();
    }

    /// Deals with a reply that is overdue.
    fn repeat(&mut self, label: &'static str) -> Result<(), LinkError> {
        if self.now() - self.heard > MAX_SILENCE {
            return Err(self.timeout(label));
        }
        tracing::info!(
            "{}: no reply during {label}; retransmitting {} packets",
            self.name(),
            self.window.len()
        );
        self.count_loss();
        self.unanswered += 1;
        if self.unanswered.is_multiple_of(UNANSWERED) {
            // A reset returns the board to the base baud rate, so look for it there.
            let baud = self.baud;
            self.let_the_wire_empty()?;
            if !self.move_to(baud)? {
                self.set_baud(baud)?;
            }
        }
        self.window.step_back();
        // A packet this short gets through noise that corrupts the others, and shows that the board is still
        // running.
        self.ping(label)
    }

    /// Sends what the window allows.
    fn transmit(&mut self) -> Result<(), LinkError> {
        while let Some(packet) = self.window.next_to_send(self.wire.now()) {
            let wire = packet.wire.clone();
            let label = packet.label;
            self.write(&wire, label)?;
        }
        Ok(())
    }

    /// Waits for one thing to happen, at most until `until`, and sends what that allows.
    fn step(&mut self, until: Duration) -> Result<(), LinkError> {
        let overdue = self
            .window
            .due()
            .map(|due| due.max(self.progress) + self.grace());
        self.listen(until.min(overdue.unwrap_or(until)))?;
        if let (Some(due), Some(oldest)) = (self.window.due(), self.window.oldest())
            && self.now() >= due.max(self.progress) + self.grace()
        {
            self.repeat(oldest.label)?;
        }
        if let Some(oldest) = self.window.oldest() {
            let stalled = self.now() - self.progress;
            if stalled > MAX_STALL || (stalled > MAX_SILENCE && self.cancelled.now()) {
                return Err(self.timeout(oldest.label));
            }
            if self.unanswered == 0 {
                self.review_rate(stalled)?;
            }
        }
        self.transmit()
    }

    /// Sends a sequenced packet, and waits only for room in the window.
    ///
    /// `work` is the longest that the board takes to run it, and `label` names it in a timeout.
    pub fn send(
        &mut self,
        body: &[u8],
        work: Duration,
        label: &'static str,
    ) -> Result<(), LinkError> {
        if self.window.len() == 0 {
            (self.progress, self.heard) = (self.now(), self.now());
        }
        let header = self.window.push(body, work, label);
        self.log(header, body);
        self.transmit()?;
        while self.window.has_unsent() {
            self.step(Duration::MAX)?;
        }
        Ok(())
    }

    /// Waits until the board has run the first `count` packets of [`Channel::queued`].
    pub fn wait_for(&mut self, count: u64) -> Result<(), LinkError> {
        while self.traffic.acknowledged < count && self.window.len() > 0 {
            self.step(Duration::MAX)?;
        }
        Ok(())
    }

    /// Waits until the board has run every packet.
    pub fn drain(&mut self) -> Result<(), LinkError> {
        self.wait_for(self.queued())
    }

    /// Keeps the link going until `until`. On a live clock that time may have passed since the caller chose
    /// it, and the replies that have come are taken in all the same.
    pub fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        if self.is_live() && self.window.len() > 0 && self.now() >= until {
            return self.step(until);
        }
        while self.now() < until {
            self.step(until)?;
        }
        Ok(())
    }
}
