//! Talks to the rust-hdl model in UART bits, and records every pin in every clock.

use std::collections::VecDeque;

use chainlight_sim::{
    engine::{EngineKind, Fpga, Inputs, Outputs},
    flash::Flash,
    pins::Pins,
};
use chainlight_spec::{
    layout::Layout,
    protocol::{BASE_BAUD, Reply, ReplyDecoder},
};
use fastrand::Rng;

use super::CORE_HZ;

/// The most clocks that anything is waited for.
const PATIENCE: usize = 20_000;

/// The inputs before each rising edge, and the pins until the next.
pub type Recording = Vec<(Inputs, Outputs)>;

pub struct PinRecorder {
    /// The rate of both directions.
    pub baud: u32,
    /// The PLL's lock.
    pub locked: bool,
    pub recording: Recording,
    pub flash: Flash,
    fpga: Fpga,
    /// Drives the SDO pins.
    noise: Rng,
    /// The clock at which the board began the byte that it is sending.
    start_bit: Option<usize>,
    decoder: ReplyDecoder,
    replies: VecDeque<Reply>,
}

impl PinRecorder {
    /// A board at power-on, whose PLL has not locked yet.
    pub fn new(layout: &Layout, noise: Rng) -> Self {
        Self {
            baud: BASE_BAUD,
            locked: false,
            recording: Vec::new(),
            flash: Flash::default(),
            fpga: Fpga::new(EngineKind::RustHdl, layout, CORE_HZ, &|| ()).unwrap(),
            noise,
            start_bit: None,
            decoder: ReplyDecoder::default(),
            replies: VecDeque::new(),
        }
    }

    /// How many clocks that many bits take.
    fn clocks(&self, bits: f64) -> usize {
        (bits * f64::from(CORE_HZ) / f64::from(self.baud)) as usize
    }

    fn tick(&mut self, uart_rx: bool) -> Pins {
        let now = self.recording.len();
        let time_ps = now as u64 * 1_000_000_000_000 / u64::from(CORE_HZ);
        let inputs = Inputs {
            uart_rx,
            sdo: self.noise.u16(..),
            flash_miso: self.flash.miso(time_ps),
            locked: self.locked,
        };
        let outputs = self.fpga.tick(inputs);
        self.flash.step(time_ps, outputs.flash());
        let pins = outputs.pins();
        self.recording.push((inputs, outputs));
        match self.start_bit {
            None if !pins.uart_tx => self.start_bit = Some(now),
            Some(start) if now == start + self.clocks(9.5) => {
                let middle = |bit: u8| start + self.clocks(f64::from(bit) + 1.5);
                let byte = (0..8)
                    .map(|bit| u8::from(self.recording[middle(bit)].1.uart_tx()) << bit)
                    .sum();
                self.replies.extend(self.decoder.push(byte));
                self.start_bit = None;
            }
            _ => {}
        }
        pins
    }

    pub fn idle(&mut self, clocks: usize) {
        for _ in 0..clocks {
            self.tick(true);
        }
    }

    /// Idles until the pins are as `wanted`.
    pub fn wait_for(&mut self, what: &str, wanted: impl Fn(Pins) -> bool) {
        let came = (0..PATIENCE).any(|_| wanted(self.tick(true)));
        assert!(came, "the model never gave {what}");
    }

    /// Sends bytes back to back.
    pub fn send(&mut self, bytes: &[u8]) {
        let start = self.recording.len();
        let frames = bytes.iter().map(|&byte| 1 << 9 | u16::from(byte) << 1);
        let levels = frames.flat_map(|frame| (0..10).map(move |bit| frame >> bit & 1 == 1));
        for (sent, level) in (1..).zip(levels) {
            while self.recording.len() < start + self.clocks(f64::from(sent)) {
                self.tick(level);
            }
        }
    }

    /// Idles until there is a reply with a good CRC.
    pub fn reply(&mut self) -> Reply {
        let reply = (0..PATIENCE).find_map(|_| {
            self.tick(true);
            self.replies.pop_front()
        });
        reply.expect("the model never replied")
    }
}
