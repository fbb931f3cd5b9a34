use super::{
    FlashDrive, PlayerSignals, arbiter::Arbiter, handover::Handover, player::Player,
    reader::FlashReader, registers::PlayerRegisters,
};
use crate::hdl::*;
use crate::parts::{BusWrite, Fixed, Number, PAGE_BITS};
use chainlight_spec::protocol::{
    Identity,
    fields::player_flags,
    player::{FETCHED_WORD, NEXT_LOW, PLAYER_WORD, TIMER_UNIT_BITS},
};

const PRESCALER_BITS: usize = TIMER_UNIT_BITS + 1;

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
    /// Pulse: the receiver's packet has passed its CRC.
    pub good: Signal<In, Bit>,
    /// High while the FIFO has no room.
    pub full: Signal<In, Bit>,
    /// High while the FIFO has something at its head.
    pub queued: Signal<In, Bit>,
    /// Pulse: the executor has finished a packet.
    pub finished: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Pulse: an `Open`, a column or a beat of a `Probe`.
    pub acts: Signal<In, Bit>,
    /// Pulse: a `Show`.
    pub show: Signal<In, Bit>,
    /// Pulse: a `Stop`.
    pub stop: Signal<In, Bit>,
    /// Level: the display runs.
    pub running: Signal<In, Bit>,
    /// Level: the bank of the slot table in use.
    pub bank: Signal<In, Bit>,
    /// Level: no good packet has come from the host for `Register::Timeout`.
    pub expired: Signal<In, Bit>,
    /// The executor's address. The status word that it selects follows one clock later.
    pub address: Signal<In, Bits<14>>,
    /// Pulse: the executor writes to `address`, which has been steady for a clock.
    pub write: Signal<In, Bit>,
    /// The executor's reset, from a register. It also pulses before each stored packet, and so closes
    /// the link. That tells a host that the board no longer holds what it sent.
    pub executor_reset: Signal<Out, Bit>,
    /// What the rest of the core must know.
    pub signals: Signal<Out, PlayerSignals>,
    unit_over: Fixed<PRESCALER_BITS, { 1 << TIMER_UNIT_BITS }>,
    page_offset: Number<PAGE_BITS>,
    register_page: Number<{ NEXT_LOW as usize >> PAGE_BITS }>,
    player_word: Number<{ PLAYER_WORD as usize }>,
    fetched_word: Number<{ FETCHED_WORD as usize }>,
    present_flag: Fixed<16, { player_flags::PRESENT.mask() as u64 }>,
    playing_flag: Number<{ player_flags::PLAYING.offset }>,
    damaged_flag: Number<{ player_flags::DAMAGED.offset }>,
    reader: FlashReader,
    arbiter: Arbiter,
    player: Player,
    registers: PlayerRegisters,
    handover: Handover,
    prescaler: DFF<Bits<PRESCALER_BITS>>,
    tick: DFF<Bit>,
    accepted_pulse: DFF<Bit>,
    resets_executor: DFF<Bit>,
    /// `address` is among the player's registers.
    on_registers: DFF<Bit>,
    /// The same, unless a host has the display. Its `Selects` may then run on through that page.
    claims_write: DFF<Bit>,
    is_register_page: Signal<Local, Bit>,
    /// The packet that runs has fetched two bytes.
    has_fetched: DFF<Bit>,
    chosen: DFF<Bits<16>>,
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
        dff_setup!(
            self,
            clock,
            prescaler,
            tick,
            accepted_pulse,
            resets_executor,
            has_fetched,
            chosen
        );
        dff_setup!(self, clock, on_registers, claims_write);
        clock!(self, clock, reader, arbiter, player, registers, handover);
        self.tick.d.next = (self.prescaler.q.val() & self.unit_over.val()) == self.unit_over.val();
        self.prescaler.d.next = (self.prescaler.q.val() & !self.unit_over.val()) + 1;
        self.accepted_pulse.d.next = self.good.val() && self.arbiter.stored.val();
        self.resets_executor.d.next =
            self.reset.val() || (self.good.val() && self.arbiter.stored.val());
        self.executor_reset.next = self.resets_executor.q.val();

        self.reader.reset.next = self.reset.val();
        self.reader.tick.next = self.tick.q.val();
        self.reader.wake.next = self.player.wake.val();
        self.reader.read.next = self.player.read.val();
        self.reader.address.next = self.registers.address.val();
        self.reader.take.next = self.player.take.val() || self.arbiter.flash_take.val();
        self.reader.close.next = self.player.close.val();
        self.reader.miso.next = self.miso.val();
        self.pins.next = self.reader.pins.val();
        self.signals.next.uses_flash = !self.reader.idle.val();

        self.arbiter.reset.next = self.reset.val();
        self.arbiter.tick.next = self.tick.q.val();
        self.arbiter.host_data.next = self.host_data.val();
        self.arbiter.host_valid.next = self.host_valid.val();
        self.arbiter.wanted.next = self.player.wanted.val();
        self.arbiter.queued.next = self.queued.val();
        self.arbiter.open.next = self.player.open.val();
        self.arbiter.flash_data.next = self.reader.word.val().get_bits::<8>(8);
        self.arbiter.flash_valid.next = self.reader.valid.val();
        self.arbiter.full.next = self.full.val();
        self.arbiter.ready.next = self.ready.val();
        self.host_ready.next = self.arbiter.host_ready.val();
        self.data.next = self.arbiter.data.val();
        self.valid.next = self.arbiter.valid.val();
        self.signals.next.receives_stored = self.arbiter.stored.val();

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
        self.signals.next.fault = self.player.fault.val();

        self.registers.reset.next = self.reset.val();
        self.registers.tick.next = self.tick.q.val();
        self.registers.bus.next = self.bus.val();
        self.is_register_page.next =
            self.address.val().get_bits::<4>(self.page_offset.index()) == self.register_page.val();
        self.on_registers.d.next = self.is_register_page.val();
        self.claims_write.d.next = self.is_register_page.val() && !self.handover.yielded.val();
        self.signals.next.claims_write = self.claims_write.q.val();
        self.registers.announced.next = self.write.val() && self.on_registers.q.val();
        self.registers.runs_stored.next = self.handover.runs_stored.val();
        self.registers.rewind.next = self.player.rewind.val();
        self.registers.enter.next = self.player.enter.val();
        self.registers.warm.next = self.handover.playing.val() && self.running.val();
        self.registers.bank.next = self.bank.val();
        self.registers.retry.next = self.player.retry.val();
        self.registers.hurry.next = self.handover.yielded.val();
        self.registers.fetching.next = self.player.fetching.val();
        self.registers.fetched.next = self.player.fetched.val();
        self.signals.next.busy = self.registers.busy.val();

        self.handover.reset.next = self.reset.val();
        self.handover.accepted.next = self.accepted_pulse.q.val();
        self.handover.finished.next = self.finished.val();
        self.handover.bus.next = self.bus.val();
        self.handover.acts.next = self.acts.val();
        self.handover.show.next = self.show.val();
        self.handover.stop.next = self.stop.val();
        self.handover.expired.next = self.expired.val();
        self.signals.next.runs_stored = self.handover.runs_stored.val();
        self.signals.next.playing = self.handover.playing.val();

        self.has_fetched.d.next = (self.has_fetched.q.val() || self.player.fetched.val())
            && !self.finished.val()
            && !self.reset.val();
        self.signals.next.word = self.chosen.q.val();
        self.chosen.d.next = 0.into();
        if self.address.val().get_bits::<4>(0) == self.player_word.val() {
            self.chosen.d.next = self
                .present_flag
                .val()
                .replace_bit(self.playing_flag.index(), self.handover.playing.val())
                .replace_bit(self.damaged_flag.index(), self.player.damaged.val());
        }
        if (self.address.val().get_bits::<4>(0) == self.fetched_word.val())
            && self.has_fetched.q.val()
        {
            self.chosen.d.next = self.reader.word.val();
        }
    }
}
