use super::uart_rx::{BIT_TIME, FRAME_BITS};
use crate::hdl::*;
use crate::parts::Fixed;

/// Sends 8N1, timed by a phase accumulator.
///
/// `data` is taken in a clock where `valid` and `ready` are both high.
#[derive(LogicBlock, Default)]
pub struct UartTx {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// The share of a bit time that one clock is, in 65,536ths.
    pub step: Signal<In, Bits<16>>,
    /// The byte to send, valid with `valid`.
    pub data: Signal<In, Bits<8>>,
    /// High while `data` is offered.
    pub valid: Signal<In, Bit>,
    /// High when a byte can be taken, which is from the start of the stop bit before it.
    pub ready: Signal<Out, Bit>,
    /// High once the last stop bit is over.
    pub idle: Signal<Out, Bit>,
    /// The line, inverted so that it is idle from power-on. It comes from a register.
    pub low: Signal<Out, Bit>,
    phase_mask: Fixed<17, { BIT_TIME - 1 }>,
    whole_frame: Fixed<FRAME_BITS, { (1 << FRAME_BITS) - 1 }>,
    /// The top bit is the carry, which ends a bit.
    phase: DFF<Bits<17>>,
    /// The start bit and the data, inverted.
    shift: DFF<Bits<9>>,
    /// A one for each bit still to begin.
    left: DFF<Bits<FRAME_BITS>>,
    sending: DFF<Bit>,
    out: DFF<Bit>,
    inverted: Signal<Local, Bits<8>>,
}

impl Logic for UartTx {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, shift, left, sending, out);
        self.ready.next = !self.left.q.val().get_bit(0);
        self.idle.next = self.ready.val() && !self.sending.q.val();
        self.low.next = self.out.q.val();
        self.inverted.next = !self.data.val();
        self.phase.d.next =
            (self.phase.q.val() & self.phase_mask.val()) + bit_cast::<17, 16>(self.step.val());
        if self.phase.q.val().get_bit(16) {
            self.out.d.next = self.shift.q.val().get_bit(0);
            self.sending.d.next = self.left.q.val().get_bit(0);
            self.shift.d.next = self.shift.q.val() >> 1;
            self.left.d.next = self.left.q.val() >> 1;
        }
        if self.valid.val() && self.ready.val() {
            self.shift.d.next = (bit_cast::<9, 8>(self.inverted.val()) << 1) | 1;
            self.left.d.next = self.whole_frame.val();
        }
        if self.reset.val() {
            self.shift.d.next = 0.into();
            self.left.d.next = 0.into();
            self.out.d.next = false;
        }
    }
}
