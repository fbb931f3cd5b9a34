use crate::hdl::*;
use crate::parts::{BusWrite, Setting};
use chainlight_spec::protocol::Register;

/// Pauses a running display between two slots, so that a probe can use the chains.
///
/// The slot that has just been latched is lit as usual, but the next one does not begin to shift.
/// So nothing is in the chips that the probe could spoil, and the display goes on where it was.
#[derive(LogicBlock, Default)]
pub(super) struct Pause {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: a pause is wanted.
    pub wanted: Signal<In, Bit>,
    /// Pulse from the sequencer: a latch ends, and the next slot's shift starts.
    pub take: Signal<In, Bit>,
    /// Level from the sequencer: the latched slot's light is over.
    pub awaits_shift: Signal<In, Bit>,
    /// High from the clock after a `take` until `wanted` falls. The data pins are to be zero.
    pub active: Signal<Out, Bit>,
    /// High while `active`, and for `Lead` after it, which is the first bit's setup time.
    pub hold: Signal<Out, Bit>,
    /// High while `active`, once the light is over. The pins are free.
    pub paused: Signal<Out, Bit>,
    lead: Setting<{ Register::Lead as u64 }, 16>,
    is_active: DFF<Bit>,
    is_paused: DFF<Bit>,
    timer: DFF<Bits<16>>,
}

impl Logic for Pause {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_active, is_paused, timer);
        clock!(self, clock, lead);
        self.lead.bus.next = self.bus.val();
        self.active.next = self.is_active.q.val();
        self.hold.next = self.is_active.q.val() || !self.timer.q.val().get_bit(15);
        self.paused.next = self.is_paused.q.val();

        self.is_active.d.next = self.wanted.val() && (self.is_active.q.val() || self.take.val());
        self.is_paused.d.next =
            self.wanted.val() && self.is_active.q.val() && self.awaits_shift.val();
        if self.is_active.q.val() {
            self.timer.d.next = self.lead.value.val();
        } else if !self.timer.q.val().get_bit(15) {
            self.timer.d.next = self.timer.q.val() - 1;
        }
    }
}
