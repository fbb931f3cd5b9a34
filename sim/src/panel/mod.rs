//! A whole display of driver chips, modelled from the pins alone.
//!
//! The model checks every edge against the datasheet, and integrates the light of every output
//! with the chip's delays, which are typical unless another [`Corner`] is set. A clock edge costs the
//! same however large the display is.

mod adapter;
mod chain;
mod decoder;
mod direct;
mod fault;
mod gain;
mod inputs;
mod latch;
mod light;
mod logic;
mod meter;
mod mode;
mod outputs;
mod pulse;
mod recording;
mod registers;
mod rows;
mod sdo;
mod sheet;
mod step;
mod timing;
mod violation;
mod wiring;

use chainlight_spec::display::Display;

use chain::Chain;
pub use fault::Damage;
use fault::{Connections, Load};
use gain::{Configuration, current_gain};
pub(crate) use inputs::ChipInputs;
use inputs::MAX_CLOCKS;
pub(crate) use meter::Widths;
use mode::{ChipSet, Mode};
use outputs::OutputStages;
pub use pulse::{Pulse, Shape, Span, parity};
pub use recording::{PatternId, Recording};
use registers::Registers;
use sdo::SdoLines;
pub use sheet::Corner;
use sheet::{Sheet, Special};
pub use timing::MAX_VIOLATIONS;
use timing::TimingChecker;
pub use violation::{Parameter, Violation};
use wiring::Wiring;

/// Fixed, so that a badly timed error read gives the same random data on every run.
const UNDEFINED_DATA_SEED: u64 = 0x5169;

/// The chips, row switches and LEDs behind one board.
pub struct Panel {
    sheet: Sheet,
    shape: Shape,
    /// An output's current before any gain.
    base_milliamps: f64,
    /// The SDI, SDO and OE pins that are connected.
    lane_mask: u32,
    sdo_mask: u16,
    group_mask: u8,
    /// The lanes on which a low level is a lit LED. Inside the model that is always a one.
    inverted: u32,
    now: u64,
    wiring: Wiring,
    levels: ChipInputs,
    checker: TimingChecker,
    chain: Chain,
    /// The rising CLK edges of each clock since LE rose.
    le_clocks: [u32; MAX_CLOCKS],
    registers: Registers,
    /// The OE groups whose outputs have not taken what the latches now hold.
    stale_groups: u8,
    outputs: OutputStages,
    /// A clock does nothing but shift.
    shift_only: bool,
    /// One for each OE group and clock in use, if the chip has modes.
    modes: Vec<Mode>,
    mode_switches: [u64; MAX_CLOCKS],
    configuration: Configuration,
    connections: Connections,
    sdo: SdoLines,
    sdo_delay_ps: u64,
    random_data: fastrand::Rng,
    /// Light since the last take that came before a change of gain or a fault; or empty.
    earlier_light: Vec<f64>,
}

impl Panel {
    /// A display just after power-up: all pins idle, and random data in the registers and latches.
    /// A chip that has no model starts with a [`Parameter::Supply`] violation.
    pub fn new(display: &Display) -> Panel {
        let chip = &display.driver.chip;
        let found = Sheet::find(chip.name, chip.vdd);
        let sheet = (found.unwrap_or(Sheet::fallback())).described(chip);
        let shape = Shape::of(display);
        let mut checker = TimingChecker::new(&sheet, shape);
        if found.is_none() {
            checker.report(Violation {
                chip: chip.name,
                parameter: Parameter::Supply,
                time_ps: 0,
                measured: chip.vdd,
                limit: 0.0,
            });
        }
        let has_led = display.map.leds.iter().map(Option::is_some).collect();
        let modes = sheet.special.map(|special| {
            ChipSet::all(shape)
                .map(|chips| Mode::new(chips, special != Special::CurrentAdjust))
                .collect()
        });
        let sdo_pins = (1_u32 << display.board.layout.pinout.sdo_lanes) - 1;
        let inverted = shape.all_lanes() * u32::from(display.signals.data_active_low);
        let wiring = Wiring::of(&display.board.layout.pinout);
        let at_power_up = wiring.at_power_up();
        let mut panel = Panel {
            shape,
            base_milliamps: sheet.milliamps(chip.vdd, display.driver.rext_ohms),
            lane_mask: shape.all_lanes(),
            sdo_mask: (shape.all_lanes() & sdo_pins) as u16,
            group_mask: (1 << shape.groups) - 1,
            now: 0,
            inverted,
            wiring,
            levels: ChipInputs {
                sdi: inverted,
                ..ChipInputs::default()
            },
            checker,
            chain: Chain::new(shape),
            le_clocks: [0; MAX_CLOCKS],
            registers: Registers::new(&sheet, display, shape),
            stale_groups: u8::MAX,
            outputs: OutputStages::new(&sheet, shape, display.signals.row_chip, has_led),
            shift_only: false,
            modes: modes.unwrap_or_default(),
            mode_switches: [0; MAX_CLOCKS],
            configuration: Configuration::new(shape),
            connections: Connections::new(display, shape),
            sdo: SdoLines::default(),
            sdo_delay_ps: 0,
            random_data: fastrand::Rng::with_seed(UNDEFINED_DATA_SEED),
            earlier_light: Vec::new(),
            sheet,
        };
        panel.power_on();
        panel.set_sdo_delay(Corner::Typical);
        panel.apply(at_power_up);
        panel
    }

    /// The drivers lose their power and get it back at once. Their shift registers and latches
    /// hold random data, and their start-up words, mode and gain are gone. The row chips, the
    /// faults, the violations and the light so far stay as they are.
    pub fn power_cycle(&mut self) {
        self.save_light();
        self.chain.power_cycle();
        self.registers.power_cycle();
        self.modes.iter_mut().for_each(Mode::power_cycle);
        self.configuration = Configuration::new(self.shape);
        self.le_clocks = [0; MAX_CLOCKS];
        self.power_on();
    }

    /// Brings all that depends on the drivers' state into line with that of power-up.
    fn power_on(&mut self) {
        self.checker.oe_width = self.sheet.oe_width_at(self.current(gain::POWER_ON));
        self.sdo.settle(self.connections.ends(&self.chain));
        self.stale_groups = self.group_mask;
        self.update_outputs(0, self.levels.lit);
    }

    /// Damages the display from now on. The fault's lane or output must be one of the map's.
    pub fn damage(&mut self, fault: Damage) {
        self.save_light();
        match fault {
            Damage::Open(output) => self.connections.fail_led(output, Load::Open),
            Damage::Short(output) => self.connections.fail_led(output, Load::Short),
            Damage::Break { lane, chip } => self.connections.cut(lane, chip),
            Damage::Stuck { lane, level } => self.sdo.stick(lane, level),
            Damage::Length { lane, chips } => {
                self.chain.extend_to(self.connections.resize(lane, chips));
                self.sdo.settle(self.connections.ends(&self.chain));
            }
        }
        self.update_shift_only();
    }

    /// Gives every chip the delays of `corner`, to its outputs and to SDO. At the slowest, a row
    /// that changes before the outputs are off is a violation.
    pub fn set_corner(&mut self, corner: Corner) {
        (self.outputs.on_delay, self.outputs.off_delay) = self.sheet.output_delays(corner);
        let is_slowest = corner == Corner::Slowest;
        self.checker.row_gap = self.outputs.last_off_delay() * u64::from(is_slowest);
        if let Wiring::Adapter(adapter) = &mut self.wiring {
            adapter.set_corner(corner);
        }
        self.set_sdo_delay(corner);
    }

    /// Sets the delay of the SDO pins alone; typical at first. At a clock period shorter than this
    /// delay and SDI's setup, each chip passes stale bits to the next. That is no violation,
    /// since the pins keep their limits.
    pub fn set_sdo_delay(&mut self, corner: Corner) {
        self.sdo_delay_ps = self.sheet.sdo_delay[corner as usize];
        self.update_shift_only();
    }

    /// What the FPGA's SDO pins see at `time_ps`, which is no earlier than the latest step.
    pub fn sdo(&self, time_ps: u64) -> u16 {
        (self.sdo.level(time_ps) ^ self.inverted) as u16 & self.sdo_mask
    }

    /// The times at which [`Panel::sdo`] may change, in order. Some may have passed.
    pub fn sdo_arrivals(&self) -> impl Iterator<Item = u64> {
        self.sdo.arrivals()
    }

    /// Whether the chips of any OE group are in their special mode.
    pub fn is_special(&self) -> bool {
        self.modes.iter().any(|mode| mode.special)
    }

    /// Puts chips that have a special mode into it, as a controller that crashed leaves them.
    pub fn force_special(&mut self) {
        self.modes.iter_mut().for_each(|mode| mode.special = true);
    }

    /// How many mode switches have started, to either mode. Groups that switch together count once.
    /// Of two clocks, the one that has started more counts.
    pub fn mode_switches(&self) -> u64 {
        self.mode_switches.into_iter().fold(0, u64::max)
    }

    /// An MBI5368's configuration code, whose bit 7 is sent first. Unit 0 is the 8 outputs nearest
    /// the FPGA.
    pub fn configuration(&self, lane: usize, unit: usize) -> u8 {
        self.configuration.code(lane, unit)
    }

    /// The word in the configuration register that `clocks` rising CLK edges under LE write, with
    /// the bit that was sent first as the highest. Chip 0 is nearest the FPGA. `None` if there is
    /// no such chip or register, or nothing has been written to it since power-up.
    pub fn register(&self, lane: usize, chip: usize, clocks: u32) -> Option<u64> {
        self.registers.word(lane, chip, clocks)
    }

    /// The current that each output of a unit sinks when it is on.
    pub fn milliamps(&self, lane: usize, unit: usize) -> f64 {
        self.current(self.configuration(lane, unit))
    }

    fn current(&self, code: u8) -> f64 {
        let gain = match self.sheet.special {
            Some(Special::CurrentAdjust) => current_gain(code),
            _ => 1.0,
        };
        self.base_milliamps * gain
    }

    /// Sets how long a row keeps conducting after the address has moved on; 150 ns at first.
    /// It never stops before the chip's off delay has passed.
    pub fn set_row_switch_ns(&mut self, ns: f64) {
        self.outputs.row_switch_ps = (ns * 1e3).round() as u64;
    }

    /// The first [`MAX_VIOLATIONS`] violations, in order.
    pub fn violations(&self) -> &[Violation] {
        self.checker.violations()
    }
}
