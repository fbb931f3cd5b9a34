use crate::hdl::*;
use crate::interface::{EngineState, PlayerState};
use crate::parts::{BitIndex, Fixed, Parameter};
use chainlight_spec::protocol::{
    Features, Identity,
    fields::{player_flags, status_flags},
};

/// The words that a `Read` command gives: the board's identity, its flags, its event counters,
/// the hash of the gateware, its features, and what the flash player has to say.
///
/// The counters wrap. [`chainlight_spec::protocol::Status`] decodes the words on the host.
#[derive(LogicBlock, Default)]
pub struct StatusWords {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It clears the counters.
    pub reset: Signal<In, Bit>,
    /// The display engine's flags, and its pulse that counts a frame.
    pub engine: Signal<In, EngineState>,
    /// The flash player's flags, and the bytes that it has fetched.
    pub player: Signal<In, PlayerState>,
    /// Pulse: counts a damaged packet.
    pub damaged: Signal<In, Bit>,
    /// Pulse: counts a packet out of sequence.
    pub refused: Signal<In, Bit>,
    /// Pulse: counts a packet that found the FIFO full.
    pub overflowed: Signal<In, Bit>,
    /// The number of the word to read.
    pub index: Signal<In, Bits<4>>,
    /// The word at `index`, one clock later.
    pub word: Signal<Out, Bits<16>>,
    identity: [Parameter<Bits<16>>; 5],
    hash: [Parameter<Bits<16>>; 2],
    features: Fixed<16, { Features::ALL.0 as usize }>,
    running_flag: BitIndex<{ status_flags::RUNNING.offset }>,
    bank_flag: BitIndex<{ status_flags::BANK.offset }>,
    playing_flag: BitIndex<{ player_flags::PLAYING.offset }>,
    damaged_flag: BitIndex<{ player_flags::DAMAGED.offset }>,
    /// `damaged`, `overflowed` and the engine's `shown`, one clock later.
    events: DFF<Bits<3>>,
    crc_errors: DFF<Bits<16>>,
    resends: DFF<Bits<16>>,
    overflows: DFF<Bits<16>>,
    frames_low: DFF<Bits<16>>,
    frames_high: DFF<Bits<16>>,
    frames_carry: DFF<Bit>,
    chosen: DFF<Bits<16>>,
}

impl StatusWords {
    pub fn new(identity: Identity, hash: u32) -> Self {
        Self {
            hash: [hash as u16, (hash >> 16) as u16].map(|word| Parameter::new(word.to_bits())),
            identity: identity.words().map(|word| Parameter::new(word.to_bits())),
            ..Self::default()
        }
    }
}

impl Logic for StatusWords {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, crc_errors, resends, overflows, events);
        dff_setup!(self, clock, frames_low, frames_high, frames_carry, chosen);
        self.word.next = self.chosen.q.val();
        match self.index.val().index() {
            0 => self.chosen.d.next = self.identity[0].val(),
            1 => self.chosen.d.next = self.identity[1].val(),
            2 => self.chosen.d.next = self.identity[2].val(),
            3 => self.chosen.d.next = self.identity[3].val(),
            4 => self.chosen.d.next = self.identity[4].val(),
            5 => {
                self.chosen.d.next = bit_cast::<16, 1>(self.engine.val().configured.into())
                    .replace_bit(self.running_flag.index(), self.engine.val().running)
                    .replace_bit(self.bank_flag.index(), self.engine.val().bank)
            }
            6 => self.chosen.d.next = self.crc_errors.q.val(),
            7 => self.chosen.d.next = self.resends.q.val(),
            8 => self.chosen.d.next = self.overflows.q.val(),
            9 => self.chosen.d.next = self.frames_low.q.val(),
            10 => self.chosen.d.next = self.frames_high.q.val(),
            11 => self.chosen.d.next = self.hash[0].val(),
            12 => self.chosen.d.next = self.hash[1].val(),
            13 => self.chosen.d.next = self.features.val(),
            14 => {
                self.chosen.d.next = bit_cast::<16, 1>(self.player.val().present.into())
                    .replace_bit(self.playing_flag.index(), self.player.val().playing)
                    .replace_bit(self.damaged_flag.index(), self.player.val().damaged)
            }
            _ => {
                self.chosen.d.next = 0.into();
                if self.player.val().has_fetched {
                    self.chosen.d.next = self.player.val().fetched;
                }
            }
        }

        self.events.d.next = bit_cast::<3, 1>(self.damaged.val().into())
            .replace_bit(1, self.overflowed.val())
            .replace_bit(2, self.engine.val().shown);
        self.crc_errors.d.next =
            self.crc_errors.q.val() + bit_cast::<16, 1>(self.events.q.val().get_bits::<1>(0));
        self.resends.d.next = self.resends.q.val() + bit_cast::<16, 1>(self.refused.val().into());
        self.overflows.d.next =
            self.overflows.q.val() + bit_cast::<16, 1>(self.events.q.val().get_bits::<1>(1));
        self.frames_low.d.next =
            self.frames_low.q.val() + bit_cast::<16, 1>(self.events.q.val().get_bits::<1>(2));
        self.frames_carry.d.next = self.events.q.val().get_bit(2) && self.frames_low.q.val().all();
        self.frames_high.d.next =
            self.frames_high.q.val() + bit_cast::<16, 1>(self.frames_carry.q.val().into());
        if self.reset.val() {
            self.crc_errors.d.next = 0.into();
            self.resends.d.next = 0.into();
            self.overflows.d.next = 0.into();
            self.frames_low.d.next = 0.into();
            self.frames_high.d.next = 0.into();
        }
    }
}
