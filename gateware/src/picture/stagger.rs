use super::Drive;
use crate::parts::{BusWrite, Setting};
use chainlight_spec::protocol::Register;
use rust_hdl::prelude::*;

/// Delays `early` by three clocks, to meet the data from memory.
///
/// With `Register::Stagger` set, group g's light is g clocks later still. Both of its edges move,
/// so every group gets the same light.
#[derive(LogicBlock, Default)]
pub struct Stagger {
    pub clock: Signal<In, Clock>,
    pub bus: Signal<In, BusWrite>,
    pub early: Signal<In, Drive>,
    pub late: Signal<Out, Drive>,
    enabled: Setting<{ Register::Stagger as u64 }, 1>,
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
