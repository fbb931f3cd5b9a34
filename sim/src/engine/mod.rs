//! Two ways to run the gateware's `Controller`, and the I/O cells round it.

mod native;
mod verilator;

use crate::{flash::FlashPins, pins::Pins};
use chainlight_spec::layout::{Layout, PinSharing, Pinout};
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
    /// Inputs, lowest bits first: sdo (16), rx, locked, from_flash.
    /// Outputs: sdi (16), row (8), lit (4), clk, le, bias, tx_low, link_led, error_led, sync (11),
    /// clk_b, clk_late, clk_b_late, flash_select, flash_clock, to_flash.
    fn tick(&mut self, inputs: u32) -> u64;
}

/// What the FPGA's input pins see.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Inputs {
    pub uart_rx: bool,
    pub sdo: u16,
    pub flash_miso: bool,
    /// The PLL's lock, which is no pin and passes no I/O cell.
    pub locked: bool,
}

/// The FPGA's output pins during one tick, packed as an engine gives them. In place of the late
/// clocks, it has whether each clock pin changes half way through.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Outputs(u64);

impl Outputs {
    const CLK: u32 = 28;
    const CLK_B: u32 = 45;
    const CLK_LATE: u32 = 46;
    const CLK_B_LATE: u32 = 47;
    const LATE: u64 = 1 << Self::CLK_LATE | 1 << Self::CLK_B_LATE;
    const LED_PINS: u64 = ((1 << 31) - 1) | 1 << Self::CLK_B;
    const LINK_LED: u32 = 32;
    const FLASH: u32 = 48;
    const FLASH_PINS: u64 = 0b111 << Self::FLASH;
    const LIT: u64 = 0xF << 24;

    fn bit(self, index: u32) -> bool {
        self.0 >> index & 1 == 1
    }

    /// The pins in the first half of the tick.
    pub fn pins(self) -> Pins {
        Pins {
            sdi: self.0 as u16,
            row: (self.0 >> 16) as u8,
            lit: (self.0 >> 24) as u8 & 0xF,
            clk: self.bit(Self::CLK),
            clk_b: self.bit(Self::CLK_B),
            le: self.bit(29),
            bias: self.bit(30),
            uart_tx: self.uart_tx(),
            link_led: self.bit(Self::LINK_LED),
            error_led: self.bit(33),
        }
    }

    /// The pins of the flash's bus.
    pub fn flash(self) -> FlashPins {
        FlashPins {
            select: self.bit(Self::FLASH),
            sck: self.bit(Self::FLASH + 1),
            mosi: self.bit(Self::FLASH + 2),
            psram_select: self.bit(Self::LINK_LED),
        }
    }

    /// Whether one of [`Outputs::flash`] differs.
    pub(crate) fn moved_flash_pins(self, before: Self) -> bool {
        (self.0 ^ before.0) & (Self::FLASH_PINS | 1 << Self::LINK_LED) != 0
    }

    /// The pins from the core clock's falling edge on. Only shift clocks that share their data pins
    /// change there.
    pub fn second_half(self) -> Self {
        let changes = u64::from(self.bit(Self::CLK_LATE)) << Self::CLK
            | u64::from(self.bit(Self::CLK_B_LATE)) << Self::CLK_B;
        Self(self.0 & !Self::LATE ^ changes)
    }

    pub(crate) fn changes_half_way(self) -> bool {
        self.0 & Self::LATE != 0
    }

    pub fn uart_tx(self) -> bool {
        !self.bit(31)
    }

    /// The scanner's camera trigger.
    pub fn sync(self) -> u16 {
        (self.0 >> 34) as u16 & 0x7FF
    }

    /// Whether a pin that goes to the panel differs.
    pub fn moved_led_pins(self, before: Self) -> bool {
        (self.0 ^ before.0) & Self::LED_PINS != 0
    }

    /// Leaves out the pins that a layout lacks, and the clocks that have DDR cells.
    fn mask(pinout: &Pinout) -> u64 {
        let row_pins = match pinout.sharing {
            PinSharing::Adapter => 2,
            _ => pinout.row_pins,
        };
        let clk = u64::from(!pinout.is_shared()) << Self::CLK;
        let ones = |count: usize| (1_u64 << count) - 1;
        let buses = ones(pinout.data_pins) | ones(row_pins) << 16 | ones(pinout.groups) << 24;
        let optional = u64::from(pinout.bias) << 30 | (3 * u64::from(pinout.status_leds)) << 32;
        buses | optional | clk | 0b101 << 29 | ones(11) << 34 | Self::FLASH_PINS
    }

    /// The DDR cells' pins, from the controller's ports `before` and `after` a rising edge.
    fn ddr_clocks(sharing: PinSharing, before: Self, after: Self) -> u64 {
        let clk = [before.bit(Self::CLK), after.bit(Self::CLK_LATE)];
        let clk_b = [before.bit(Self::CLK_B), after.bit(Self::CLK_B_LATE)];
        let pin = |[first, second]: [bool; 2], level: u32, change: u32| {
            u64::from(first) << level | u64::from(first != second) << change
        };
        match sharing {
            PinSharing::Adapter => pin(clk_b, Self::CLK, Self::CLK_LATE),
            _ => pin(clk, Self::CLK, Self::CLK_LATE) | pin(clk_b, Self::CLK_B, Self::CLK_B_LATE),
        }
    }
}

/// The gateware's module `top`, without its PLL.
pub struct Fpga {
    engine: Box<dyn Engine>,
    sharing: PinSharing,
    output_mask: u64,
    sdo_mask: u16,
    /// The controller's ports as its I/O cells will next clock them.
    registered_inputs: u32,
    unregistered_outputs: u64,
}

impl Fpga {
    /// A freshly configured FPGA. The first use of Verilator for a layout compiles it, after a call of `on_compile`.
    pub fn new(
        kind: EngineKind,
        layout: &Layout,
        core_hz: u32,
        on_compile: &dyn Fn(),
    ) -> Result<Self, EngineError> {
        let pinout = layout.pinout;
        Ok(Self {
            engine: match kind {
                EngineKind::RustHdl => Box::new(native::Native::new(layout, core_hz)),
                EngineKind::Verilator => {
                    Box::new(verilator::Verilated::new(layout, core_hz, on_compile)?)
                }
            },
            sharing: pinout.sharing,
            output_mask: Outputs::mask(&pinout),
            sdo_mask: ((1_u32 << layout.pinout.sdo_lanes) - 1) as u16,
            registered_inputs: 0,
            // The second clock is the complement of the first from the start.
            unregistered_outputs: 1 << Outputs::CLK_B,
        })
    }

    /// One rising edge of the core clock, and the pins after it.
    #[inline]
    pub fn tick(&mut self, inputs: Inputs) -> Outputs {
        let before = self.unregistered_outputs;
        let mut pins = before & self.output_mask;
        self.unregistered_outputs = self
            .engine
            .tick(self.registered_inputs | u32::from(inputs.locked) << 17);
        self.registered_inputs = u32::from(inputs.sdo & self.sdo_mask)
            | u32::from(inputs.uart_rx) << 16
            | u32::from(inputs.flash_miso) << 18;
        if self.sharing != PinSharing::None {
            let after = Outputs(self.unregistered_outputs);
            pins |= Outputs::ddr_clocks(self.sharing, Outputs(before), after);
        }
        if !inputs.locked {
            pins &= !Outputs::LIT;
        }
        Outputs(pins)
    }
}
