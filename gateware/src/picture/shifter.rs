use crate::parts::{BusWrite, Setting};
use chainlight_spec::protocol::Register;
use rust_hdl::prelude::*;

/// Makes CLK for one slot, and the address of each position's cell.
///
/// A `start` pulse takes `first_cell`. CLK is then low for `Lead`, and longer while `hold` is high;
/// after it come `Positions` pulses. `address` moves as CLK falls, and is meant while `shifting`.
/// `ready` is high from the last clock of `Tail` until the next `start`.
#[derive(LogicBlock, Default)]
pub struct Shifter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub bus: Signal<In, BusWrite>,
    pub start: Signal<In, Bit>,
    pub hold: Signal<In, Bit>,
    pub first_cell: Signal<In, Bits<16>>,
    pub address: Signal<Out, Bits<16>>,
    pub clk: Signal<Out, Bit>,
    pub shifting: Signal<Out, Bit>,
    pub ready: Signal<Out, Bit>,
    low: Setting<{ Register::ClockLow as u64 }, 16>,
    high: Setting<{ Register::ClockHigh as u64 }, 16>,
    lead: Setting<{ Register::Lead as u64 }, 16>,
    tail: Setting<{ Register::Tail as u64 }, 16>,
    positions: Setting<{ Register::Positions as u64 }, 16>,
    planes: Setting<{ Register::Planes as u64 }, 5>,
    active: DFF<Bit>,
    level: DFF<Bit>,
    timer: DFF<Bits<16>>,
    left: DFF<Bits<16>>,
    at: DFF<Bits<16>>,
    done: Signal<Local, Bit>,
    count: Signal<Local, Bits<16>>,
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, active, level, timer, left, at);
        clock!(self, clock, low, high, lead, tail, positions, planes);
        self.low.bus.next = self.bus.val();
        self.high.bus.next = self.bus.val();
        self.lead.bus.next = self.bus.val();
        self.tail.bus.next = self.bus.val();
        self.positions.bus.next = self.bus.val();
        self.planes.bus.next = self.bus.val();
        self.done.next = self.timer.q.val().get_bit(15);
        self.address.next = self.at.q.val();
        self.clk.next = self.level.q.val();
        self.shifting.next = self.active.q.val();
        // Through `done`, Verilator would see a loop from here to `start`.
        self.ready.next = !self.active.q.val() && self.timer.q.val().get_bit(15);

        // As in the sequencer, a wait only sets the top bit of the next count.
        self.count.next = self
            .high
            .value
            .val()
            .replace_bit(15, self.high.value.val().get_bit(15) || self.hold.val());
        if !self.active.q.val() {
            self.count.next = self
                .lead
                .value
                .val()
                .replace_bit(15, self.lead.value.val().get_bit(15) || !self.start.val());
        } else if self.level.q.val() {
            self.count.next = self.low.value.val();
            if self.left.q.val().get_bit(15) {
                self.count.next = self.tail.value.val();
            }
        }
        self.timer.d.next = self.count.val();
        if !self.done.val() {
            self.timer.d.next = self.timer.q.val() - 1;
        } else if !self.active.q.val() {
            self.left.d.next = self.positions.value.val();
            self.at.d.next = self.first_cell.val();
            self.active.d.next = self.start.val();
        } else if self.level.q.val() {
            self.level.d.next = false;
            self.left.d.next = self.left.q.val() - 1;
            self.at.d.next = self.at.q.val() + bit_cast::<16, 5>(self.planes.value.val());
            self.active.d.next = !self.left.q.val().get_bit(15);
        } else {
            self.level.d.next = !self.hold.val();
        }
        if self.reset.val() {
            self.active.d.next = false;
            self.level.d.next = false;
        }
    }
}
