use crate::hdl::*;
use crate::parts::{Fixed, Number, Parameter};
use chainlight_spec::protocol::{Features, Identity, fields::status_flags};

/// The words that a `Read` command gives: the board's identity, its flags, its event counters,
/// the hash of the gateware and its features.
///
/// The counters wrap. [`chainlight_spec::protocol::Status`] decodes the words on the host.
#[derive(LogicBlock, Default)]
pub struct StatusWords {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It clears the counters.
    pub reset: Signal<In, Bit>,
    /// Level: the host has set `Configured`.
    pub configured: Signal<In, Bit>,
    /// Level: the display runs.
    pub running: Signal<In, Bit>,
    /// Level: the bank of the slot table in use.
    pub bank: Signal<In, Bit>,
    /// Pulse: counts a damaged packet.
    pub damaged: Signal<In, Bit>,
    /// Pulse: counts a packet out of sequence.
    pub refused: Signal<In, Bit>,
    /// Pulse: counts a packet that found the FIFO full.
    pub overflowed: Signal<In, Bit>,
    /// Pulse: counts a frame.
    pub shown: Signal<In, Bit>,
    /// The number of the word to read.
    pub index: Signal<In, Bits<4>>,
    /// The word at `index`, one clock later. It is zero past the last word.
    pub word: Signal<Out, Bits<16>>,
    identity: [Parameter<Bits<16>>; 5],
    hash: [Parameter<Bits<16>>; 2],
    features: Fixed<16, { Features::ALL.0 as u64 }>,
    running_flag: Number<{ status_flags::RUNNING.offset }>,
    bank_flag: Number<{ status_flags::BANK.offset }>,
    crc_errors: DFF<Bits<16>>,
    resends: DFF<Bits<16>>,
    overflows: DFF<Bits<16>>,
    frames_low: DFF<Bits<16>>,
    frames_high: DFF<Bits<16>>,
    frames_carry: DFF<Bit>,
    chosen: DFF<Bits<16>>,
}

impl StatusWords {
    /// With a hash of zero.
    pub fn new(identity: Identity) -> Self {
        Self::with_hash(identity, 0)
    }

    pub(crate) fn with_hash(identity: Identity, hash: u32) -> Self {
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
        dff_setup!(
            self,
            clock,
            crc_errors,
            resends,
            overflows,
            frames_low,
            frames_high,
            frames_carry,
            chosen
        );
        self.word.next = self.chosen.q.val();
        match self.index.val().index() {
            0 => self.chosen.d.next = self.identity[0].val(),
            1 => self.chosen.d.next = self.identity[1].val(),
            2 => self.chosen.d.next = self.identity[2].val(),
            3 => self.chosen.d.next = self.identity[3].val(),
            4 => self.chosen.d.next = self.identity[4].val(),
            5 => {
                self.chosen.d.next = bit_cast::<16, 1>(self.configured.val().into())
                    .replace_bit(self.running_flag.index(), self.running.val())
                    .replace_bit(self.bank_flag.index(), self.bank.val())
            }
            6 => self.chosen.d.next = self.crc_errors.q.val(),
            7 => self.chosen.d.next = self.resends.q.val(),
            8 => self.chosen.d.next = self.overflows.q.val(),
            9 => self.chosen.d.next = self.frames_low.q.val(),
            10 => self.chosen.d.next = self.frames_high.q.val(),
            11 => self.chosen.d.next = self.hash[0].val(),
            12 => self.chosen.d.next = self.hash[1].val(),
            13 => self.chosen.d.next = self.features.val(),
            _ => self.chosen.d.next = 0.into(),
        }

        if self.damaged.val() {
            self.crc_errors.d.next = self.crc_errors.q.val() + 1;
        }
        if self.refused.val() {
            self.resends.d.next = self.resends.q.val() + 1;
        }
        if self.overflowed.val() {
            self.overflows.d.next = self.overflows.q.val() + 1;
        }
        if self.shown.val() {
            self.frames_low.d.next = self.frames_low.q.val() + 1;
        }
        self.frames_carry.d.next = self.shown.val() && self.frames_low.q.val().all();
        if self.frames_carry.q.val() {
            self.frames_high.d.next = self.frames_high.q.val() + 1;
        }
        if self.reset.val() {
            self.crc_errors.d.next = 0.into();
            self.resends.d.next = 0.into();
            self.overflows.d.next = 0.into();
            self.frames_low.d.next = 0.into();
            self.frames_high.d.next = 0.into();
        }
    }
}
