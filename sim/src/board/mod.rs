//! The virtual board: a UART bridge, the FPGA, its flash and a panel, on one clock.

mod bridge;
mod camera;
mod interface;
mod line;
mod rolling_shutter;
mod srgb;

pub(crate) use bridge::{BUFFER_BYTES, take_due};
pub use camera::Exposure;
pub use interface::VirtualBoard;
pub use line::Line;

use crate::{
    engine::{EngineError, EngineKind, Fpga, Inputs, Outputs},
    flash::{Flash, FlashViolation},
    panel::{Panel, Violation},
    pins::Pins,
    trace::Trace,
};
use bridge::Bridge;
use camera::Camera;
use chainlight_spec::{display::Display, layout::Pinout, map::Map, protocol::BASE_BAUD};
use rolling_shutter::RollingShutter;
use std::{
    io::{self, Write},
    sync::Arc,
    time::Duration,
};

/// Ticks from power-on until the gateware has left reset.
const START_TICKS: usize = 1100;

/// The longest period of the pins that [`VirtualBoard::finish_exposure`] waits for.
const MAX_EXPOSURE: Duration = Duration::from_secs(5);

/// Longer than any OE pulse.
const MAX_PULSE: Duration = Duration::from_millis(1);

fn picoseconds(time: Duration) -> u64 {
    u64::try_from(time.as_nanos() * 1000).unwrap_or(u64::MAX)
}

fn record(
    trace: &mut Trace<impl Write>,
    time_ps: u64,
    outputs: Outputs,
    inputs: Inputs,
    flash: &Flash,
) -> io::Result<()> {
    trace.set_flash(outputs.flash(), flash.miso(time_ps));
    trace.record(time_ps, &outputs.pins(), inputs.uart_rx, inputs.sdo)
}

/// Time passes only inside the methods that say so.
pub struct Board {
    fpga: Fpga,
    pub panel: Panel,
    /// The gateware first reads it some 0.1 ms after it has started, so a new board's can be programmed.
    pub flash: Flash,
    bridge: Bridge,
    camera: Camera,
    pinout: Pinout,
    trace: Option<Trace<Box<dyn Write + Send>>>,
    trace_error: Option<io::Error>,
    inputs: Inputs,
    outputs: Outputs,
    ticks: u64,
    /// One tick in ps, with 32 bits after the point.
    tick_length: u128,
    now: u64,
    /// When the cable is back, while the host's port is dead.
    unplugged_until: Option<Duration>,
}

impl Board {
    /// A board with the display's layout flashed and its panel attached, just out of reset.
    /// It calls `on_compile` before Verilator compiles a layout, which takes long.
    pub fn new(
        kind: EngineKind,
        display: &Display,
        on_compile: &dyn Fn(),
    ) -> Result<Self, EngineError> {
        let mut board = Self {
            fpga: Fpga::new(
                kind,
                &display.board.layout,
                display.board.core_hz,
                on_compile,
            )?,
            panel: Panel::new(display),
            flash: Flash::default(),
            bridge: Bridge::new(BASE_BAUD),
            camera: Camera::new(display.map.rows),
            pinout: display.board.layout.pinout,
            trace: None,
            trace_error: None,
            inputs: Inputs {
                uart_rx: true,
                sdo: 0,
                flash_miso: true,
                locked: true,
            },
            outputs: Outputs::default(),
            ticks: 0,
            tick_length: (1_000_000_000_000 << 32) / u128::from(display.board.core_hz),
            now: 0,
            unplugged_until: None,
        };
        (0..START_TICKS).for_each(|_| board.tick());
        Ok(board)
    }

    pub fn now_ps(&self) -> u64 {
        self.now
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    pub fn pins(&self) -> Pins {
        self.outputs.pins()
    }

    /// The pins in both halves of the tick that has just begun.
    pub fn outputs(&self) -> Outputs {
        self.outputs
    }

    #[inline]
    fn tick(&mut self) {
        self.ticks += 1;
        let before = std::mem::replace(
            &mut self.now,
            ((u128::from(self.ticks) * self.tick_length) >> 32) as u64,
        );
        let now = self.now;
        let mut last_edge = before;
        if self.outputs.changes_half_way() {
            last_edge = before.midpoint(now);
            self.second_half(before, last_edge);
        }
        if self.pinout.sdo_lanes > 0 {
            self.follow_sdo(last_edge, now);
        }
        self.bridge
            .listen(now, self.outputs.uart_tx(), now - before);
        self.inputs.uart_rx = self.bridge.line(now);
        self.inputs.flash_miso = self.flash.miso(now);
        let outputs = self.fpga.tick(self.inputs);
        if outputs.moved_flash_pins(self.outputs) {
            self.flash.step(now, outputs.flash());
        }
        self.drive(now, outputs);
    }

    /// Moves the shift clocks at the `middle` of the tick that began at `start`.
    #[inline(never)]
    fn second_half(&mut self, start: u64, middle: u64) {
        if self.pinout.sdo_lanes > 0 {
            self.follow_sdo(start, middle);
        }
        self.drive(middle, self.outputs.second_half());
    }

    /// The pins have these levels from `time_ps` on.
    #[inline(always)]
    fn drive(&mut self, time_ps: u64, outputs: Outputs) {
        if outputs.moved_led_pins(self.outputs) {
            let pins = outputs.pins();
            self.panel.step(time_ps, &pins);
            if pins.le {
                self.camera
                    .latching(time_ps, outputs.sync(), &mut self.panel);
            }
        }
        self.outputs = outputs;
        if let Some(trace) = &mut self.trace
            && let Err(error) = record(trace, time_ps, outputs, self.inputs, &self.flash)
        {
            self.trace = None;
            self.trace_error = Some(error);
        }
    }

    /// Brings the SDO pins from `before` up to `until`. They move between ticks, as the trace shows.
    fn follow_sdo(&mut self, before: u64, until: u64) {
        self.inputs.sdo = self.panel.sdo(until);
        if let Some(trace) = &mut self.trace {
            let (pins, uart_rx) = (self.outputs.pins(), self.inputs.uart_rx);
            let traced = (self.panel.sdo_arrivals())
                .filter(|&at| before < at && at < until)
                .try_for_each(|at| trace.record(at, &pins, uart_rx, self.panel.sdo(at)));
            if let Err(error) = traced {
                self.trace = None;
                self.trace_error = Some(error);
            }
        }
    }

    /// Lets time pass until `until`, or until `condition` is false.
    fn run_while(&mut self, until: Duration, mut condition: impl FnMut(&Self) -> bool) {
        let until = picoseconds(until);
        while self.now < until && condition(self) {
            self.tick();
        }
    }

    /// Whether all that the host wrote has crossed the wire.
    pub fn drained(&self) -> bool {
        self.bridge.drained()
    }

    /// Whether the PLL is in lock. Losing it resets the gateware.
    pub fn set_locked(&mut self, locked: bool) {
        if !locked {
            // The trigger starts again from zero, so no later latch belongs to this exposure.
            self.close_exposure();
        }
        self.inputs.locked = locked;
    }

    /// Ends the line's noise at `time`, whatever the host is doing then.
    pub fn mend_line_at(&mut self, time: Duration) {
        self.bridge.noise_ends_at = picoseconds(time);
    }

    /// Resets the gateware, as a dip in the supply does, and lets time pass until it has started.
    pub fn reset(&mut self) {
        for (locked, ticks) in [(false, 8), (true, START_TICKS)] {
            self.set_locked(locked);
            (0..ticks).for_each(|_| self.tick());
        }
    }

    /// Pulls the cable, which also powers the FPGA, for at least `time`.
    pub fn unplug(&mut self, time: Duration) {
        self.unplugged_until = Some(self.now().saturating_add(time));
        self.set_locked(false);
        self.bridge.clear();
    }

    /// Gives `take` a rolling-shutter photograph of each frame that is shown from now on. The sensor has
    /// `lines` for each line of `map`'s canvas, and a photograph has an exposure for each of those.
    ///
    /// This uses the panel's recording.
    pub fn on_photograph(
        &mut self,
        map: Arc<Map>,
        exposure: Duration,
        lines: usize,
        take: impl FnMut(Vec<Exposure>) + Send + 'static,
    ) {
        self.camera.rolling_shutter =
            Some(RollingShutter::new(map, exposure, lines, Box::new(take)));
    }

    fn finish_photographs(&mut self) {
        let last_end = |board: &Self| board.camera.rolling_shutter.as_ref()?.last_end();
        if let Some(end) = last_end(self) {
            // A display that has stopped has no latch to finish them at.
            let until = Duration::from_nanos(end / 1000) + MAX_PULSE;
            self.run_while(until, |board| last_end(board).is_some());
            if let Some(shutter) = &mut self.camera.rolling_shutter {
                shutter.finish(end, &mut self.panel);
            }
        }
    }

    /// Ends the exposure that is running, short as it may be.
    fn close_exposure(&mut self) {
        self.camera.close(self.now, false, &mut self.panel);
    }

    /// Writes every pin to `writer` as a VCD, until [`VirtualBoard::finish_trace`].
    pub fn trace(&mut self, writer: Box<dyn Write + Send>) -> io::Result<()> {
        let mut trace = Trace::new(writer, &self.pinout)?;
        record(&mut trace, self.now, self.outputs, self.inputs, &self.flash)?;
        self.trace = Some(trace);
        Ok(())
    }
}

impl VirtualBoard for Board {
    fn now(&self) -> Duration {
        Duration::from_nanos(self.now / 1000)
    }

    fn run(&mut self, time: Duration) {
        self.run_while(self.now().saturating_add(time), |_| true);
    }

    fn set_baud(&mut self, baud: u32) {
        self.bridge.set_baud(baud);
    }

    fn set_latency(&mut self, latency: Duration) {
        self.bridge.latency = picoseconds(latency);
    }

    fn write(&mut self, bytes: &[u8]) -> usize {
        self.bridge.send(self.now, bytes)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> usize {
        self.run_while(until, |board| !board.bridge.has_input(board.now));
        self.bridge.receive(self.now, buffer)
    }

    fn line(&mut self) -> &mut Line {
        &mut self.bridge.faults
    }

    fn is_plugged(&self) -> bool {
        self.unplugged_until.is_none()
    }

    fn replug(&mut self) -> bool {
        let now = self.now();
        if self.unplugged_until.take_if(|back| *back <= now).is_some() {
            self.flash.sleep();
            self.reset();
            self.bridge.clear();
        }
        self.is_plugged()
    }

    fn on_exposure(&mut self, take: Box<dyn FnMut(Exposure) + Send>) {
        self.camera.on_exposure = take;
    }

    fn finish_exposure(&mut self) {
        // The acknowledgement can be one slot ahead of the frame's first latch.
        let deadline = self.now() + MAX_EXPOSURE;
        for _ in 0..2 {
            let soon = self.now() + Duration::from_millis(3);
            self.run_while(soon, |board| board.pins().le);
            self.run_while(soon, |board| !board.pins().le);
        }
        self.run_while(deadline, |board| board.camera.is_open());
        self.close_exposure();
        self.finish_photographs();
    }

    fn expose(&mut self, length: Duration) -> Exposure {
        self.close_exposure();
        let start = self.now;
        self.panel.take_light(start);
        self.camera.paused = true;
        self.run(length);
        self.camera.paused = false;
        self.camera
            .read_out(start, self.now, false, &mut self.panel)
    }

    fn finish_trace(&mut self) -> io::Result<()> {
        if let Some(trace) = self.trace.take() {
            trace.finish(self.now)?;
        }
        self.trace_error.take().map_or(Ok(()), Err)
    }

    fn panel(&mut self) -> &mut Panel {
        &mut self.panel
    }

    fn violations(&self) -> &[Violation] {
        self.panel.violations()
    }

    fn program_flash(&mut self, image: &[u8]) {
        self.flash.program(image);
    }

    fn flash_violations(&self) -> &[FlashViolation] {
        self.flash.violations()
    }
}
