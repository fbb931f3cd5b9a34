use crate::hdl::*;
use crate::parts::{Crc32, Fixed};
use chainlight_spec::protocol::CRC_RESIDUE;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Begin,
    Listen,
    Decode,
    Store,
    Check,
    Report,
}

/// Decodes COBS and checks each packet's CRC, on the way into a [`super::PacketFifo`].
///
/// A byte is taken in a clock where `valid` and `ready` are both high. Each packet ends in exactly
/// one pulse: `good`, `damaged` or `overflowed`. A zero that ends no packet gives no pulse.
#[derive(LogicBlock, Default)]
pub struct Receiver {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// The next byte from the wire, valid with `valid`.
    pub data: Signal<In, Bits<8>>,
    /// High while `data` is offered.
    pub valid: Signal<In, Bit>,
    /// High when a byte can be taken. It is high again within 12 clocks of taking one.
    pub ready: Signal<Out, Bit>,
    /// High while the FIFO has no room.
    pub full: Signal<In, Bit>,
    /// Pulses for each decoded byte, the CRC included, until one finds the FIFO full.
    pub push: Signal<Out, Bit>,
    /// The decoded byte, valid with `push`.
    pub push_data: Signal<Out, Bits<8>>,
    /// Pulse: the packet is whole, and its CRC is right.
    pub good: Signal<Out, Bit>,
    /// Pulse: the packet's CRC or its COBS coding is wrong, or it is too short.
    pub damaged: Signal<Out, Bit>,
    /// Pulse: a byte of the packet found the FIFO full.
    pub overflowed: Signal<Out, Bit>,
    residue: Fixed<32, { CRC_RESIDUE as usize }>,
    outcome_good: Fixed<3, 0b001>,
    outcome_damaged: Fixed<3, 0b010>,
    outcome_overflowed: Fixed<3, 0b100>,
    state: DFF<State>,
    octet: DFF<Bits<8>>,
    is_zero: DFF<Bit>,
    /// Bytes left in this COBS block, plus one.
    block: DFF<Bits<8>>,
    block_over: DFF<Bit>,
    /// The block that is ending stands for a zero after it.
    zero_due: DFF<Bit>,
    started: DFF<Bit>,
    /// A one for each of the first five bytes: the header and the CRC.
    length: DFF<Bits<5>>,
    /// A byte of this packet found the FIFO full.
    lost: DFF<Bit>,
    crc_matches: DFF<Bit>,
    pushing: DFF<Bit>,
    /// One-hot for one clock: good, damaged and overflowed, lowest first.
    outcome: DFF<Bits<3>>,
    crc: Crc32,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, octet, is_zero, block, block_over);
        dff_setup!(self, clock, zero_due, started, length, lost, crc_matches);
        dff_setup!(self, clock, pushing, outcome);
        clock!(self, clock, crc);
        self.ready.next = self.state.q.val() == State::Listen;
        self.push.next = self.pushing.q.val();
        self.push_data.next = self.octet.q.val();
        self.good.next = self.outcome.q.val().get_bit(0);
        self.damaged.next = self.outcome.q.val().get_bit(1);
        self.overflowed.next = self.outcome.q.val().get_bit(2);
        self.crc.clear.next = self.state.q.val() == State::Begin;
        self.crc.start.next = self.state.q.val() == State::Store;
        self.crc.data.next = self.octet.q.val();
        self.crc_matches.d.next = self.crc.remainder.val() == self.residue.val();
        self.block_over.d.next = self.block.q.val() == 1;
        self.pushing.d.next = false;
        self.outcome.d.next = 0.into();

        match self.state.q.val() {
            State::Begin => {
                self.block.d.next = 1.into();
                self.zero_due.d.next = false;
                self.started.d.next = false;
                self.length.d.next = 0.into();
                self.lost.d.next = false;
                self.state.d.next = State::Listen;
            }
            State::Listen => {
                self.octet.d.next = self.data.val();
                self.is_zero.d.next = self.data.val() == 0;
                if self.valid.val() {
                    self.state.d.next = State::Decode;
                }
            }
            State::Decode => {
                self.state.d.next = State::Store;
                if self.is_zero.q.val() {
                    self.state.d.next = State::Report;
                } else if self.block_over.q.val() {
                    self.started.d.next = true;
                    self.block.d.next = self.octet.q.val();
                    self.zero_due.d.next = !self.octet.q.val().all();
                    self.octet.d.next = 0.into();
                    if !self.zero_due.q.val() {
                        self.state.d.next = State::Listen;
                    }
                } else {
                    self.block.d.next = self.block.q.val() - 1;
                }
            }
            State::Store => {
                self.length.d.next = (self.length.q.val() << 1) | 1;
                self.lost.d.next = self.lost.q.val() || self.full.val();
                self.pushing.d.next = !self.lost.q.val() && !self.full.val();
                self.state.d.next = State::Check;
            }
            State::Check => {
                if !self.crc.busy.val() {
                    self.state.d.next = State::Listen;
                }
            }
            State::Report => {
                if self.lost.q.val() {
                    self.outcome.d.next = self.outcome_overflowed.val();
                } else if self.crc_matches.q.val()
                    && self.block_over.q.val()
                    && self.length.q.val().get_bit(4)
                {
                    self.outcome.d.next = self.outcome_good.val();
                } else if self.started.q.val() {
                    self.outcome.d.next = self.outcome_damaged.val();
                }
                self.state.d.next = State::Begin;
            }
            _ => self.state.d.next = State::Begin,
        }
        if self.reset.val() {
            self.state.d.next = State::Begin;
        }
    }
}
