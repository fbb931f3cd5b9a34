//! Both ends of the UART, a byte at a time: the bridge's buffer, the time on the wire, and the two rates.

use crate::board::{BUFFER_BYTES, Line};
use chainlight_spec::protocol::{BASE_BAUD, rate_step};
use std::collections::VecDeque;

/// The start bit, eight data bits and the stop bit.
const FRAME_BITS: f64 = 10.0;

/// A line that is low for this long returns the board to the base rate.
const BREAK_TICKS: f64 = 256.0;

/// How far the two rates may differ, as a share.
const RATE_MARGIN: f64 = 0.03;

/// What stands for a byte that was read at the wrong rate.
const GARBLED: u8 = 0xFF;

#[derive(Default)]
pub(super) struct Uart {
    pub faults: Line,
    /// How long a byte from the board takes to reach the host.
    pub latency: u64,
    core_hz: u32,
    host_baud: u32,
    /// The ticks of one bit at each end.
    host_bit: f64,
    board_bit: f64,
    /// When the board takes another rate, and that rate's bit.
    next_rate: Option<(u64, f64)>,
    outgoing: VecDeque<u8>,
    /// When the first of `outgoing` begins.
    host_start: f64,
    /// The board's bytes, each with the time at which the host has it.
    incoming: VecDeque<(u64, u8)>,
    /// When the board's last byte ends.
    board_end: f64,
}

fn bit_ticks(step: u16) -> f64 {
    65536.0 / f64::from(step.max(1))
}

/// The most bits on end that are low in a byte's frame.
fn longest_low(byte: u8) -> u32 {
    let frame = 1 << 9 | u16::from(byte) << 1;
    let runs = (0..9).map(|first| (frame >> first).trailing_zeros());
    runs.fold(0, u32::max)
}

impl Uart {
    pub fn new(core_hz: u32) -> Self {
        Self {
            core_hz,
            host_baud: BASE_BAUD,
            host_bit: f64::from(core_hz) / f64::from(BASE_BAUD),
            board_bit: bit_ticks(rate_step(BASE_BAUD, core_hz)),
            ..Self::default()
        }
    }

    pub fn set_host_baud(&mut self, baud: u32) {
        self.host_baud = baud;
        self.host_bit = f64::from(self.core_hz) / f64::from(baud);
    }

    /// The board takes the phase increment `step` once its last byte has left.
    pub fn change_rate(&mut self, step: u16) {
        self.next_rate = Some((self.board_end as u64, bit_ticks(step)));
    }

    /// Whether the two ends understand each other at `now`.
    fn agree_at(&mut self, now: u64) -> bool {
        if let Some((_, bit)) = self.next_rate.take_if(|(at, _)| *at <= now) {
            self.board_bit = bit;
        }
        (self.board_bit - self.host_bit).abs() < RATE_MARGIN * self.host_bit
    }

    /// Queues as many of the host's `bytes` as fit, and says how many.
    pub fn send(&mut self, now: u64, bytes: &[u8]) -> usize {
        let room = BUFFER_BYTES.saturating_sub(self.outgoing.len());
        let bytes = &bytes[..bytes.len().min(room)];
        if self.outgoing.is_empty() {
            self.host_start = self.host_start.max(now as f64);
        }
        for &byte in bytes {
            self.outgoing
                .extend(self.faults.carry(byte, self.host_baud));
        }
        bytes.len()
    }

    /// The next byte that the board has received by `until`, and when it did.
    pub fn next_byte(&mut self, until: u64) -> Option<(u64, u8)> {
        loop {
            let at = (self.host_start + (FRAME_BITS - 0.5) * self.host_bit) as u64;
            if at > until {
                return None;
            }
            let byte = self.outgoing.pop_front()?;
            self.host_start += FRAME_BITS * self.host_bit;
            if self.agree_at(at) {
                return Some((at, byte));
            }
            if f64::from(longest_low(byte)) * self.host_bit < BREAK_TICKS {
                return Some((at, GARBLED));
            }
            self.board_bit = bit_ticks(rate_step(BASE_BAUD, self.core_hz));
            self.next_rate = None;
        }
    }

    /// Sends a reply that the board began at `start` and finished at `now`. Gives the time at which its
    /// last byte begins to leave.
    pub fn reply(&mut self, start: u64, now: u64, bytes: &[u8]) -> u64 {
        self.board_end = self.board_end.max(start as f64);
        let agree = self.agree_at(self.board_end as u64);
        for &byte in bytes {
            self.board_end += FRAME_BITS * self.board_bit;
            let due = (self.board_end as u64).max(now) + self.latency;
            let byte = if agree { byte } else { GARBLED };
            let bytes = self.faults.carry(byte, self.host_baud);
            self.incoming.extend(bytes.map(|byte| (due, byte)));
        }
        now.max((self.board_end - FRAME_BITS * self.board_bit) as u64)
    }

    /// When the host has its next byte.
    pub fn next_input(&self) -> Option<u64> {
        self.incoming.front().map(|&(due, _)| due)
    }

    /// Takes the bytes that have reached the host, and says how many.
    pub fn receive(&mut self, now: u64, buffer: &mut [u8]) -> usize {
        crate::board::take_due(&mut self.incoming, now, buffer)
    }
}
