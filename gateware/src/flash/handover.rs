use crate::hdl::*;
use crate::parts::{BusWrite, Fixed, page_strobe};
use chainlight_spec::protocol::{Register, Table};

/// The writes on the bus that a host may make while a show plays. It tries a baud rate with them.
const HARMLESS_WRITES: usize = page_strobe(Table::Pattern as u16);

/// Decides whether the display belongs to the stored show or to a host.
///
/// It is the show's from reset. A host takes it with any command that could change it, and keeps
/// it until the link times out. After a host's `Stop` a timeout does not give it back.
#[derive(LogicBlock, Default)]
pub struct Handover {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Pulse: a stored packet has passed its CRC. It is alone in the FIFO.
    pub accepted: Signal<In, Bit>,
    /// Pulse: the executor has finished a packet.
    pub finished: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Pulse: an `Open`, a column or a step of a `Probe`.
    pub acts: Signal<In, Bit>,
    /// Pulse: a `Show`.
    pub show: Signal<In, Bit>,
    /// Pulse: a `Stop`.
    pub stop: Signal<In, Bit>,
    /// Level: no good packet has come from the host for `Register::Timeout`.
    pub expired: Signal<In, Bit>,
    /// High from the clock after `accepted` until the clock after `finished`.
    pub runs_stored: Signal<Out, Bit>,
    /// High from two clocks after a host's command until the show may have the display again.
    pub yielded: Signal<Out, Bit>,
    /// High from the first stored packet that runs until `yielded`.
    pub playing: Signal<Out, Bit>,
    changing_writes: Fixed<32, { u32::MAX as usize & !HARMLESS_WRITES }>,
    configured_strobe: Fixed<32, { 1 << Register::Configured as usize }>,
    is_stored: DFF<Bit>,
    writes: DFF<Bit>,
    commands: DFF<Bit>,
    has_yielded: DFF<Bit>,
    is_off: DFF<Bit>,
    is_playing: DFF<Bit>,
}

impl Logic for Handover {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_stored, writes, commands, has_yielded);
        dff_setup!(self, clock, is_off, is_playing);
        self.runs_stored.next = self.is_stored.q.val();
        self.yielded.next = self.has_yielded.q.val();
        self.playing.next = self.is_playing.q.val();
        self.writes.d.next = (self.bus.val().strobes & self.changing_writes.val()) != 0;
        self.commands.d.next = self.acts.val() || self.show.val() || self.stop.val();

        if self.finished.val() {
            self.is_stored.d.next = false;
        }
        if self.accepted.val() {
            self.is_stored.d.next = true;
            self.is_playing.d.next = true;
        }
        if self.expired.val() && !self.is_off.q.val() {
            self.has_yielded.d.next = false;
        }
        if !self.is_stored.q.val() {
            if self.writes.q.val() || self.commands.q.val() {
                self.has_yielded.d.next = true;
                self.is_playing.d.next = false;
            }
            if self.show.val() || ((self.bus.val().strobes & self.configured_strobe.val()) != 0) {
                self.is_off.d.next = false;
            }
            if self.stop.val() {
                self.is_off.d.next = true;
            }
        }
        if self.reset.val() {
            self.is_stored.d.next = false;
            self.has_yielded.d.next = false;
            self.is_off.d.next = false;
            self.is_playing.d.next = false;
        }
    }
}
