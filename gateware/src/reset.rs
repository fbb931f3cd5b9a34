use crate::hdl::*;

/// Generates the synchronous reset from the PLL's lock.
///
/// `reset` is high from power-on, and from three clocks after `locked` falls, until `locked` has
/// been high for 1,024 clocks. That is over 20 us, before which block RAM has been seen to read
/// zeros.
#[derive(LogicBlock, Default)]
pub struct Reset {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// High while the clock is good. It is synchronised here, so it may change at any time.
    pub locked: Signal<In, Bit>,
    /// Active high, from a register.
    pub reset: Signal<Out, Bit>,
    synchronizer: DFF<Bits<2>>,
    count: DFF<Bits<11>>,
}

impl Logic for Reset {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, synchronizer, count);
        self.reset.next = !self.count.q.val().get_bit(10);
        self.synchronizer.d.next =
            (self.synchronizer.q.val() << 1).replace_bit(0, self.locked.val());
        if !self.synchronizer.q.val().get_bit(1) {
            self.count.d.next = 0.into();
        } else if self.reset.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
    }
}
