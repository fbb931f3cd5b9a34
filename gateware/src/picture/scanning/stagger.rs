use crate::hdl::*;
use crate::parts::{BusWrite, Setting};
use crate::picture::Drive;
use chainlight_spec::protocol::Register;

/// Delays the LED pins by three clocks to meet the data from the frame store, and staggers the OE
/// groups.
///
/// With `Register::Stagger` set, group g's OE is g clocks later still. Both of its edges move, so
/// every group has the same duty cycle.
#[derive(LogicBlock, Default)]
pub struct Stagger {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// The LED pins, in step with the address of the frame store.
    pub early: Signal<In, Drive>,
    /// `early`, three clocks later.
    pub late: Signal<Out, Drive>,
    enabled: Setting<{ Register::Stagger as usize }, 1>,
    /// The last three masks, newest lowest.
    past: DFF<Bits<12>>,
    first: DFF<Drive>,
    second: DFF<Drive>,
    third: DFF<Drive>,
    now: Signal<Local, Bits<4>>,
    skewed: Signal<Local, Bits<4>>,
}

impl Logic for Stagger {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, past, first, second, third);
        clock!(self, clock, enabled);
        self.enabled.bus.next = self.bus.val();
        self.now.next = self.early.val().lit;
        self.past.d.next = (self.past.q.val() << 4) | bit_cast::<12, 4>(self.now.val());
        self.skewed.next = self.now.val();
        for group in 1..4 {
            self.skewed.next = self
                .skewed
                .val()
                .replace_bit(group, self.past.q.val().get_bit((5 * group) - 4));
        }
        self.first.d.next = self.early.val();
        if self.enabled.value.val().any() {
            self.first.d.next.lit = self.skewed.val();
        }
        self.second.d.next = self.first.q.val();
        self.third.d.next = self.second.q.val();
        self.late.next = self.third.q.val();
    }
}
