//! The FTDI's side of the UART: bytes to bits and back, with its buffers and its latency.

use super::Line;
use std::collections::VecDeque;

/// The FT2232H's buffer, each way.
pub const BUFFER_BYTES: usize = 4096;

/// Times are in ps of board time.
#[derive(Default)]
pub struct Bridge {
    pub faults: Line,
    /// When their noise ends.
    pub noise_ends_at: u64,
    baud: u32,
    bit: f64,
    /// How long a byte from the board takes to reach the host.
    pub latency: u64,
    outgoing: VecDeque<u8>,
    /// The bits of this byte that have not begun, under a one that marks their end.
    sending: u16,
    level: bool,
    next_edge: u64,
    bit_start: f64,
    incoming: VecDeque<(u64, u8)>,
    /// The bits sampled so far, under a one that walks down; 0 between bytes.
    receiving: u16,
    next_sample: f64,
    was_high: bool,
}

impl Bridge {
    pub fn new(baud: u32) -> Self {
        Self {
            noise_ends_at: u64::MAX,
            baud,
            bit: 1e12 / f64::from(baud),
            sending: 1,
            level: true,
            ..Self::default()
        }
    }

    pub fn set_baud(&mut self, baud: u32) {
        self.baud = baud;
        self.bit = 1e12 / f64::from(baud);
    }

    fn carry(&mut self, now: u64, byte: u8) -> impl Iterator<Item = u8> + use<> {
        if now >= self.noise_ends_at {
            self.faults.noise = 0.0;
            self.noise_ends_at = u64::MAX;
        }
        self.faults.carry(byte, self.baud)
    }

    /// Loses what the buffers hold.
    pub fn clear(&mut self) {
        self.outgoing.clear();
        self.incoming.clear();
    }

    /// Queues as many of `bytes` as fit, and says how many.
    pub fn send(&mut self, now: u64, bytes: &[u8]) -> usize {
        let count = bytes
            .len()
            .min(BUFFER_BYTES.saturating_sub(self.outgoing.len()));
        if self.next_edge == u64::MAX {
            self.next_edge = now;
            self.bit_start = now as f64;
        }
        for &byte in &bytes[..count] {
            let bytes = self.carry(now, byte);
            self.outgoing.extend(bytes);
        }
        count
    }

    /// Whether all that was queued has left.
    pub fn drained(&self) -> bool {
        self.next_edge == u64::MAX
    }

    /// The line to the FPGA. `now` must not go back.
    #[inline]
    pub fn line(&mut self, now: u64) -> bool {
        while now >= self.next_edge {
            self.begin_bit();
        }
        self.level
    }

    fn begin_bit(&mut self) {
        if self.sending == 1 {
            let Some(byte) = self.outgoing.pop_front() else {
                self.next_edge = u64::MAX;
                return;
            };
            self.sending = 0b11 << 9 | u16::from(byte) << 1;
        }
        self.level = self.sending & 1 == 1;
        self.sending >>= 1;
        self.bit_start += self.bit;
        self.next_edge = self.bit_start as u64;
    }

    /// Watches the line from the FPGA, which has had `level` for the clock that ends at `now`.
    #[inline]
    pub fn listen(&mut self, now: u64, level: bool, tick: u64) {
        if self.receiving == 0 {
            if self.was_high && !level {
                self.receiving = 1 << 10;
                self.next_sample = (now - tick) as f64 + self.bit / 2.0;
            }
            self.was_high = level;
        } else if now as f64 > self.next_sample {
            self.sample(now, level);
        }
    }

    fn sample(&mut self, now: u64, level: bool) {
        self.receiving = self.receiving >> 1 | u16::from(level) << 10;
        self.next_sample += self.bit;
        if self.receiving & 1 == 1 {
            // Like the chip, this passes on a byte with a bad stop bit, and loses one that does not fit.
            if self.incoming.len() < BUFFER_BYTES {
                let bytes = self.carry(now, (self.receiving >> 2) as u8);
                self.incoming
                    .extend(bytes.map(|byte| (now + self.latency, byte)));
            }
            self.receiving = 0;
            self.was_high = level;
        }
    }

    #[inline]
    pub fn has_input(&self, now: u64) -> bool {
        self.incoming.front().is_some_and(|&(due, _)| due <= now)
    }

    /// Takes the bytes that have reached the host, and says how many.
    pub fn receive(&mut self, now: u64, buffer: &mut [u8]) -> usize {
        take_due(&mut self.incoming, now, buffer)
    }
}

/// Moves the bytes that are due by `now` to `buffer`, and says how many.
pub fn take_due(bytes: &mut VecDeque<(u64, u8)>, now: u64, buffer: &mut [u8]) -> usize {
    let fitting = bytes.iter().take(buffer.len());
    let due = fitting.take_while(|&&(due, _)| due <= now).count();
    for (place, (_, byte)) in buffer.iter_mut().zip(bytes.drain(..due)) {
        *place = byte;
    }
    due
}
