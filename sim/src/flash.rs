//! The iCEBreaker's configuration flash, a W25Q128JV, at its pins.
//!
//! It wakes and reads. Any other command, and any broken limit, is kept as a [`FlashViolation`].

use chainlight_spec::protocol::player::{ERASED, FLASH_BYTES};
use std::fmt;

/// The W25Q128JV's instructions Release Power-down and Read Data.
const RELEASE_POWER_DOWN: u8 = 0xAB;
const READ_DATA: u8 = 0x03;

/// The bits of a command, and of a command with its address.
const COMMAND_BITS: u64 = 8;
const HEADER_BITS: u64 = 32;

/// One violation is enough to fail a run, and a wrong design would give millions.
const MAX_VIOLATIONS: usize = 16;

/// The least time between two edges, with the name that Winbond gives it.
#[derive(Clone, Copy)]
struct Limit {
    name: &'static str,
    ps: u64,
}

const fn limit(name: &'static str, ns: u64) -> Limit {
    Limit {
        name,
        ps: ns * 1000,
    }
}

/// The W25Q128JV takes 3 us to wake, and Read Data runs at up to 50 MHz.
const WAKE_TIME: Limit = limit("wake-up time tRES1", 3000);
const CLOCK_PERIOD: Limit = limit("clock period 1/fR", 20);
/// Assumed: 45 % of that period.
const CLOCK_HIGH: Limit = limit("clock high time tCRLH", 9);
const CLOCK_LOW: Limit = limit("clock low time tCRLL", 9);
/// Assumed: these are the limits in Winbond's Verilog model of a sister part, the W25Q32NE.
const SELECT_SETUP: Limit = limit("select setup tSLCH", 10);
const SELECT_HOLD: Limit = limit("select hold tCHSH", 5);
const DESELECT_TIME: Limit = limit("deselect time tSHSL", 50);
const DATA_SETUP: Limit = limit("data setup tDVCH", 2);
const DATA_HOLD: Limit = limit("data hold tCHDX", 5);

/// From a falling clock edge in the FPGA's I/O register until the next bit is back at its input
/// register. This is a guess on the slow side: 7 ns for the flash, and 18 for the FPGA's pins and the
/// board. It is more than a tick, so gateware that samples too early reads the bit before.
const OUTPUT_DELAY_PS: u64 = 25_000;

/// The pins that the FPGA drives, and the one of the PSRAM that can share them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct FlashPins {
    /// `flash_cs_n` is low.
    pub select: bool,
    pub sck: bool,
    pub mosi: bool,
    /// Pin 37 is low. On an iCEBreaker v1.1a that lights the green LED and selects the PSRAM.
    pub psram_select: bool,
}

/// Something that a real flash would not have taken well.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("W25Q128JV at {:.3} ns: {rule}", *time_ps as f64 / 1e3)]
pub struct FlashViolation {
    pub time_ps: u64,
    pub rule: String,
}

/// When each pin last moved. `None` is long ago.
#[derive(Default)]
struct Edges {
    selected: Option<u64>,
    deselected: Option<u64>,
    rose: Option<u64>,
    fell: Option<u64>,
    mosi: Option<u64>,
    woken: Option<u64>,
}

/// One selection of the flash.
#[derive(Default)]
struct Transfer {
    /// The rising clock edges so far.
    bits: u64,
    /// The first 32 bits: the command and its address.
    header: u32,
    /// `None` until it is whole, and if the flash ignores it.
    command: Option<u8>,
}

/// The flash as the FPGA finds it after configuration: asleep.
pub struct Flash {
    /// The rest of the flash is erased.
    contents: Vec<u8>,
    is_asleep: bool,
    pins: FlashPins,
    edges: Edges,
    transfer: Transfer,
    /// MISO before and from a time.
    output: (bool, u64, bool),
    violations: Vec<FlashViolation>,
}

impl Default for Flash {
    /// An erased one.
    fn default() -> Self {
        Self {
            contents: Vec::new(),
            is_asleep: true,
            pins: FlashPins::default(),
            edges: Edges::default(),
            transfer: Transfer::default(),
            output: (true, 0, true),
            violations: Vec::new(),
        }
    }
}

impl Flash {
    /// Erases the flash and writes `image` from address 0, as a programmer does.
    pub fn program(&mut self, image: &[u8]) {
        self.contents = image[..image.len().min(FLASH_BYTES)].to_vec();
    }

    /// The byte at `address`, which wraps at the end of the flash.
    pub fn byte(&self, address: usize) -> u8 {
        let stored = self.contents.get(address % FLASH_BYTES);
        stored.copied().unwrap_or(ERASED)
    }

    /// Powers the flash down, as the FPGA does once it has read its bitstream.
    pub fn sleep(&mut self) {
        self.is_asleep = true;
    }

    pub fn violations(&self) -> &[FlashViolation] {
        &self.violations
    }

    /// MISO at the FPGA's input register.
    #[inline]
    pub fn miso(&self, time_ps: u64) -> bool {
        let (before, change, after) = self.output;
        if time_ps < change { before } else { after }
    }

    /// The pins have these levels from `time_ps` on.
    pub fn step(&mut self, time_ps: u64, pins: FlashPins) {
        let before = std::mem::replace(&mut self.pins, pins);
        // Two pins that move in the same tick may overlap on a board.
        if (pins.select || before.select) && (pins.psram_select || before.psram_select) {
            let rule = "selected while pin 37 is low, which selects a PSRAM on the same bus";
            self.violate(time_ps, rule);
        }
        if pins.select && !before.select {
            self.check(time_ps, self.edges.deselected, DESELECT_TIME);
            self.check(time_ps, self.edges.woken, WAKE_TIME);
            self.edges.selected = Some(time_ps);
            self.transfer = Transfer::default();
        }
        if pins.mosi != before.mosi {
            if pins.select {
                self.check(time_ps, self.edges.rose, DATA_HOLD);
            }
            self.edges.mosi = Some(time_ps);
        }
        match (pins.select, before.sck, pins.sck) {
            (true, false, true) => self.rise(time_ps),
            (true, true, false) => self.fall(time_ps),
            _ => {}
        }
        if before.select && !pins.select {
            self.deselect(time_ps);
        }
    }

    fn rise(&mut self, time_ps: u64) {
        self.check(time_ps, self.edges.selected, SELECT_SETUP);
        self.check(time_ps, self.edges.rose, CLOCK_PERIOD);
        self.check(time_ps, self.edges.fell, CLOCK_LOW);
        self.check(time_ps, self.edges.mosi, DATA_SETUP);
        self.edges.rose = Some(time_ps);
        if self.transfer.bits < HEADER_BITS {
            self.transfer.header = self.transfer.header << 1 | u32::from(self.pins.mosi);
        }
        self.transfer.bits += 1;
        if self.transfer.bits == COMMAND_BITS {
            self.transfer.command = self.decode(time_ps, self.transfer.header as u8);
        }
    }

    fn decode(&mut self, time_ps: u64, command: u8) -> Option<u8> {
        match command {
            READ_DATA if self.is_asleep => self.violate(time_ps, "read while powered down"),
            READ_DATA | RELEASE_POWER_DOWN => return Some(command),
            _ => {
                let rule = format_args!("command {command:02X}, which neither wakes nor reads");
                self.violate(time_ps, rule);
            }
        }
        None
    }

    fn fall(&mut self, time_ps: u64) {
        self.check(time_ps, self.edges.rose, CLOCK_HIGH);
        self.edges.fell = Some(time_ps);
        let data_bit = self.transfer.bits.checked_sub(HEADER_BITS);
        if let (Some(READ_DATA), Some(bit)) = (self.transfer.command, data_bit) {
            let byte = self.byte(self.transfer.header as usize + bit as usize / 8);
            self.output_from(time_ps, byte << (bit % 8) & 0x80 != 0);
        }
    }

    fn deselect(&mut self, time_ps: u64) {
        self.check(time_ps, self.edges.rose, SELECT_HOLD);
        self.edges.deselected = Some(time_ps);
        self.output_from(time_ps, true);
        if self.transfer.command == Some(RELEASE_POWER_DOWN) && self.is_asleep {
            self.is_asleep = false;
            self.edges.woken = Some(time_ps);
        }
    }

    fn output_from(&mut self, time_ps: u64, level: bool) {
        self.output = (self.output.2, time_ps + OUTPUT_DELAY_PS, level);
    }

    fn check(&mut self, time_ps: u64, since: Option<u64>, Limit { name, ps }: Limit) {
        if let Some(measured) = since.map(|since| time_ps - since).filter(|&time| time < ps) {
            let (measured, needed) = (measured as f64 / 1e3, ps / 1000);
            let rule = format_args!("{name} is {measured:.3} ns, at least {needed} needed");
            self.violate(time_ps, rule);
        }
    }

    fn violate(&mut self, time_ps: u64, rule: impl fmt::Display) {
        if self.violations.len() < MAX_VIOLATIONS {
            let rule = rule.to_string();
            self.violations.push(FlashViolation { time_ps, rule });
        }
    }
}
