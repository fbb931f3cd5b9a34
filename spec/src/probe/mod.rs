//! Scripts that work the LED pins by hand, for the chips' start-up words, their special mode
//! and reading SDO.
//!
//! The board pauses the display for a packet's `Probe` commands and resumes it when the packet
//! ends. So a script that fits one packet leaves nothing half done, whatever happens to the host.

mod startup;

pub use startup::Startup;

use crate::{
    display::Display,
    layout::Pinout,
    plan::Clocking,
    protocol::{
        COMMAND_TICKS, Command, HEADER_BYTES, Probe, Register, Table, WORD_TICKS, countdown,
        fields::probe_flags::EVEN_LANES,
    },
};

/// The board's time for each step besides its two halves.
const STEP_TICKS: u64 = 8;

/// The pseudo-random bits of [`Script::prbs`] for all data pins, first step first. The second chain
/// on a pin gets the complement.
pub fn prbs() -> impl Iterator<Item = u16> {
    let step = |state: &u16| Some((state << 1 | !(state >> 14 ^ state >> 13) & 1) & 0x7FFF);
    let lanes = |state| {
        if state & 1 == 1 {
            EVEN_LANES
        } else {
            !EVEN_LANES
        }
    };
    std::iter::successors(Some(0), step).map(lanes)
}

/// Commands, and what they cost. A word of SDI or SDO has lane 0 in bit 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Script {
    pub body: Vec<u8>,
    /// Words of SDO in the reply.
    pub captured: usize,
    /// The longest that the board takes, apart from sending the reply.
    pub ticks: u64,
    tick_ns: f64,
    positions: usize,
    /// The halves of the slow clock: never faster than the display's own.
    half: u32,
    bias: bool,
    /// The display is to go on where it paused.
    in_place: bool,
    pinout: Pinout,
    /// The levels for the second chains, once the board has been given any.
    second_word: Option<u16>,
}

impl Script {
    /// A script that begins with a dark pause, in which the last light dies away. With `in_place`, the
    /// display goes on afterwards where it paused.
    pub fn new(display: &Display, clocking: &Clocking, in_place: bool) -> Self {
        let mut script = Self {
            body: Vec::new(),
            captured: 0,
            ticks: 0,
            tick_ns: clocking.tick_ns,
            positions: clocking.positions as usize,
            half: clocking.probe_half,
            bias: false,
            in_place,
            pinout: display.board.layout.pinout,
            second_word: None,
        };
        script.set_clock(script.half, script.half);
        script.wait(0.0);
        script
    }

    fn write(&mut self, address: u16, words: &[u16]) {
        Command::Write { address, words }.encode(&mut self.body);
        self.ticks += COMMAND_TICKS + (WORD_TICKS * words.len() as u64).max(COMMAND_TICKS);
    }

    fn set_clock(&mut self, low: u32, high: u32) {
        self.write(
            Register::ProbeLow as u16,
            &[countdown(low), countdown(high)],
        );
    }

    /// The most bytes that it takes to shift one word.
    pub(crate) fn bytes_per_word(&self) -> usize {
        HEADER_BYTES + usize::from(self.pinout.is_shared()) * (HEADER_BYTES + 2)
    }

    /// Steps that shift a bit into each lane.
    fn clocks(&mut self, pins: Probe, lanes: u32, count: usize) {
        let [first, second] = self.pinout.pin_words(lanes);
        if self.pinout.is_shared() && self.second_word.replace(second) != Some(second) {
            self.write(Table::Pattern as u16 + 1, &[second]);
        }
        self.steps(pins, first, count);
    }

    fn steps(&mut self, pins: Probe, sdi: u16, mut count: usize) {
        let pins = Probe {
            bias: self.bias,
            in_place: self.in_place,
            ..pins
        };
        self.captured += if pins.capture { count } else { 0 };
        while count > 0 {
            let steps = u16::try_from(count).unwrap_or(u16::MAX);
            Command::Probe { pins, sdi, steps }.encode(&mut self.body);
            self.ticks +=
                COMMAND_TICKS + u64::from(steps) * (2 * u64::from(self.half) + STEP_TICKS);
            count -= usize::from(steps);
        }
    }

    fn hold(&mut self, pins: Probe, ns: f64) {
        let steps = (ns / self.tick_ns / f64::from(2 * self.half)).ceil() as usize;
        self.steps(pins, 0, steps.max(1));
    }

    /// Stays dark for `ns` or more.
    pub fn wait(&mut self, ns: f64) {
        self.hold(Probe::default(), ns);
    }

    /// Shifts the same word `count` times.
    pub fn shift(&mut self, sdi: u32, count: usize) {
        self.clocks(Probe::CLOCK, sdi, count);
    }

    pub(crate) fn shift_words(&mut self, pins: Probe, words: &[u32]) {
        for run in words.chunk_by(|a, b| a == b) {
            self.clocks(pins, run[0], run.len());
        }
    }

    /// As [`Script::shift`], and adds SDO to the reply as it is before each clock.
    pub fn capture(&mut self, sdi: u32, count: usize) {
        let pins = Probe {
            capture: true,
            ..Probe::CLOCK
        };
        self.clocks(pins, sdi, count);
    }

    /// Shifts the first `count` words of [`prbs`] without a break, at a clock of these ticks.
    pub fn prbs(&mut self, count: u32, low: u32, high: u32) {
        self.set_clock(low, high);
        self.burst(count, low + high);
    }

    /// `count` clocks of `period` ticks without a break, and then the slow clock again.
    fn burst(&mut self, count: u32, period: u32) {
        let pins = Probe {
            prbs: true,
            ..Probe::CLOCK
        };
        self.steps(pins, countdown(count), 1);
        self.ticks += u64::from(count) * u64::from(period);
        self.set_clock(self.half, self.half);
    }

    /// One pulse of LE, with no clock.
    pub fn latch(&mut self) {
        let le = Probe {
            le: true,
            ..Probe::default()
        };
        self.hold(le, 0.0);
        self.wait(0.0);
    }

    /// Fills every chip's register with the same bit for each lane, and latches it.
    pub fn fill(&mut self, sdi: u32) {
        self.shift(sdi, self.positions);
        self.latch();
    }

    /// The five clocks that take an MBI5169 or MBI5368 to its special mode, or back to normal.
    /// They shift `sdi`, and the second lights what is latched.
    pub fn switch_mode(&mut self, special: bool, sdi: [u32; 5]) {
        for (edge, sdi) in (1..).zip(sdi) {
            let pins = Probe {
                lit: edge == 2,
                le: edge == 4 && special,
                ..Probe::CLOCK
            };
            self.clocks(pins, sdi, 1);
        }
    }

    /// Brings such chips to the normal mode from any state, with nothing latched.
    ///
    /// An MBI5368 that was in its special mode loses its gain. The first switch may only end one
    /// that was cut short, so there are two.
    pub fn recover(&mut self) {
        self.fill(0);
        self.switch_mode(false, [0; 5]);
        self.switch_mode(false, [0; 5]);
    }

    /// Lights what is latched for `ns` or more, and then for three clocks. In the special mode an
    /// MBI5169's register then holds its error bits, and the first is already on SDO.
    pub fn sense(&mut self, ns: f64) {
        let lit = Probe {
            lit: true,
            ..Probe::default()
        };
        self.hold(lit, ns);
        self.clocks(Probe { clock: true, ..lit }, 0, 3);
        self.wait(0.0);
    }

    /// Sets the row pins, and stays dark for `ns` or more.
    pub fn row(&mut self, pins: u8, ns: f64) {
        self.write(Register::ProbeRow as u16, &[pins.into()]);
        self.wait(ns);
    }

    /// Sets `led_bias`, and stays dark for `ns` or more. The end of the packet releases it.
    pub fn bias(&mut self, on: bool, ns: f64) {
        self.bias = on;
        self.wait(ns);
    }
}
