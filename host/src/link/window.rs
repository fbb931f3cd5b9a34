//! The packets that the board has not acknowledged, and whether another may follow. No I/O.
//!
//! The board has no flow control, and its FIFO is far smaller than a window that covers the reply
//! latency. It normally empties the FIFO faster than the wire fills it, so the window tracks how
//! far it can lag: only slow work, such as a fill or the wait for a scan to end, holds the host up.

use chainlight_spec::protocol::{FIFO_BYTES, Header, SEQUENCE_MODULUS, encode_packet};
use std::{collections::VecDeque, time::Duration};

/// Under half of the sequence numbers, so that an old reply is never taken for a new one.
const MAX_PACKETS: usize = SEQUENCE_MODULUS as usize / 2 - 1;

/// One sequenced packet.
pub struct Packet {
    pub wire: Vec<u8>,
    /// What it does, for a timeout's message.
    pub label: &'static str,
    /// The longest that the board takes to run and answer it.
    work: Duration,
    /// The longest from its arrival to its answer, behind the packets before it.
    lag: Duration,
    /// When it should be answered at the latest.
    due: Duration,
}

pub struct Window {
    packets: VecDeque<Packet>,
    /// The number of the oldest.
    first: u8,
    /// How many have gone out since the last step back.
    sent: usize,
    /// The last refusal since a step back.
    refused: Option<u8>,
    byte_time: Duration,
    max_bytes: usize,
    /// When the wire will have carried all that was sent.
    wire_free: Duration,
}

fn distance(from: u8, to: u8) -> usize {
    usize::from(to.wrapping_sub(from) % SEQUENCE_MODULUS)
}

impl Window {
    /// An empty window whose next packet is number `first`.
    pub fn new(first: u8, baud: u32, latency: Duration) -> Self {
        let byte_time = Duration::from_secs(10) / baud;
        // Any more would only delay the picture, and be sent in vain after an error.
        let cover = latency + latency / 8 + Duration::from_millis(4);
        Self {
            packets: VecDeque::new(),
            first,
            sent: 0,
            refused: None,
            byte_time,
            max_bytes: (cover.div_duration_f64(byte_time) as usize).max(FIFO_BYTES / 2),
            wire_free: Duration::ZERO,
        }
    }

    pub fn len(&self) -> usize {
        self.packets.len()
    }

    /// Whether some packet is waiting to go out.
    pub fn has_unsent(&self) -> bool {
        self.sent < self.packets.len()
    }

    pub fn oldest(&self) -> Option<&Packet> {
        self.packets.front()
    }

    /// When the oldest packet should be answered, once it has gone out.
    pub fn due(&self) -> Option<Duration> {
        self.oldest()
            .filter(|_| self.sent > 0)
            .map(|packet| packet.due)
    }

    pub fn push(&mut self, body: &[u8], work: Duration, label: &'static str) {
        let number = self.first.wrapping_add(self.packets.len() as u8);
        let wire = encode_packet(Header::Sequenced(number), body);
        // A reply is eight bytes, and the board waits for it to go out.
        let work = work + self.byte_time * 10;
        self.packets.push_back(Packet {
            wire,
            label,
            work,
            lag: work,
            due: Duration::ZERO,
        });
    }

    fn wire_time(&self, bytes: usize) -> Duration {
        self.byte_time * bytes as u32
    }

    /// Whether `length` more bytes are sure to find room in the board's FIFO.
    fn has_room(&self, length: usize) -> bool {
        let mut behind = length;
        for packet in self.packets.range(..self.sent).rev() {
            let room = FIFO_BYTES.saturating_sub(packet.wire.len());
            if behind > room && packet.lag > self.wire_time(room) {
                return false;
            }
            behind += packet.wire.len();
        }
        self.sent == 0 || (behind <= self.max_bytes && self.sent < MAX_PACKETS)
    }

    /// The next packet, if it may go out now. It then counts as sent.
    pub fn next_to_send(&mut self, now: Duration) -> Option<&Packet> {
        let length = self.packets.get(self.sent)?.wire.len();
        if !self.has_room(length) {
            return None;
        }
        let earlier = self.packets.range(..self.sent);
        let backlog = earlier
            .clone()
            .next_back()
            .map(|packet| packet.lag)
            .unwrap_or_default();
        let backlog = backlog.min(earlier.map(|packet| packet.work).sum());
        let wire_time = self.wire_time(length);
        self.wire_free = self.wire_free.max(now) + wire_time;
        let packet = &mut self.packets[self.sent];
        packet.lag = backlog.saturating_sub(wire_time) + packet.work;
        packet.due = self.wire_free + packet.lag;
        self.sent += 1;
        Some(packet)
    }

    /// Takes the reply to packet `number`, where the board expects `next`. Says how many it ends.
    pub fn answer(&mut self, number: u8, next: u8) -> usize {
        let done = distance(self.first, next);
        if done > self.packets.len() {
            return 0;
        }
        if done > 0 {
            self.packets.drain(..done);
            (self.first, self.sent, self.refused) = (next, self.sent.saturating_sub(done), None);
        }
        // A packet ahead of its turn: one before it was lost. Those already on their way are
        // refused too, in rising order, so only a refusal that does not rise is a new loss.
        let ahead = distance(next, number);
        if ahead < self.packets.len() {
            if self
                .refused
                .is_none_or(|last| ahead <= distance(next, last))
            {
                self.sent = 0;
            }
            self.refused = Some(number);
        }
        done
    }

    /// Makes every packet go out again.
    pub fn step_back(&mut self) {
        (self.sent, self.refused) = (0, None);
    }
}
