use super::Fixed;
use crate::hdl::*;
use chainlight_spec::protocol::CRC_POLYNOMIAL;

/// A serial CRC-32, which takes one bit a clock, lowest bit first.
#[derive(LogicBlock, Default)]
pub struct Crc32 {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Begins a new message. It overrides `start`.
    pub clear: Signal<In, Bit>,
    /// Pulse: takes `data`. It must wait until `busy` is low.
    pub start: Signal<In, Bit>,
    /// The next byte of the message, valid with `start`.
    pub data: Signal<In, Bits<8>>,
    /// High for the eight clocks after `start`.
    pub busy: Signal<Out, Bit>,
    /// The CRC register before its final inversion, valid while `busy` is low.
    pub remainder: Signal<Out, Bits<32>>,
    polynomial: Fixed<32, { CRC_POLYNOMIAL as usize }>,
    ones: Fixed<32, 0xFFFF_FFFF>,
    sum: DFF<Bits<32>>,
    pending: DFF<Bits<8>>,
    /// A one for each bit still to go.
    left: DFF<Bits<8>>,
}

impl Logic for Crc32 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum, pending, left);
        self.busy.next = self.left.q.val().get_bit(0);
        self.remainder.next = self.sum.q.val();
        self.pending.d.next = self.pending.q.val() >> 1;
        self.left.d.next = self.left.q.val() >> 1;
        if self.busy.val() {
            self.sum.d.next = self.sum.q.val() >> 1;
            if self.sum.q.val().get_bit(0) ^ self.pending.q.val().get_bit(0) {
                self.sum.d.next = (self.sum.q.val() >> 1) ^ self.polynomial.val();
            }
        }
        if self.start.val() {
            self.pending.d.next = self.data.val();
            self.left.d.next = 0xFF.into();
        }
        if self.clear.val() {
            self.sum.d.next = self.ones.val();
            self.left.d.next = 0.into();
        }
    }
}
