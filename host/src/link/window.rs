//! The go-back-N send window: the unacknowledged packets, and whether another may follow. No I/O.
//!
//! The board has no flow control, and its FIFO is far smaller than a window that covers the reply
//! latency. It normally empties the FIFO faster than the wire fills it, so the window tracks how
//! far it can lag: only slow work, such as a fill or the wait for a scan to end, holds the host up.

use chainlight_spec::protocol::{FIFO_BYTES, Header, SEQUENCE_MODULUS, encode_packet};
use std::{collections::VecDeque, time::Duration};

/// Under half of the sequence numbers, so that an old reply is never taken for a new one.
const MAX_PACKETS: usize = SEQUENCE_MODULUS as usize / 2 - 1;

/// One sequenced packet.
pub struct QueuedPacket {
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
    packets: VecDeque<QueuedPacket>,
    /// The number of the oldest.
    first: u8,
    /// How many have gone out since retransmission last started.
    sent: usize,
    /// The last packet that the board refused as out of order, since retransmission last started.
    refused: Option<u8>,
    byte_time: Duration,
    max_bytes: usize,
    /// When the wire will have carried all that was sent.
    pub wire_free: Duration,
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

    pub fn oldest(&self) -> Option<&QueuedPacket> {
        self.packets.front()
    }

    /// When the oldest packet should be answered, once it has gone out.
    pub fn due(&self) -> Option<Duration> {
        self.oldest()
            .filter(|_| self.sent > 0)
            .map(|packet| packet.due)
    }

    /// Gives the header that the packet gets.
    pub fn push(&mut self, body: &[u8], work: Duration, label: &'static str) -> Header {
        let number = self.first.wrapping_add(self.packets.len() as u8);
        let header = Header::Sequenced(number % SEQUENCE_MODULUS);
        let wire = encode_packet(header, body);
        // A reply is eight bytes, and the board waits for it to go out.
        let work = work + self.byte_time * 10;
        self.packets.push_back(QueuedPacket {
            wire,
            label,
            work,
            lag: work,
            due: Duration::ZERO,
        });
        header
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
    pub fn next_to_send(&mut self, now: Duration) -> Option<&QueuedPacket> {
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

    /// Takes the reply to packet `number`, where the board expects `next`. Returns how many it acknowledges.
    pub fn answer(&mut self, number: u8, next: u8) -> usize {
        let done = distance(self.first, next);
        if done > self.packets.len() {
            return 0;
        }
        if done > 0 {
            self.packets.drain(..done);
            self.first = next;
            self.sent = self.sent.saturating_sub(done);
            self.refused = None;
        }
        // The packet arrived out of order, so an earlier one was lost. Those already in flight are refused
        // too, in rising order, so only a refusal whose number does not rise is a new loss.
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

    /// How many packets are on their way.
    pub fn in_flight(&self) -> usize {
        self.sent
    }

    /// Keeps the packets for a new baud rate. All are retransmitted.
    pub fn retime(&mut self, baud: u32, latency: Duration) {
        let packets = std::mem::take(&mut self.packets);
        *self = Self {
            packets,
            ..Self::new(self.first, baud, latency)
        };
    }

    /// Marks every packet for retransmission.
    pub fn step_back(&mut self) {
        self.sent = 0;
        self.refused = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: Duration = Duration::from_millis(1);

    /// A window at 12 Mbaud, with `count` packets that wait to go out.
    fn filled(first: u8, count: usize, bytes: usize, work: Duration) -> Window {
        let mut window = Window::new(first, 12_000_000, 16 * MS);
        for _ in 0..count {
            window.push(&vec![1; bytes], work, "a test");
        }
        window
    }

    /// Sends all that may go, and gives the packets' numbers.
    fn send(window: &mut Window) -> Vec<u8> {
        let number = |packet: &QueuedPacket| {
            if packet.wire[0] == 1 {
                0
            } else {
                packet.wire[1]
            }
        };
        std::iter::from_fn(|| window.next_to_send(Duration::ZERO).map(number)).collect()
    }

    #[test]
    fn quick_packets_cover_the_reply_latency_and_little_more() {
        let mut window = filled(0, 60, 500, Duration::ZERO);
        let on_the_wire = window.wire_time(508) * send(&mut window).len() as u32;
        assert!((16 * MS..24 * MS).contains(&on_the_wire), "{on_the_wire:?}");
        assert!(window.has_unsent());
    }

    #[test]
    fn behind_slow_work_only_what_fits_the_fifo_goes_out() {
        let mut window = filled(0, 20, 500, 10 * MS);
        assert_eq!(send(&mut window).len(), FIFO_BYTES / 508);
        assert!(window.due().unwrap() > 10 * MS);
        assert_eq!(window.answer(0, 1), 1);
        assert_eq!(send(&mut window).len(), 1);
    }

    #[test]
    fn fewer_than_half_of_the_numbers_are_in_flight() {
        assert_eq!(send(&mut filled(0, 100, 6, Duration::ZERO)).len(), 63);
    }

    #[test]
    fn numbers_wrap_and_a_later_reply_stands_for_lost_ones() {
        let mut window = filled(126, 4, 6, MS);
        assert_eq!(send(&mut window), [126, 127, 0, 1]);
        assert_eq!(window.answer(0, 1), 3);
        assert_eq!(window.answer(126, 127), 0, "a stale reply");
        assert_eq!((window.len(), window.has_unsent()), (1, false));
    }

    #[test]
    fn one_loss_causes_one_repeat_however_many_packets_are_refused() {
        let mut window = filled(10, 4, 6, MS);
        send(&mut window);
        assert_eq!(window.answer(11, 10), 0);
        assert_eq!(send(&mut window), [10, 11, 12, 13]);
        for refused in [12, 13] {
            window.answer(refused, 10);
            assert!(!window.has_unsent());
        }
        window.answer(11, 10);
        assert_eq!(send(&mut window), [10, 11, 12, 13], "lost a second time");
    }

    #[test]
    fn a_step_back_repeats_only_what_is_unanswered() {
        let mut window = filled(5, 3, 6, MS);
        send(&mut window);
        window.answer(5, 6);
        window.step_back();
        assert_eq!(window.due(), None);
        assert_eq!(send(&mut window), [6, 7]);
    }
}
