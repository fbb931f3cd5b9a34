use crate::parts::{BusWrite, Fixed};
use chainlight_spec::protocol::Register;
use rust_hdl::prelude::*;

/// Decides whether the display runs.
///
/// It is stopped from reset until `Register::Configured` is set and a `show` has flipped a frame
/// to the front; a `show` before that does nothing. After any other `show`, `request` pulses and
/// `busy` is high until `swapped`. After `stop`, `busy` is high until `idle`. `expired` stops the
/// display too, but never while a `show` waits.
#[derive(LogicBlock, Default)]
pub struct Conductor {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub bus: Signal<In, BusWrite>,
    pub show: Signal<In, Bit>,
    pub flip: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    pub expired: Signal<In, Bit>,
    pub swapped: Signal<In, Bit>,
    pub idle: Signal<In, Bit>,
    pub request: Signal<Out, Bit>,
    pub run: Signal<Out, Bit>,
    pub configured: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    configured_strobe: Fixed<32, { 1 << Register::Configured as u64 }>,
    data: Signal<Local, Bits<16>>,
    is_configured: DFF<Bit>,
    has_frame: DFF<Bit>,
    wanted: DFF<Bit>,
    requesting: DFF<Bit>,
    swapping: DFF<Bit>,
    stopping: DFF<Bit>,
}

impl Logic for Conductor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            is_configured,
            has_frame,
            wanted,
            requesting,
            swapping,
            stopping
        );
        self.request.next = self.requesting.q.val();
        self.run.next = self.wanted.q.val();
        self.configured.next = self.is_configured.q.val();
        self.busy.next = self.swapping.q.val() || self.stopping.q.val();
        self.data.next = self.bus.val().data;
        self.requesting.d.next = false;

        if self.swapped.val() {
            self.swapping.d.next = false;
        }
        if self.idle.val() {
            self.stopping.d.next = false;
        }
        if self.expired.val() && !self.swapping.q.val() {
            self.wanted.d.next = false;
        }
        if self.show.val()
            && self.is_configured.q.val()
            && (self.flip.val() || self.has_frame.q.val())
        {
            self.has_frame.d.next = true;
            self.requesting.d.next = true;
            self.swapping.d.next = true;
        }
        if self.requesting.q.val() {
            self.wanted.d.next = true;
        }
        if self.stop.val() {
            self.wanted.d.next = false;
            self.stopping.d.next = true;
        }
        if (self.bus.val().strobes & self.configured_strobe.val()) != 0 {
            self.is_configured.d.next = self.data.val().get_bit(0);
            self.has_frame.d.next = false;
            self.wanted.d.next = false;
        }
        if self.reset.val() {
            self.is_configured.d.next = false;
            self.has_frame.d.next = false;
            self.wanted.d.next = false;
            self.requesting.d.next = false;
            self.swapping.d.next = false;
        }
    }
}
