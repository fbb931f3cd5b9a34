//! The state of the display, and what each command does to it.

use super::{
    CoreClock, inputs::Inputs, light::Period, memory::Memory, planes::Planes, prober,
    scanner::Scanner,
};
use crate::board::Exposure;
use chainlight_spec::{
    display::Display,
    protocol::{Probe, Register, Show, TIMEOUT_UNIT_BITS},
};

/// How a packet's probes have taken the pins.
#[derive(Clone, Copy, PartialEq)]
enum Probing {
    Stopped,
    Paused,
}

pub(super) struct Controller {
    pub memory: Memory,
    pub planes: Planes,
    pub inputs: Inputs,
    scanner: Scanner,
    pub is_configured: bool,
    pub is_running: bool,
    has_frame: bool,
    pub frames: u32,
    /// The buffer that is on display.
    pub front: bool,
    probing: Option<Probing>,
    /// When the last good packet came.
    last_packet: u64,
    /// A stored show has the display.
    pub ignores_timeout: bool,
    /// It is kept until the next write.
    period: Option<Period>,
    /// The panel's rows and outputs.
    rows: usize,
    outputs: usize,
    /// No light is summed while this is `None`.
    pub on_exposure: Option<Box<dyn FnMut(Exposure) + Send>>,
    /// The latest frame's exposure, which is handed over when its period ends.
    exposure: Option<(u64, Exposure)>,
}

impl Controller {
    pub fn new(display: &Display, clock: CoreClock) -> Self {
        Self {
            memory: Memory::new(),
            planes: Planes::new(&display.board.layout.pinout),
            inputs: Inputs::new(display, clock),
            scanner: Scanner::default(),
            is_configured: false,
            is_running: false,
            has_frame: false,
            frames: 0,
            front: false,
            probing: None,
            last_packet: 0,
            ignores_timeout: false,
            period: None,
            rows: display.map.rows,
            outputs: display.map.leds.len(),
            on_exposure: None,
            exposure: None,
        }
    }

    pub fn bank(&self) -> bool {
        self.scanner.bank()
    }

    /// When the link times out, unless a packet comes.
    pub fn expiry(&self) -> Option<u64> {
        let timeout = u64::from(self.memory.setting(Register::Timeout, 16));
        let units = (self.last_packet >> TIMEOUT_UNIT_BITS) + timeout + 1;
        (timeout > 0).then_some(units << TIMEOUT_UNIT_BITS)
    }

    /// Brings the display up to `now`. It may be further on already, while a command waits for it.
    pub fn run_until(&mut self, now: u64) {
        let expiry = self.expiry().filter(|_| !self.ignores_timeout);
        if let Some(expiry) = expiry.filter(|&at| at <= now && self.is_running) {
            self.scanner.run_until(&self.memory, expiry);
            self.stop(expiry);
        }
        self.scanner.run_until(&self.memory, now);
        if self.exposure_end().is_some_and(|end| end <= now) {
            self.close_exposure();
        }
    }

    /// A good packet has come, which restarts the timeout.
    pub fn heard(&mut self, now: u64) {
        self.run_until(now);
        self.last_packet = now;
    }

    pub fn write(&mut self, address: u16, word: u16, now: u64) {
        self.period = None;
        if self.memory.write(address, word) == Register::Configured as u16 {
            self.is_configured = word & 1 == 1;
            self.has_frame = false;
            self.stop(now);
        }
    }

    /// `Stop`. Gives the time at which it is done, as do `show` and `probe`.
    pub fn stop(&mut self, now: u64) -> u64 {
        self.is_running = false;
        self.scanner.stop(now)
    }

    pub fn show(&mut self, show: Show, now: u64) -> u64 {
        self.release(now);
        if !self.is_configured || !(show.flip || self.has_frame) {
            return now;
        }
        self.has_frame = true;
        self.is_running = true;
        self.front ^= show.flip;
        self.frames = self.frames.wrapping_add(1);
        let swapped = self.scanner.show(&self.memory, show, now);
        self.close_exposure();
        if self.on_exposure.is_some() {
            let start = self.scanner.slot_end().unwrap_or(swapped);
            let exposure = self.expose(start);
            self.exposure = Some((start + self.inputs.clock.ticks(exposure.length), exposure));
        }
        swapped
    }

    pub fn probe(&mut self, mut pins: Probe, word: u16, mut now: u64) -> u64 {
        if self.probing.is_none() {
            let pauses = self.is_running && pins.in_place;
            self.probing = Some(if pauses {
                Probing::Paused
            } else {
                Probing::Stopped
            });
            now = self.scanner.stop(now);
        }
        if self.probing == Some(Probing::Stopped) {
            let pins = self.memory.setting(Register::ProbeRow, 8);
            self.inputs.set_row_pins(pins as u8);
        }
        pins.lit &= self.is_configured;
        pins.bias &= self.is_configured;
        now + prober::probe(&mut self.inputs, &self.memory, pins, word)
    }

    /// Lets the chips see `ticks` pass between two commands, if a probe has the pins.
    pub fn hold_probe(&mut self, ticks: u64) {
        if self.probing.is_some() {
            self.inputs.hold(ticks);
        }
    }

    /// Gives the pins back to the display, if a probe has them.
    pub fn release(&mut self, now: u64) {
        let Some(probing) = self.probing.take() else {
            return;
        };
        prober::release(&mut self.inputs);
        match probing {
            _ if !self.is_running => {}
            Probing::Paused => self.scanner.resume(now),
            Probing::Stopped => self.scanner.start(&self.memory, self.bank(), now),
        }
    }

    /// One period of the light that the display gives at `now`.
    pub fn expose(&mut self, now: u64) -> Exposure {
        let (bank, clock) = (self.bank(), self.inputs.clock);
        let known = self.period.take().filter(|period| period.bank == bank);
        let period = known.unwrap_or_else(|| Period::new(&self.memory, &self.inputs, bank));
        let mut light = match self.scanner.slot_end() {
            Some(_) => period.light(&self.memory, &self.planes, self.front, &mut self.inputs),
            None => vec![0.0; self.outputs],
        };
        let row_ns = clock.picoseconds(period.ticks) as f64 / 1e3 / self.rows as f64;
        light.iter_mut().for_each(|ns| *ns /= row_ns);
        Exposure {
            at: clock.time(now),
            length: clock.time(self.period.insert(period).ticks),
            whole: true,
            light,
        }
    }

    /// When the exposure that is running ends.
    pub fn exposure_end(&self) -> Option<u64> {
        self.exposure.as_ref().map(|&(end, _)| end)
    }

    fn close_exposure(&mut self) {
        if let (Some((_, exposure)), Some(take)) = (self.exposure.take(), &mut self.on_exposure) {
            take(exposure);
        }
    }
}
