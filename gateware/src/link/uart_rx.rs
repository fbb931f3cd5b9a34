use crate::hdl::*;
use crate::parts::{BitIndex, Fixed};

/// One bit time, in the units of a phase accumulator.
pub(super) const BIT_TIME: usize = 1 << 16;
/// The start bit, eight data bits and the stop bit.
pub(super) const FRAME_BITS: usize = 10;

/// Receives 8N1 at four clocks a bit or more, timed by a phase accumulator.
///
/// A byte with a low stop bit is dropped, and so is a start bit that is over by its middle.
#[derive(LogicBlock, Default)]
pub struct UartRx {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// The receive line, one register after the pin.
    pub line: Signal<In, Bit>,
    /// The share of a bit time that one clock is, in 65,536ths.
    pub step: Signal<In, Bits<16>>,
    /// The received byte, valid with `valid` and for one bit time after it.
    pub data: Signal<Out, Bits<8>>,
    /// Pulses in the middle of a good stop bit.
    pub valid: Signal<Out, Bit>,
    /// High once the line has been low for 256 clocks, until it rises.
    pub held_low: Signal<Out, Bit>,
    half_bit_time: Fixed<17, { BIT_TIME / 2 }>,
    phase_mask: Fixed<17, { BIT_TIME - 1 }>,
    stop_bit: BitIndex<{ FRAME_BITS - 1 }>,
    level: DFF<Bit>,
    was_high: DFF<Bit>,
    active: DFF<Bit>,
    /// The top bit is the carry, which marks the middle of a bit.
    phase: DFF<Bits<17>>,
    /// One-hot, from the start bit to the stop bit.
    bit_position: DFF<Bits<FRAME_BITS>>,
    shift: DFF<Bits<8>>,
    done: DFF<Bit>,
    low_clocks: DFF<Bits<9>>,
}

impl Logic for UartRx {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, level, was_high, active, phase, bit_position);
        dff_setup!(self, clock, shift, done, low_clocks);
        self.data.next = self.shift.q.val();
        self.valid.next = self.done.q.val();
        self.held_low.next = self.low_clocks.q.val().get_bit(8);
        self.level.d.next = self.line.val();
        self.was_high.d.next = self.level.q.val();
        self.done.d.next = false;

        if !self.active.q.val() {
            self.active.d.next = self.was_high.q.val() && !self.level.q.val();
            // Half a bit, plus the two clocks that seeing the edge and the carry take.
            self.phase.d.next =
                (bit_cast::<17, 16>(self.step.val()) << 1) + self.half_bit_time.val();
            self.bit_position.d.next = 1.into();
        } else {
            self.phase.d.next =
                (self.phase.q.val() & self.phase_mask.val()) + bit_cast::<17, 16>(self.step.val());
            if self.phase.q.val().get_bit(16) {
                self.bit_position.d.next = self.bit_position.q.val() << 1;
                if self.bit_position.q.val().get_bit(self.stop_bit.index()) {
                    self.active.d.next = false;
                    self.done.d.next = self.level.q.val();
                } else {
                    self.shift.d.next =
                        (self.shift.q.val() >> 1).replace_bit(7, self.level.q.val());
                }
                // A start bit that is over by its middle was a glitch.
                if self.bit_position.q.val().get_bit(0) && self.level.q.val() {
                    self.active.d.next = false;
                }
            }
        }

        if self.level.q.val() {
            self.low_clocks.d.next = 0.into();
        } else if !self.held_low.val() {
            self.low_clocks.d.next = self.low_clocks.q.val() + 1;
        }
        if self.reset.val() {
            self.active.d.next = false;
        }
    }
}
