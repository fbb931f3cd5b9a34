//! A whole display of driver chips, modelled from the pins alone.
//!
//! The model checks every edge against the datasheet, and integrates the light of every output
//! with the chip's typical delays. A clock edge costs the same however large the display is.

mod chain;
mod meter;
mod outputs;
mod pulse;
mod recording;
mod rows;
mod sheet;
mod timing;
mod violation;

use chainlight_spec::display::Display;

use crate::pins::Pins;
use chain::Chain;
use outputs::Outputs;
pub use pulse::{Pulse, Shape, Span, parity};
pub use recording::{PatternId, Recording};
use sheet::{SHEETS, Sheet};
use timing::Checker;
pub use timing::MAX_VIOLATIONS;
pub use violation::{Parameter, Violation};

/// The chips, row switches and LEDs behind one board.
pub struct Panel {
    /// The SDI and OE pins that are connected.
    lane_mask: u16,
    group_mask: u8,
    now: u64,
    pins: Pins,
    checker: Checker,
    chain: Chain,
    /// The latches were written since the outputs last took their data.
    latched: bool,
    outputs: Outputs,
}

impl Panel {
    /// A display just after power-up: all pins idle, and rubbish in the registers and latches.
    /// A chip that has no model starts with a [`Parameter::Supply`] violation.
    pub fn new(display: &Display) -> Panel {
        let chip = display.driver.chip;
        let found = Sheet::find(chip.name, chip.vdd);
        let sheet = found.unwrap_or(&SHEETS[0]);
        let mut checker = Checker::new(sheet);
        if found.is_none() {
            checker.report(Violation {
                chip: chip.name,
                parameter: Parameter::Supply,
                time_ps: 0,
                measured: chip.vdd,
                limit: 0.0,
            });
        }
        let shape = Shape::of(display);
        let has_led = display.map.leds.iter().map(Option::is_some).collect();
        Panel {
            lane_mask: shape.lane_mask(),
            group_mask: (1 << shape.groups) - 1,
            now: 0,
            pins: Pins::default(),
            checker,
            chain: Chain::new(shape.positions, shape.lane_mask()),
            latched: true,
            outputs: Outputs::new(sheet, shape, has_led),
        }
    }

    /// Sets how long a row keeps conducting after the address has moved on; 150 ns at first.
    /// It never stops before the chip's off delay has passed.
    pub fn set_row_switch_ns(&mut self, ns: f64) {
        self.outputs.row_switch_ps = (ns * 1e3).round() as u64;
    }

    /// The pins have these levels from `time_ps` on. Calls in which nothing changes may be left
    /// out. Time never runs backwards: an earlier time counts as the latest one.
    #[inline]
    pub fn step(&mut self, time_ps: u64, pins: &Pins) {
        self.now = self.now.max(time_ps);
        let old = self.pins;
        let new = Pins {
            sdi: pins.sdi & self.lane_mask,
            lit: pins.lit & self.group_mask,
            ..*pins
        };
        self.pins = new;
        if new.clk && !old.clk {
            self.chain.shift(new.sdi);
        }
        if new.le || old.le || new.lit != old.lit || new.row != old.row {
            self.control(&old, &new);
        }
        self.checker.serial(self.now, &old, &new);
    }

    /// The rare part of a step. Of edges at one instant, light goes off first and on last.
    #[inline(never)]
    fn control(&mut self, old: &Pins, new: &Pins) {
        let now = self.now;
        self.checker.control(now, old, new);
        self.outputs.switch_off(now, old.lit & !new.lit);
        if new.row != old.row {
            self.outputs.select_row(now, new.row);
        }
        // The latch is transparent while LE is high.
        if new.le && (!old.le || new.clk && !old.clk) {
            self.chain.latch();
            self.latched = true;
        }
        if self.latched && new.lit != 0 {
            self.outputs.show(now, self.chain.latches());
            self.latched = false;
        }
        self.outputs.switch_on(now, new.lit & !old.lit);
    }

    /// The first [`MAX_VIOLATIONS`] violations, in order.
    pub fn violations(&self) -> &[Violation] {
        self.checker.violations()
    }

    /// The light of each output since the last take, in ns and in the map's wire order.
    ///
    /// A pulse that has ended on the pins counts whole, with its delayed tail. One in progress
    /// counts up to `time_ps`, and the next take has the rest.
    pub fn take_light(&mut self, time_ps: u64) -> Vec<f64> {
        self.now = self.now.max(time_ps);
        self.outputs.take_light(self.now)
    }

    /// Starts a new recording, or stops it. A recording grows for as long as it runs.
    pub fn record(&mut self, on: bool) {
        if on {
            self.outputs.recording.clear();
            self.outputs.recording.see_lit(self.pins.lit);
        }
        self.outputs.is_recording = on;
    }

    /// The latest recording, whether running or stopped.
    pub fn recording(&self) -> &Recording {
        &self.outputs.recording
    }
}
