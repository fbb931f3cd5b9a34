//! Two ways to run the gateware's `Controller`, and the I/O cells round it.

mod native;
mod verilator;

use crate::pins::Pins;
use chainlight_spec::layout::{Layout, Ports};
pub use verilator::EngineError;

/// Which simulator runs the gateware.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EngineKind {
    /// rust-hdl's own. It needs no tools, and is slow.
    RustHdl,
    /// The generated Verilog, compiled once for each layout and cached.
    Verilator,
}

impl EngineKind {
    /// Verilator where it can run, and otherwise rust-hdl.
    pub fn fastest() -> Self {
        if Self::Verilator.check_tools().is_ok() {
            Self::Verilator
        } else {
            Self::RustHdl
        }
    }

    /// Fails if a program that the engine needs is not on `PATH`.
    pub fn check_tools(self) -> Result<(), EngineError> {
        match self {
            Self::RustHdl => Ok(()),
            Self::Verilator => verilator::check_tools(),
        }
    }
}

/// The controller, one clock at a time. `board.v` packs its ports in the same way.
trait Engine: Send {
    /// Inputs, lowest bits first: sdo (16), rx, locked.
    /// Outputs: sdi (16), row (8), lit (4), clk, le, bias, tx_low, link_led, error_led, sync (11).
    fn tick(&mut self, inputs: u32) -> u64;
}

/// What the FPGA's input pins see.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Inputs {
    pub uart_rx: bool,
    pub sdo: u16,
    /// The PLL's lock, which is no pin and passes no I/O cell.
    pub locked: bool,
}

/// The FPGA's output pins, packed as an engine gives them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Outputs(u64);

impl Outputs {
    const LED_PINS: u64 = (1 << 31) - 1;
    const LIT: u64 = 0xF << 24;

    fn bit(self, index: u32) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn pins(self) -> Pins {
        Pins {
            sdi: self.0 as u16,
            row: (self.0 >> 16) as u8,
            lit: (self.0 >> 24) as u8 & 0xF,
            clk: self.bit(28),
            le: self.bit(29),
            bias: self.bit(30),
            uart_tx: self.uart_tx(),
            link_led: self.bit(32),
            error_led: self.bit(33),
        }
    }

    pub fn uart_tx(self) -> bool {
        !self.bit(31)
    }

    /// The scanner's camera trigger.
    pub fn sync(self) -> u16 {
        (self.0 >> 34) as u16
    }

    /// Whether a pin that goes to the panel differs.
    pub fn moved_led_pins(self, before: Self) -> bool {
        (self.0 ^ before.0) & Self::LED_PINS != 0
    }

    /// Leaves out the pins that a layout lacks.
    fn mask(ports: &Ports) -> u64 {
        let ones = |count: usize| (1_u64 << count) - 1;
        let buses = ones(ports.lanes) | ones(ports.row_pins) << 16 | ones(ports.groups) << 24;
        let optional = u64::from(ports.bias) << 30 | (3 * u64::from(ports.status_leds)) << 32;
        buses | optional | 0b1011 << 28 | ones(11) << 34
    }
}

/// The gateware's module `top`, without its PLL.
pub struct Fpga {
    engine: Box<dyn Engine>,
    output_mask: u64,
    sdo_mask: u16,
    /// The controller's ports as its I/O cells will next clock them.
    registered_inputs: u32,
    unregistered_outputs: u64,
}

impl Fpga {
    /// A freshly configured FPGA. The first use of Verilator for a layout compiles it.
    pub fn new(kind: EngineKind, layout: &Layout, core_hz: u32) -> Result<Self, EngineError> {
        Self::with_notice(kind, layout, core_hz, &|| ())
    }

    pub(crate) fn with_notice(
        kind: EngineKind,
        layout: &Layout,
        core_hz: u32,
        on_compile: &dyn Fn(),
    ) -> Result<Self, EngineError> {
        Ok(Self {
            engine: match kind {
                EngineKind::RustHdl => Box::new(native::Native::new(layout, core_hz)),
                EngineKind::Verilator => {
                    Box::new(verilator::Verilated::new(layout, core_hz, on_compile)?)
                }
            },
            output_mask: Outputs::mask(&layout.ports),
            sdo_mask: ((1_u32 << layout.ports.sdo_lanes) - 1) as u16,
            registered_inputs: 0,
            unregistered_outputs: 0,
        })
    }

    /// One rising edge of the core clock, and the pins after it.
    #[inline]
    pub fn tick(&mut self, inputs: Inputs) -> Outputs {
        let mut pins = self.unregistered_outputs & self.output_mask;
        self.unregistered_outputs = self
            .engine
            .tick(self.registered_inputs | u32::from(inputs.locked) << 17);
        self.registered_inputs =
            u32::from(inputs.sdo & self.sdo_mask) | u32::from(inputs.uart_rx) << 16;
        if !inputs.locked {
            pins &= !Outputs::LIT;
        }
        Outputs(pins)
    }
}
