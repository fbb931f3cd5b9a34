use super::{
    FlashDrive, arbiter::Arbiter, handover::Handover, player::Player, reader::FlashReader,
    registers::PlayerRegisters,
};
use crate::hdl::*;
use crate::interface::{Action, EngineState, LinkState, PlayerState};
use crate::parts::{BitIndex, BusWrite, Fixed, PAGE_BITS};
use chainlight_spec::protocol::{Identity, player::NEXT_LOW};

/// All that plays a show from the flash. It stands between the UART and the packet receiver, and
/// follows what the executor does.
///
/// A stored packet passes the same receiver, FIFO and executor as a host's, and gets no reply.
#[derive(LogicBlock, Default)]
pub struct Standalone {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. The show starts when it falls.
    pub reset: Signal<In, Bit>,
    /// The flash's pins, from registers.
    pub pins: Signal<Out, FlashDrive>,
    /// The flash's data, one register after the pin.
    pub miso: Signal<In, Bit>,
    /// The next byte from the host, valid with `host_valid`.
    pub host_data: Signal<In, Bits<8>>,
    /// With `host_ready`: takes `host_data`.
    pub host_valid: Signal<In, Bit>,
    /// High when a byte from the host can be taken. It is high again within 30 clocks.
    pub host_ready: Signal<Out, Bit>,
    /// The next byte for the receiver, valid with `valid`.
    pub data: Signal<Out, Bits<8>>,
    /// High until `data` is taken.
    pub valid: Signal<Out, Bit>,
    /// High when the receiver can take a byte.
    pub ready: Signal<In, Bit>,
    /// What the link does.
    pub link: Signal<In, LinkState>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// What the executor does.
    pub action: Signal<In, Action>,
    /// What the display engine does.
    pub engine: Signal<In, EngineState>,
    /// What the link must know.
    pub state: Signal<Out, PlayerState>,
    page_offset: BitIndex<PAGE_BITS>,
    register_page: Fixed<4, { NEXT_LOW as usize >> PAGE_BITS }>,
    reader: FlashReader,
    arbiter: Arbiter,
    player: Player,
    registers: PlayerRegisters,
    handover: Handover,
    accepted_pulse: DFF<Bit>,
    /// The executor's address is among the player's registers.
    on_registers: DFF<Bit>,
    /// The same, unless a host has the display. Its `Selects` may then run on through that page.
    claims_write: DFF<Bit>,
    is_register_page: Signal<Local, Bit>,
    /// The packet that runs has fetched two bytes.
    has_fetched: DFF<Bit>,
    address: Signal<Local, Bits<16>>,
}

impl Standalone {
    pub fn new(identity: Identity) -> Self {
        Self {
            player: Player::new(identity),
            ..Self::default()
        }
    }
}

impl Logic for Standalone {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, accepted_pulse, has_fetched, on_registers);
        dff_setup!(self, clock, claims_write);
        clock!(self, clock, reader, arbiter, player, registers, handover);
        self.accepted_pulse.d.next = self.link.val().good && self.arbiter.stored.val();
        self.state.next.present = true;
        self.state.next.closes_link = self.accepted_pulse.q.val();

        self.reader.reset.next = self.reset.val();
        self.reader.tick.next = self.link.val().tick;
        self.reader.wake.next = self.player.wake.val();
        self.reader.read.next = self.player.read.val();
        self.reader.address.next = self.registers.address.val();
        self.reader.take.next = self.player.take.val() || self.arbiter.flash_take.val();
        self.reader.close.next = self.player.close.val();
        self.reader.miso.next = self.miso.val();
        self.pins.next = self.reader.pins.val();
        self.state.next.uses_flash = !self.reader.idle.val();

        self.arbiter.reset.next = self.reset.val();
        self.arbiter.tick.next = self.link.val().tick;
        self.arbiter.host_data.next = self.host_data.val();
        self.arbiter.host_valid.next = self.host_valid.val();
        self.arbiter.wanted.next = self.player.wanted.val();
        self.arbiter.queued.next = self.link.val().queued;
        self.arbiter.open.next = self.player.open.val();
        self.arbiter.flash_data.next = self.reader.word.val().get_bits::<8>(8);
        self.arbiter.flash_valid.next = self.reader.valid.val();
        self.arbiter.full.next = self.link.val().full;
        self.arbiter.ready.next = self.ready.val();
        self.host_ready.next = self.arbiter.host_ready.val();
        self.data.next = self.arbiter.data.val();
        self.valid.next = self.arbiter.valid.val();
        self.state.next.receives_stored = self.arbiter.stored.val();

        self.player.reset.next = self.reset.val();
        self.player.yielded.next = self.handover.yielded.val();
        self.player.due.next = self.registers.due.val();
        self.player.fetch_due.next = self.registers.fetch_due.val();
        self.player.calm.next = self.arbiter.calm.val();
        self.player.reader_idle.next = self.reader.idle.val();
        self.player.data.next = self.reader.word.val().get_bits::<8>(8);
        self.player.valid.next = self.reader.valid.val();
        self.player.is_open.next = self.arbiter.is_open.val();
        self.player.interrupted.next = self.arbiter.interrupted.val();
        self.player.accepted.next = self.accepted_pulse.q.val();
        self.player.looped.next = self.registers.looped.val();
        self.state.next.damaged = self.player.damaged.val();
        self.state.next.fault = self.player.fault.val();

        self.registers.reset.next = self.reset.val();
        self.registers.tick.next = self.link.val().tick;
        self.registers.bus.next = self.bus.val();
        self.address.next = self.action.val().address;
        self.is_register_page.next =
            self.address.val().get_bits::<4>(self.page_offset.index()) == self.register_page.val();
        self.on_registers.d.next = self.is_register_page.val();
        self.claims_write.d.next = self.is_register_page.val() && !self.handover.yielded.val();
        self.state.next.claims_write = self.claims_write.q.val();
        self.registers.announced.next = self.action.val().write && self.on_registers.q.val();
        self.registers.runs_stored.next = self.handover.runs_stored.val();
        self.registers.rewind.next = self.player.rewind.val();
        self.registers.enter.next = self.player.enter.val();
        self.registers.warm.next = self.handover.playing.val() && self.engine.val().running;
        self.registers.bank.next = self.engine.val().bank;
        self.registers.retry.next = self.player.retry.val();
        self.registers.hurry.next = self.handover.yielded.val();
        self.registers.fetching.next = self.player.fetching.val();
        self.registers.fetched.next = self.player.fetched.val();
        self.state.next.busy = self.registers.busy.val();

        self.handover.reset.next = self.reset.val();
        self.handover.accepted.next = self.accepted_pulse.q.val();
        self.handover.finished.next = self.link.val().finished;
        self.handover.bus.next = self.bus.val();
        self.handover.acts.next =
            self.action.val().opened || self.action.val().column || self.action.val().step;
        self.handover.show.next = self.action.val().show;
        self.handover.stop.next = self.action.val().stop;
        self.handover.expired.next = self.link.val().expired;
        self.state.next.runs_stored = self.handover.runs_stored.val();
        self.state.next.playing = self.handover.playing.val();

        self.has_fetched.d.next = (self.has_fetched.q.val() || self.player.fetched.val())
            && !self.link.val().finished
            && !self.reset.val();
        self.state.next.has_fetched = self.has_fetched.q.val();
        self.state.next.fetched = self.reader.word.val();
    }
}
