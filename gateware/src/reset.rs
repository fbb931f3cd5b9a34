use rust_hdl::prelude::*;

/// Holds `reset` from power-on, and from three clocks after `locked` falls, until it has been high
/// for 1,024 clocks. That is over 20 us, before which block RAM has been seen to read zeros.
#[derive(LogicBlock, Default)]
pub struct Reset {
    pub clock: Signal<In, Clock>,
    /// May change at any time.
    pub locked: Signal<In, Bit>,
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
