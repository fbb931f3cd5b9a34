//! What keeps the LEDs from harm, whatever the host has loaded. `gateware/tests/proofs` proves it.

mod counter_guard;
mod guard;
mod row_guard;
mod row_tracker;

pub use guard::Guard;

use super::Drive;
use crate::hdl::*;
use crate::parts::BusWrite;
use chainlight_spec::layout::{
    Pinout,
    row_pins::{ROW_CLOCK, ROW_RESET},
};
use counter_guard::CounterGuard;
use row_guard::RowGuard;

/// The `Guard`, and the guard for the way in which a layout may select its rows.
#[derive(LogicBlock, Default)]
pub struct Guards {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: while it is low, OE and the bias are off from the next clock.
    pub enable: Signal<In, Bit>,
    /// What the scanner asks of the LED pins.
    pub wanted: Signal<In, Drive>,
    /// The serial data that goes with `wanted`.
    pub wanted_sdi: Signal<In, Bits<16>>,
    /// The LED pins, one clock after `wanted`.
    pub safe: Signal<Out, Drive>,
    /// `wanted_sdi`, one clock later.
    pub sdi: Signal<Out, Bits<16>>,
    guard: Guard,
    row_guard: Vec<RowGuard>,
    counter_guard: Vec<CounterGuard>,
    allowed: Signal<Local, Drive>,
}

impl Guards {
    pub fn new(pinout: &Pinout) -> Self {
        let counts_rows = pinout.counts_rows();
        let row_pins = match counts_rows {
            true => (ROW_CLOCK | ROW_RESET).count_ones() as usize,
            false => pinout.row_pins,
        };
        Self {
            guard: Guard::new(row_pins),
            // A row shift register needs a pin for its clock and one for its data.
            row_guard: block_if(row_pins >= 2 && !counts_rows),
            counter_guard: block_if(counts_rows),
            ..Self::default()
        }
    }
}

impl Logic for Guards {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, guard);
        self.allowed.next = self.wanted.val();
        for i in 0..self.row_guard.len() {
            self.row_guard[i].clock.next = self.clock.val();
            self.row_guard[i].bus.next = self.bus.val();
            self.row_guard[i].pins.next = self.guard.safe.val();
            if self.row_guard[i].blank.val() {
                self.allowed.next.lit = 0.into();
            }
        }
        for i in 0..self.counter_guard.len() {
            self.counter_guard[i].clock.next = self.clock.val();
            self.counter_guard[i].pins.next = self.guard.safe.val();
            if self.counter_guard[i].blank.val() {
                self.allowed.next.lit = 0.into();
            }
        }
        self.guard.enable.next = self.enable.val();
        self.guard.wanted.next = self.allowed.val();
        self.guard.wanted_sdi.next = self.wanted_sdi.val();
        self.safe.next = self.guard.safe.val();
        self.sdi.next = self.guard.sdi.val();
    }
}
