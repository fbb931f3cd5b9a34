//! The preview: a virtual board that is fast enough for real time.
//!
//! It models the protocol and not the gateware. It takes the same bytes, keeps the settings, the tables
//! and the bit planes, and sums each LED's light from the slot table once a frame. It has no pins, so it
//! checks no timing. All times in this module are in cycles of the core clock.

mod controller;
mod executor;
mod inputs;
mod light;
mod memory;
mod planes;
mod player;
mod prober;
mod receiver;
mod scanner;
mod uart;

use crate::{
    board::{Exposure, Line, VirtualBoard},
    panel::Panel,
};
use chainlight_spec::display::Display;
use executor::Executor;
use receiver::Receiver;
use std::time::Duration;
use uart::Uart;

const NANOS: u128 = 1_000_000_000;

/// Converts between the core clock and time.
#[derive(Clone, Copy)]
struct CoreClock {
    hz: u32,
}

impl CoreClock {
    /// The first tick at or after `time`.
    fn ticks(self, time: Duration) -> u64 {
        let ticks = (time.as_nanos() * u128::from(self.hz)).div_ceil(NANOS);
        u64::try_from(ticks).unwrap_or(u64::MAX)
    }

    fn time(self, ticks: u64) -> Duration {
        Duration::from_secs(ticks) / self.hz
    }

    fn picoseconds(self, ticks: u64) -> u64 {
        (u128::from(ticks) * NANOS * 1000 / u128::from(self.hz)) as u64
    }
}

/// A board with the current gateware's protocol, and the panel of a display.
pub struct Preview {
    clock: CoreClock,
    now: u64,
    uart: Uart,
    receiver: Receiver,
    executor: Executor,
}

impl Preview {
    /// A board just out of reset.
    pub fn new(display: &Display) -> Self {
        let clock = CoreClock {
            hz: display.board.core_hz,
        };
        Self {
            clock,
            now: 0,
            uart: Uart::new(clock.hz),
            receiver: Receiver::default(),
            executor: Executor::new(display, clock),
        }
    }

    /// Gives `observer` the commands of each sequenced packet that runs from now on.
    pub fn on_packet(&mut self, observer: impl FnMut(&[u8]) + Send + 'static) {
        self.executor.on_packet = Box::new(observer);
    }

    /// Lets time pass until `until`. With `stops_at_input`, only until bytes reach the host.
    fn run_until(&mut self, until: u64, stops_at_input: bool) {
        loop {
            let input = self.uart.next_input().filter(|_| stops_at_input);
            let end = input.map_or(until, |due| due.min(until)).max(self.now);
            let step = self.executor.next_step().filter(|&at| at <= end);
            if self.receive_packet(step.unwrap_or(end)) {
                continue;
            }
            if step.is_none() {
                self.now = end;
                return self.executor.controller.run_until(end);
            }
            self.executor.step(&mut self.uart);
        }
    }

    /// Takes the bytes that arrive by `until`. It stops early, and says so, at the end of a packet.
    fn receive_packet(&mut self, until: u64) -> bool {
        let room = self.executor.fifo_room();
        while let Some((at, byte)) = self.uart.next_byte(until) {
            if let Some(packet) = self.receiver.push(byte, room) {
                self.executor.accept(at, packet);
                return true;
            }
        }
        false
    }
}

impl VirtualBoard for Preview {
    fn now(&self) -> Duration {
        self.clock.time(self.now)
    }

    fn run(&mut self, time: Duration) {
        self.run_until(self.now.saturating_add(self.clock.ticks(time)), false);
    }

    fn set_baud(&mut self, baud: u32) {
        self.uart.set_host_baud(baud);
    }

    fn set_latency(&mut self, latency: Duration) {
        self.uart.latency = self.clock.ticks(latency);
    }

    fn line(&mut self) -> &mut Line {
        &mut self.uart.faults
    }

    fn write(&mut self, bytes: &[u8]) -> usize {
        self.uart.send(self.now, bytes)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> usize {
        self.run_until(self.clock.ticks(until), true);
        self.uart.receive(self.now, buffer)
    }

    fn panel(&mut self) -> &mut Panel {
        &mut self.executor.controller.inputs.panel
    }

    fn program_flash(&mut self, image: &[u8]) {
        self.executor.player.program(image);
    }

    fn on_exposure(&mut self, take: Box<dyn FnMut(Exposure) + Send>) {
        self.executor.controller.on_exposure = Some(take);
    }

    fn finish_exposure(&mut self) {
        if let Some(end) = self.executor.controller.exposure_end() {
            self.run_until(end, false);
        }
    }

    /// Gives one period of the light that there is now, and lets no time pass.
    fn expose(&mut self, _: Duration) -> Exposure {
        self.executor.controller.expose(self.now)
    }
}
