use crate::hdl::*;
use crate::parts::{BusWrite, Fixed};
use chainlight_spec::protocol::Register;

/// Starts and stops the display.
///
/// The display is stopped from reset until `Register::Configured` is set and a `show` has flipped a
/// frame to the front. A `show` before that does nothing. Any write to `Register::Configured` stops
/// the display again.
#[derive(LogicBlock, Default)]
pub struct Conductor {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Pulse: a `Show` command.
    pub show: Signal<In, Bit>,
    /// With `show`: the command flips the frame buffers.
    pub flip: Signal<In, Bit>,
    /// Pulse: a `Stop` command.
    pub stop: Signal<In, Bit>,
    /// Level: the link has timed out. It stops the display, but never while a `show` waits.
    pub expired: Signal<In, Bit>,
    /// Pulse from the scanner: `request` has taken effect.
    pub swapped: Signal<In, Bit>,
    /// Level from the scanner: it has stopped.
    pub idle: Signal<In, Bit>,
    /// Pulses one clock after a `show` that is accepted.
    pub request: Signal<Out, Bit>,
    /// Level: the scanner is to run.
    pub run: Signal<Out, Bit>,
    /// Level: the host has set `Register::Configured` since reset.
    pub configured: Signal<Out, Bit>,
    /// High from the clock after an accepted `show` until `swapped`, and from the clock after
    /// `stop` until `idle`.
    pub busy: Signal<Out, Bit>,
    configured_strobe: Fixed<32, { 1 << Register::Configured as usize }>,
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
        dff_setup!(self, clock, is_configured, has_frame, wanted, requesting);
        dff_setup!(self, clock, swapping, stopping);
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
