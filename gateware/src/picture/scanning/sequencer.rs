use crate::hdl::*;
use crate::parts::{BusWrite, Setting};
use chainlight_spec::protocol::Register;

/// Latches each slot and lights it, while the next one shifts.
///
/// A slot is `Latch`, `Settle`, and then `lit_ticks` and `gap_ticks` once for each turn. The mask
/// of groups rotates between turns. The slot's flags are read in the last clock of the latch, when
/// `take` is high.
#[derive(LogicBlock, Default)]
pub struct Sequencer {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: the display runs. When it falls, the current slot ends as usual.
    pub run: Signal<In, Bit>,
    /// From the clock after `take`: the countdown for OE asserted, in each turn.
    pub lit_ticks: Signal<In, Bits<16>>,
    /// From the clock after `take`: the countdown for the dark time after each turn.
    pub gap_ticks: Signal<In, Bits<16>>,
    /// With `take`: the mask of the OE groups that are lit in the first turn.
    pub groups: Signal<In, Bits<4>>,
    /// With `take`: the number of turns, less one.
    pub turns: Signal<In, Bits<2>>,
    /// With `take`: the next slot's shift must wait for this slot's light to end.
    pub quiet: Signal<In, Bit>,
    /// With `take`: this slot lights nothing.
    pub dark: Signal<In, Bit>,
    /// Read during `Settle`: the next slot is on another row.
    pub new_row: Signal<In, Bit>,
    /// Level: the next slot has been shifted. The next latch waits for it.
    pub shift_ready: Signal<In, Bit>,
    /// Level: the row pins have settled. The light waits for it.
    pub row_ready: Signal<In, Bit>,
    /// Pulses in the last clock of the latch.
    pub take: Signal<Out, Bit>,
    /// Pulses as the last gap ends, if `new_row` was high.
    pub change_row: Signal<Out, Bit>,
    /// High from the last clock of the last gap until the latch, while the display runs.
    pub awaits_shift: Signal<Out, Bit>,
    /// High from a quiet slot's latch until its last gap ends.
    pub hold: Signal<Out, Bit>,
    /// High while the display is stopped, which lasts eight clocks or more.
    pub idle: Signal<Out, Bit>,
    /// Latch enable.
    pub le: Signal<Out, Bit>,
    /// Output enable: one bit for each OE group, high when lit.
    pub lit: Signal<Out, Bits<4>>,
    latch: Setting<{ Register::Latch as usize }, 16>,
    settle: Setting<{ Register::Settle as usize }, 16>,
    used: Setting<{ Register::Groups as usize }, 4>,
    // One flip-flop a state keeps the decisions short enough for 50 MHz.
    stopped: DFF<Bit>,
    latching: DFF<Bit>,
    settling: DFF<Bit>,
    lighting: DFF<Bit>,
    between_turns: DFF<Bit>,
    after_turns: DFF<Bit>,
    timer: DFF<Bits<16>>,
    /// Counts eight clocks before the display starts again.
    stopped_clocks: DFF<Bits<4>>,
    mask: DFF<Bits<4>>,
    turns_left: DFF<Bits<2>>,
    holding: DFF<Bit>,
    row_due: DFF<Bit>,
    done: Signal<Local, Bit>,
    count: Signal<Local, Bits<16>>,
    to_latch: Signal<Local, Bit>,
    to_light: Signal<Local, Bit>,
    moved: Signal<Local, Bits<5>>,
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stopped, latching, settling, lighting);
        dff_setup!(self, clock, between_turns, after_turns, timer);
        dff_setup!(self, clock, stopped_clocks, mask, turns_left, holding);
        dff_setup!(self, clock, row_due);
        clock!(self, clock, latch, settle, used);
        self.latch.bus.next = self.bus.val();
        self.settle.bus.next = self.bus.val();
        self.used.bus.next = self.bus.val();
        self.done.next = self.timer.q.val().get_bit(15);
        self.take.next = self.latching.q.val() && self.done.val();
        self.change_row.next = self.after_turns.q.val() && self.done.val() && self.row_due.q.val();
        // Through `done`, Verilator would see a loop by way of the shifter.
        self.awaits_shift.next =
            self.after_turns.q.val() && self.timer.q.val().get_bit(15) && self.run.val();
        self.hold.next = self.holding.q.val();
        self.idle.next = self.stopped.q.val();
        self.le.next = self.latching.q.val();
        self.lit.next = 0.into();
        if self.lighting.q.val() {
            self.lit.next = self.mask.q.val();
        }
        self.to_latch.next = self.after_turns.q.val() && self.shift_ready.val();
        self.to_light.next =
            self.between_turns.q.val() || (self.settling.q.val() && self.row_ready.val());
        self.moved.next = bit_cast::<5, 4>(self.mask.q.val()) << 1;

        // The state alone chooses the next count, and a wait only sets its top bit. So the other
        // blocks' `ready` reaches one flip-flop of the timer, and not all of them.
        self.count.next = self.gap_ticks.val();
        if self.after_turns.q.val() || self.stopped.q.val() {
            self.count.next = self.latch.value.val();
        } else if self.between_turns.q.val() || self.settling.q.val() {
            self.count.next = self.lit_ticks.val();
        } else if self.latching.q.val() {
            self.count.next = self.settle.value.val();
        }
        self.timer.d.next = self.count.val();
        if !self.done.val() {
            self.timer.d.next = self.timer.q.val() - 1;
        } else if (self.stopped.q.val() && !self.stopped_clocks.q.val().get_bit(3))
            || (self.after_turns.q.val() && !self.shift_ready.val())
            || (self.settling.q.val() && !self.row_ready.val())
        {
            self.timer.d.next = self.count.val().replace_bit(15, true);
        }

        if self.done.val() {
            self.stopped.d.next = (self.stopped.q.val() && !self.stopped_clocks.q.val().get_bit(3))
                || (self.to_latch.val() && !self.run.val());
            self.latching.d.next = (self.stopped.q.val() && self.stopped_clocks.q.val().get_bit(3))
                || (self.to_latch.val() && self.run.val());
            self.settling.d.next =
                self.latching.q.val() || (self.settling.q.val() && !self.row_ready.val());
            self.lighting.d.next = self.to_light.val();
            self.between_turns.d.next = self.lighting.q.val() && self.turns_left.q.val().any();
            self.after_turns.d.next = (self.lighting.q.val() && !self.turns_left.q.val().any())
                || (self.after_turns.q.val() && !self.shift_ready.val());
            if self.lighting.q.val() {
                self.turns_left.d.next = self.turns_left.q.val() - 1;
                self.mask.d.next = self.moved.val().get_bits::<4>(0) & self.used.value.val();
                if (self.moved.val() | bit_cast::<5, 4>(self.used.value.val()))
                    != bit_cast::<5, 4>(self.used.value.val())
                {
                    self.mask.d.next =
                        (self.moved.val().get_bits::<4>(0) & self.used.value.val()) | 1;
                }
            }
            if self.after_turns.q.val() {
                self.holding.d.next = false;
                self.row_due.d.next = false;
            }
        }
        if self.settling.q.val() {
            self.row_due.d.next = self.new_row.val();
        }
        if self.take.val() {
            self.turns_left.d.next = self.turns.val();
            self.holding.d.next = self.quiet.val();
            self.mask.d.next = self.groups.val();
            if self.dark.val() {
                self.mask.d.next = 0.into();
            }
        }

        // The cursor and the table need these clocks to come back to the first slot.
        if !self.stopped.q.val() || !self.run.val() || !self.shift_ready.val() {
            self.stopped_clocks.d.next = 0.into();
        } else if !self.stopped_clocks.q.val().get_bit(3) {
            self.stopped_clocks.d.next = self.stopped_clocks.q.val() + 1;
        }
        if self.reset.val() {
            self.stopped.d.next = true;
            self.latching.d.next = false;
            self.settling.d.next = false;
            self.lighting.d.next = false;
            self.between_turns.d.next = false;
            self.after_turns.d.next = false;
        }
    }
}
