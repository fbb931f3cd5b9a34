//! Packets outside the sequence. The board runs each one that arrives, and its reply has the same tag.

use super::{Channel, LinkError, MAX_SILENCE};
use chainlight_spec::protocol::{Command, Header, Reply, SEQUENCE_MODULUS, encode_packet};
use std::time::Duration;

impl Channel {
    /// Writes a tagged packet, and returns its length. The leading zero ends any earlier packet whose
    /// delimiter was lost.
    pub(super) fn post(&mut self, body: &[u8], label: &'static str) -> Result<usize, LinkError> {
        self.tag = (self.tag + 1) % SEQUENCE_MODULUS;
        self.answer = None;
        self.log(Header::Tagged(self.tag), body);
        let wire = [&[0], &encode_packet(Header::Tagged(self.tag), body)[..]].concat();
        self.write(&wire, label)?;
        Ok(wire.len())
    }

    /// Sends the shortest packet that the board answers, and does not wait for it.
    pub fn ping(&mut self, label: &'static str) -> Result<(), LinkError> {
        let body = Command::body(&[Command::Read { first: 0, count: 1 }]);
        self.post(&body, label).map(drop)
    }

    /// Sends a tagged packet `count` times without a pause, and says how many were answered.
    pub(in crate::link) fn burst(
        &mut self,
        body: &[u8],
        count: usize,
        label: &'static str,
    ) -> Result<usize, LinkError> {
        let start = self.now();
        let mut bytes = 0;
        self.tagged_replies = 0;
        for _ in 0..count {
            bytes += self.post(body, label)? as u32;
        }
        let sent = start + Duration::from_secs(10) / self.baud * bytes;
        loop {
            let deadline = sent.max(self.heard) + self.grace();
            if self.answer.is_some() || self.now() >= deadline {
                return Ok(self.tagged_replies);
            }
            self.listen(deadline)?;
        }
    }

    /// Sends a tagged packet once, and gives its reply if one comes within `work` and the latency.
    /// `reply_bytes` is the length of the data that it asks for.
    pub(in crate::link) fn try_ask(
        &mut self,
        body: &[u8],
        reply_bytes: usize,
        work: Duration,
        label: &'static str,
    ) -> Result<Option<Reply>, LinkError> {
        let start = self.now();
        let length = self.post(body, label)?;
        // Escapes can double a reply.
        let bytes = (length + 2 * (reply_bytes + 8)) as u32;
        let deadline =
            self.now() + Duration::from_secs(10) / self.baud * bytes + work + self.grace();
        while self.answer.is_none() && self.now() < deadline {
            self.listen(deadline)?;
        }
        self.round_trip = self.now() - start;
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
        let start = self.now();
        self.tagged_replies = 0;
        while self.now() < start + MAX_SILENCE + work * 3 {
            if let Some(reply) = self.try_ask(body, reply_bytes, work, label)? {
                return Ok(reply);
            }
            tracing::info!("{}: no reply during {label}; retransmitting", self.name());
            // A reply to an earlier try shows a board that is slow, so another would only queue.
            if self.tagged_replies > 0 {
                let gap = (self.heard - start) * 2;
                while self.answer.is_none() && self.now() < self.heard + gap {
                    self.listen(self.heard + gap)?;
                }
                if let Some(reply) = self.answer.take() {
                    return Ok(reply);
                }
            }
        }
        Err(self.timeout(label))
    }
}
