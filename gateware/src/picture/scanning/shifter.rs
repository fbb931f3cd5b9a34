use crate::hdl::*;
use crate::parts::{BusWrite, Parameter, Setting};
use chainlight_spec::protocol::Register;

/// Generates the shift clock for one slot, and the address of each position's cell.
///
/// After `start`, CLK is low for `Lead`. Then come `Positions` pulses, and `Tail`. With
/// `LatchClocks` set, the slot is then `unfinished`: the next `start` gives `Lead`, that many more
/// pulses, and `Tail`.
///
/// Where two chains share a data pin, a position has two cells. The first is read while CLK is high,
/// and the second while it is low again, which for the last position is `Tail`.
#[derive(LogicBlock, Default)]
pub struct Shifter {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Pulse: begins a slot, or finishes an `unfinished` one. It must wait for `ready`.
    pub start: Signal<In, Bit>,
    /// Level: delays the next rising edge of CLK.
    pub hold: Signal<In, Bit>,
    /// Level, from the clock after `start`: `Lead` begins again in each clock, and CLK stays low.
    pub pause: Signal<In, Bit>,
    /// The cell of the slot's first position, valid with `start`.
    pub first_cell: Signal<In, Bits<16>>,
    /// The cell to read, valid while `shifting`. It rises by `Planes` as CLK falls. On shared
    /// pins it does so as CLK rises too, after the slot's first pulse.
    pub address: Signal<Out, Bits<16>>,
    /// The shift clock, from a register.
    pub clk: Signal<Out, Bit>,
    /// High from the clock after `start` until CLK falls for the last time, and on shared pins
    /// through `Tail`.
    pub shifting: Signal<Out, Bit>,
    /// High from the last clock of `Tail` until the next `start`.
    pub ready: Signal<Out, Bit>,
    /// High while `ready`, if the slot still lacks its clocks under LE.
    pub unfinished: Signal<Out, Bit>,
    /// Level: `LatchClocks` is set.
    pub has_latch_clocks: Signal<Out, Bit>,
    /// Two chains share each data pin.
    shared: Parameter<Bit>,
    low: Setting<{ Register::ClockLow as usize }, 16>,
    high: Setting<{ Register::ClockHigh as usize }, 16>,
    lead: Setting<{ Register::Lead as usize }, 16>,
    tail: Setting<{ Register::Tail as usize }, 16>,
    positions: Setting<{ Register::Positions as usize }, 16>,
    planes: Setting<{ Register::Planes as usize }, 5>,
    latch_clocks: Setting<{ Register::LatchClocks as usize }, 4>,
    active: DFF<Bit>,
    /// The next `start` is for the clocks under LE.
    latch_due: DFF<Bit>,
    level: DFF<Bit>,
    /// `address` is that of the second chain's cell.
    second_cell: DFF<Bit>,
    timer: DFF<Bits<16>>,
    left: DFF<Bits<16>>,
    /// 0, or -1 in the clock after CLK falls.
    left_step: DFF<Bits<16>>,
    cell_address: DFF<Bits<16>>,
    done: Signal<Local, Bit>,
    count: Signal<Local, Bits<16>>,
    waits: Signal<Local, Bit>,
    latch_count: Signal<Local, Bits<5>>,
    moves: Signal<Local, Bits<16>>,
    same_cell: Signal<Local, Bits<16>>,
    next_cell: Signal<Local, Bits<16>>,
}

impl Shifter {
    pub(super) fn new(shared: bool) -> Self {
        Self {
            shared: Parameter::new(shared),
            ..Self::default()
        }
    }
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, active, latch_due, level, second_cell, timer);
        dff_setup!(self, clock, left, left_step, cell_address);
        clock!(
            self,
            clock,
            low,
            high,
            lead,
            tail,
            positions,
            planes,
            latch_clocks
        );
        self.low.bus.next = self.bus.val();
        self.high.bus.next = self.bus.val();
        self.lead.bus.next = self.bus.val();
        self.tail.bus.next = self.bus.val();
        self.positions.bus.next = self.bus.val();
        self.planes.bus.next = self.bus.val();
        self.latch_clocks.bus.next = self.bus.val();
        self.done.next = self.timer.q.val().get_bit(15);
        self.address.next = self.cell_address.q.val();
        self.clk.next = self.level.q.val();
        self.has_latch_clocks.next = self.latch_clocks.value.val().any();
        self.shifting.next = self.active.q.val() || self.second_cell.q.val();
        // Through `done`, Verilator would see a loop from here to `start`.
        self.ready.next = !self.active.q.val() && self.timer.q.val().get_bit(15);
        self.unfinished.next =
            self.latch_due.q.val() && !self.active.q.val() && self.timer.q.val().get_bit(15);

        self.count.next = self.high.value.val();
        self.waits.next = self.hold.val();
        if self.level.q.val() {
            self.count.next = self.low.value.val();
            self.waits.next = false;
            if self.left.q.val().get_bit(15) {
                self.count.next = self.tail.value.val();
            }
        } else if !self.active.q.val() || self.pause.val() {
            self.count.next = self.lead.value.val();
            self.waits.next = !self.active.q.val() && !self.start.val();
        }
        // As in the sequencer, a wait only sets the top bit of the next count.
        self.timer.d.next = self
            .count
            .val()
            .replace_bit(15, self.count.val().get_bit(15) || self.waits.val());
        if !self.done.val() && !self.pause.val() {
            self.timer.d.next = self.timer.q.val() - 1;
        }

        self.left_step.d.next = 0.into();
        if self.done.val() && self.level.q.val() {
            self.left_step.d.next = 0xFFFF.into();
        }
        self.left.d.next = self.left.q.val() + self.left_step.q.val();
        self.latch_count.next = bit_cast::<5, 4>(self.latch_clocks.value.val()) - 2;
        if !self.active.q.val() {
            self.left.d.next = self.positions.value.val();
            if self.latch_due.q.val() {
                self.left.d.next = bit_cast::<16, 5>(self.latch_count.val())
                    .replace_bit(15, self.latch_count.val().get_bit(4));
            }
        }

        // With masks in place of an `if`, synthesis leaves the slow sum only one LUT to pass.
        self.moves.next = 0.into();
        if self.done.val()
            && (self.level.q.val() || (self.active.q.val() && self.second_cell.q.val()))
        {
            self.moves.next = 0xFFFF.into();
        }
        self.same_cell.next = self.cell_address.q.val();
        if self.done.val() && !self.active.q.val() && !self.latch_due.q.val() {
            self.same_cell.next = self.first_cell.val();
        }
        self.next_cell.next =
            self.cell_address.q.val() + bit_cast::<16, 5>(self.planes.value.val());
        self.cell_address.d.next =
            (self.next_cell.val() & self.moves.val()) | (self.same_cell.val() & !self.moves.val());

        if self.done.val() {
            if !self.active.q.val() {
                self.active.d.next = self.start.val();
                if self.latch_due.q.val() {
                    self.latch_due.d.next = !self.start.val();
                } else {
                    self.latch_due.d.next = self.start.val() && self.has_latch_clocks.val();
                    self.second_cell.d.next = false;
                }
            } else if self.level.q.val() {
                self.level.d.next = false;
                self.second_cell.d.next = self.shared.val();
                self.active.d.next = !self.left.q.val().get_bit(15);
            } else {
                self.level.d.next = !self.hold.val() && !self.pause.val();
                self.second_cell.d.next = false;
            }
        }
        if self.reset.val() {
            self.active.d.next = false;
            self.latch_due.d.next = false;
            self.level.d.next = false;
            self.second_cell.d.next = false;
        }
    }
}
