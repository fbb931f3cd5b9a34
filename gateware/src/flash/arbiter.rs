use crate::hdl::*;

/// Gives the packet receiver its bytes, from the host or from the flash.
///
/// The host comes first, since the UART cannot wait: its byte ends a stored packet with a zero,
/// and reaches the receiver within 30 clocks. A host's packet that has stopped half way is ended
/// in the same way, if the player needs the receiver.
#[derive(LogicBlock, Default)]
pub struct Arbiter {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Pulses once in each unit of the player's timer.
    pub tick: Signal<In, Bit>,
    /// The next byte from the host, valid with `host_valid`.
    pub host_data: Signal<In, Bits<8>>,
    /// With `host_ready`: takes `host_data`.
    pub host_valid: Signal<In, Bit>,
    /// High when a byte from the host can be taken.
    pub host_ready: Signal<Out, Bit>,
    /// Level: the player has a packet to read. A host's packet is ended after 16 of `tick` with no
    /// byte.
    pub wanted: Signal<In, Bit>,
    /// High while the FIFO has something at its head.
    pub queued: Signal<In, Bit>,
    /// High while no packet is being received, and every packet has been run and answered.
    pub calm: Signal<Out, Bit>,
    /// Pulse, at most one clock after `calm`: a stored packet begins.
    pub open: Signal<In, Bit>,
    /// High from the clock after `open` until the packet's zero is on its way.
    pub is_open: Signal<Out, Bit>,
    /// High from when a host's byte has ended a stored packet until the next `open`.
    pub interrupted: Signal<Out, Bit>,
    /// The next byte from the flash, valid with `flash_valid`.
    pub flash_data: Signal<In, Bits<8>>,
    /// High while `flash_data` is offered.
    pub flash_valid: Signal<In, Bit>,
    /// Pulses one clock after a byte other than zero is taken from the flash.
    pub flash_take: Signal<Out, Bit>,
    /// High while the FIFO has no room. It ends a stored packet, as erased flash has no zero.
    pub full: Signal<In, Bit>,
    /// The next byte for the receiver, valid with `valid`.
    pub data: Signal<Out, Bits<8>>,
    /// High until `data` is taken.
    pub valid: Signal<Out, Bit>,
    /// High when the receiver can take a byte.
    pub ready: Signal<In, Bit>,
    /// The last byte that the receiver took was from the flash, so its verdict is on a stored packet.
    pub stored: Signal<Out, Bit>,
    held: DFF<Bits<8>>,
    pending: DFF<Bit>,
    /// The host's last byte did not end a packet.
    host_is_open: DFF<Bit>,
    /// The units of `tick` since that byte, up to 16.
    silence: DFF<Bits<5>>,
    flash_is_open: DFF<Bit>,
    was_interrupted: DFF<Bit>,
    taking: DFF<Bit>,
    octet: DFF<Bits<8>>,
    offered: DFF<Bit>,
    offers_stored: DFF<Bit>,
    took_stored: DFF<Bit>,
    /// The clocks for which nothing has been under way, up to 8. A packet takes 4 to pass from the
    /// receiver to the head of the FIFO.
    calm_clocks: DFF<Bits<4>>,
    active: DFF<Bit>,
}

impl Logic for Arbiter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, pending, host_is_open, silence);
        dff_setup!(self, clock, flash_is_open, was_interrupted, taking, octet);
        dff_setup!(self, clock, offered, offers_stored, took_stored);
        dff_setup!(self, clock, calm_clocks, active);
        self.host_ready.next = !self.pending.q.val();
        self.calm.next =
            self.calm_clocks.q.val().get_bit(3) && !self.active.q.val() && !self.pending.q.val();
        self.is_open.next = self.flash_is_open.q.val();
        self.interrupted.next = self.was_interrupted.q.val();
        self.flash_take.next = self.taking.q.val();
        self.data.next = self.octet.q.val();
        self.valid.next = self.offered.q.val();
        self.stored.next = self.took_stored.q.val();
        self.taking.d.next = false;

        self.active.d.next = self.pending.q.val()
            || self.host_is_open.q.val()
            || self.flash_is_open.q.val()
            || self.offered.q.val()
            || !self.ready.val()
            || self.queued.val();
        if self.active.q.val() {
            self.calm_clocks.d.next = 0.into();
        } else if !self.calm_clocks.q.val().get_bit(3) {
            self.calm_clocks.d.next = self.calm_clocks.q.val() + 1;
        }
        if self.pending.q.val() {
            self.silence.d.next = 0.into();
        } else if self.tick.val() && !self.silence.q.val().get_bit(4) {
            self.silence.d.next = self.silence.q.val() + 1;
        }

        if self.offered.q.val() {
            if self.ready.val() {
                self.offered.d.next = false;
                self.took_stored.d.next = self.offers_stored.q.val();
            }
        } else if self.flash_is_open.q.val() {
            self.offers_stored.d.next = true;
            self.octet.d.next = self.flash_data.val();
            if self.pending.q.val() || self.full.val() {
                self.octet.d.next = 0.into();
                self.offered.d.next = true;
                self.flash_is_open.d.next = false;
                self.was_interrupted.d.next = self.pending.q.val();
            } else if self.flash_valid.val() {
                self.offered.d.next = true;
                self.flash_is_open.d.next = self.flash_data.val().any();
                self.taking.d.next = self.flash_data.val().any();
            }
        } else if !self.open.val() {
            self.offers_stored.d.next = false;
            self.octet.d.next = 0.into();
            if self.pending.q.val() {
                self.octet.d.next = self.held.q.val();
                self.offered.d.next = true;
                self.pending.d.next = false;
                self.host_is_open.d.next = self.held.q.val().any();
            } else if self.host_is_open.q.val()
                && self.wanted.val()
                && self.silence.q.val().get_bit(4)
            {
                self.offered.d.next = true;
                self.host_is_open.d.next = false;
            }
        }
        if self.open.val() {
            self.flash_is_open.d.next = true;
            self.was_interrupted.d.next = false;
        }
        if !self.pending.q.val() {
            self.held.d.next = self.host_data.val();
            self.pending.d.next = self.host_valid.val();
        }

        if self.reset.val() {
            self.pending.d.next = false;
            self.host_is_open.d.next = false;
            self.flash_is_open.d.next = false;
            self.offered.d.next = false;
        }
    }
}
