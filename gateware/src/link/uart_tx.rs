use rust_hdl::prelude::*;

/// Sends 8N1. `step` is as in [`super::UartRx`].
///
/// `data` is taken in a clock where `valid` and `ready` are both high. `idle` says that the last
/// stop bit is over. `low` is the line inverted, so that it idles from power-on.
#[derive(LogicBlock, Default)]
pub struct UartTx {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub step: Signal<In, Bits<16>>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub idle: Signal<Out, Bit>,
    pub low: Signal<Out, Bit>,
    /// The top bit is the carry, which ends a bit.
    phase: DFF<Bits<17>>,
    /// The start bit and the data, inverted.
    shift: DFF<Bits<9>>,
    /// A one for each bit still to begin.
    left: DFF<Bits<10>>,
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
        self.phase.d.next = (self.phase.q.val() & 65535) + bit_cast::<17, 16>(self.step.val());
        if self.phase.q.val().get_bit(16) {
            self.out.d.next = self.shift.q.val().get_bit(0);
            self.sending.d.next = self.left.q.val().get_bit(0);
            self.shift.d.next = self.shift.q.val() >> 1;
            self.left.d.next = self.left.q.val() >> 1;
        }
        if self.valid.val() && self.ready.val() {
            self.shift.d.next = (bit_cast::<9, 8>(self.inverted.val()) << 1) | 1;
            self.left.d.next = 1023.into();
        }
        if self.reset.val() {
            self.shift.d.next = 0.into();
            self.left.d.next = 0.into();
            self.out.d.next = false;
        }
    }
}
