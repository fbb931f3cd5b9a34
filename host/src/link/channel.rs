//! Delivers packets to the board in order and exactly once, over a wire that loses some.

use super::{LinkError, Wire, window::Window};
use chainlight_spec::protocol::{
    BASE_BAUD, Header, Reply, ReplyDecoder, SEQUENCE_MODULUS, encode_packet,
};
use std::{io, time::Duration};

/// How long the board may make no progress before the link counts as lost.
const PATIENCE: Duration = Duration::from_secs(2);

/// What has crossed the link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traffic {
    /// Bytes written, with all framing and repeats.
    pub bytes: u64,
    /// Sequenced packets that the board has run.
    pub acknowledged: u64,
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
    traffic: Traffic,
}

impl Channel {
    /// A channel that has sent nothing. [`Channel::greet`] comes next.
    pub fn new(wire: Box<dyn Wire>) -> Self {
        Self {
            wire,
            decoder: ReplyDecoder::default(),
            window: Window::new(0, BASE_BAUD, Duration::ZERO),
            baud: BASE_BAUD,
            latency: Duration::ZERO,
            tag: 0,
            answer: None,
            progress: Duration::ZERO,
            traffic: Traffic::default(),
        }
    }

    pub fn name(&self) -> String {
        self.wire.name().to_owned()
    }

    pub fn now(&self) -> Duration {
        self.wire.now()
    }

    pub fn baud(&self) -> u32 {
        self.baud
    }

    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// How many sequenced packets have been given to [`Channel::send`] and not dropped.
    pub fn queued(&self) -> u64 {
        self.traffic.acknowledged + self.window.len() as u64
    }

    fn lost(&self, cause: io::Error) -> LinkError {
        LinkError::Lost {
            port: self.name(),
            cause,
        }
    }

    pub(super) fn timeout(&self, command: &'static str) -> LinkError {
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
    }

    pub(super) fn slack(&self) -> Duration {
        self.wire.slack()
    }

    /// How long after it is due a reply counts as lost.
    fn grace(&self) -> Duration {
        self.latency * 2 + self.slack()
    }

    pub(super) fn write(&mut self, mut bytes: &[u8], label: &'static str) -> Result<(), LinkError> {
        let mut moved = self.now();
        while !bytes.is_empty() {
            let count = self.wire.write(bytes).map_err(|cause| self.lost(cause))?;
            self.traffic.bytes += count as u64;
            bytes = &bytes[count..];
            if count > 0 {
                moved = self.now();
            } else if self.now() - moved > PATIENCE {
                return Err(self.timeout(label));
            }
        }
        Ok(())
    }

    /// Takes in the next replies, or waits until `until` for none.
    fn listen(&mut self, until: Duration) -> Result<(), LinkError> {
        let mut buffer = [0; 1024];
        let count = self
            .wire
            .read(&mut buffer, until)
            .map_err(|cause| self.lost(cause))?;
        for &byte in &buffer[..count] {
            let Some(reply) = self.decoder.push(byte) else {
                continue;
            };
            match reply.header {
                Header::Tagged(tag) if tag == self.tag => self.answer = Some(reply),
                Header::Tagged(_) => {}
                Header::Sequenced(_) if self.window.len() == 0 => {}
                Header::Sequenced(_) if !reply.open => return Err(LinkError::Reset(self.name())),
                Header::Sequenced(number) => {
                    let done = self.window.answer(number, reply.next);
                    self.traffic.acknowledged += done as u64;
                    if done > 0 {
                        self.progress = self.now();
                    }
                }
            }
        }
        Ok(())
    }

    /// Sends what the window allows.
    fn transmit(&mut self) -> Result<(), LinkError> {
        while let Some(packet) = self.window.next_to_send(self.wire.now()) {
            let (wire, label) = (packet.wire.clone(), packet.label);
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
            let label = oldest.label;
            if self.now() - self.progress > PATIENCE {
                return Err(self.timeout(label));
            }
            self.window.step_back();
            // Ends a packet whose own zero was lost.
            self.write(&[0], label)?;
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
            self.progress = self.now();
        }
        self.window.push(body, work, label);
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

    /// Keeps the link going until `until`.
    pub fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        while self.now() < until {
            self.step(until)?;
        }
        Ok(())
    }

    /// Sends a tagged packet once, and gives its reply if one comes within `work` and the latency.
    /// `reply_bytes` is the length of the data that it asks for.
    pub(super) fn try_ask(
        &mut self,
        body: &[u8],
        reply_bytes: usize,
        work: Duration,
        label: &'static str,
    ) -> Result<Option<Reply>, LinkError> {
        (self.tag, self.answer) = ((self.tag + 1) % SEQUENCE_MODULUS, None);
        let wire = [&[0], &encode_packet(Header::Tagged(self.tag), body)[..]].concat();
        self.write(&wire, label)?;
        // Escapes can double a reply.
        let bytes = (wire.len() + 2 * (reply_bytes + 8)) as u32;
        let deadline =
            self.now() + Duration::from_secs(10) / self.baud * bytes + work + self.grace();
        while self.answer.is_none() && self.now() < deadline {
            self.listen(deadline)?;
        }
        Ok(self.answer.take())
    }

    /// Runs commands that may safely run twice, after all that was sent, and gives their reply.
    pub fn ask(
        &mut self,
        body: &[u8],
        reply_bytes: usize,
        work: Duration,
        label: &'static str,
    ) -> Result<Reply, LinkError> {
        self.drain()?;
        let deadline = self.now() + PATIENCE + work * 3;
        while self.now() < deadline {
            if let Some(reply) = self.try_ask(body, reply_bytes, work, label)? {
                return Ok(reply);
            }
        }
        Err(self.timeout(label))
    }
}
