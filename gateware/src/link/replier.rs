use crate::hdl::*;
use crate::parts::{Crc32, Fixed};
use chainlight_spec::protocol::{END, ESC, ESC_FLIP};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Begin,
    Listen,
    Sum,
    Classify,
    Choose,
    Send,
    Next,
}

/// Frames a reply: it escapes the bytes, and appends their CRC and `END`.
///
/// A byte is taken in a clock where `put` and `ready` are both high. It goes out in a clock where
/// `out_valid` and `out_ready` are both high.
#[derive(LogicBlock, Default)]
pub struct Replier {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// The next byte of the reply, valid with `put`.
    pub data: Signal<In, Bits<8>>,
    /// With `put`: this is the reply's last byte.
    pub last: Signal<In, Bit>,
    /// Offers `data`. It is ignored unless `ready` is high.
    pub put: Signal<In, Bit>,
    /// Low from the clock after a byte is taken until that byte has gone out, and after the last
    /// byte until the CRC and `END` have gone too.
    pub ready: Signal<Out, Bit>,
    /// The next byte for the wire, valid with `out_valid`.
    pub out_data: Signal<Out, Bits<8>>,
    /// High until `out_data` is taken.
    pub out_valid: Signal<Out, Bit>,
    /// High when the transmitter can take a byte.
    pub out_ready: Signal<In, Bit>,
    end_code: Fixed<8, { END as usize }>,
    escape_code: Fixed<8, { ESC as usize }>,
    escape_flip: Fixed<8, { ESC_FLIP as usize }>,
    state: DFF<State>,
    listening: DFF<Bit>,
    octet: DFF<Bits<8>>,
    special: DFF<Bit>,
    escaping: DFF<Bit>,
    out: DFF<Bits<8>>,
    offered: DFF<Bit>,
    /// One-hot over the four CRC bytes, `END`, and "done". It is zero before the last byte.
    trailer: DFF<Bits<6>>,
    crc: Crc32,
}

impl Logic for Replier {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, listening, octet, special, escaping, out);
        dff_setup!(self, clock, offered, trailer);
        clock!(self, clock, crc);
        self.ready.next = self.listening.q.val();
        self.out_data.next = self.out.q.val();
        self.out_valid.next = self.offered.q.val();
        self.crc.clear.next = self.state.q.val() == State::Begin;
        self.crc.start.next = self.state.q.val() == State::Sum;
        self.crc.data.next = self.octet.q.val();
        // A CRC that is given its own low byte shifts the next one there.
        if self.trailer.q.val().get_bits::<4>(1).any() {
            self.crc.data.next = !self.octet.q.val();
        }
        if self.listening.q.val() {
            self.octet.d.next = self.data.val();
        } else if self.state.q.val() == State::Next {
            self.octet.d.next = !self.crc.remainder.val().get_bits::<8>(0);
        }

        match self.state.q.val() {
            State::Begin => {
                self.listening.d.next = true;
                self.state.d.next = State::Listen;
            }
            State::Listen => {
                self.trailer.d.next = bit_cast::<6, 1>(self.last.val().into());
                if self.put.val() {
                    self.listening.d.next = false;
                    self.state.d.next = State::Sum;
                }
            }
            State::Sum => self.state.d.next = State::Classify,
            State::Classify => {
                self.special.d.next = (self.octet.q.val() == self.end_code.val())
                    || (self.octet.q.val() == self.escape_code.val());
                if !self.crc.busy.val() {
                    self.state.d.next = State::Choose;
                }
            }
            State::Choose => {
                self.out.d.next = self.octet.q.val();
                self.escaping.d.next = self.special.q.val();
                self.special.d.next = false;
                if self.special.q.val() {
                    self.out.d.next = self.escape_code.val();
                } else if self.trailer.q.val().get_bit(5) {
                    self.out.d.next = self.end_code.val();
                } else if self.escaping.q.val() {
                    self.out.d.next = self.octet.q.val() ^ self.escape_flip.val();
                }
                self.offered.d.next = true;
                self.state.d.next = State::Send;
            }
            State::Send => {
                if self.out_ready.val() {
                    self.offered.d.next = false;
                    self.state.d.next = State::Next;
                    if self.escaping.q.val() {
                        self.state.d.next = State::Choose;
                    }
                }
            }
            State::Next => {
                self.trailer.d.next = self.trailer.q.val() << 1;
                if self.trailer.q.val().get_bit(5) {
                    self.state.d.next = State::Begin;
                } else if self.trailer.q.val().get_bit(4) {
                    self.state.d.next = State::Choose;
                } else if self.trailer.q.val().any() {
                    self.state.d.next = State::Sum;
                } else {
                    self.listening.d.next = true;
                    self.state.d.next = State::Listen;
                }
            }
            _ => self.state.d.next = State::Begin,
        }
        if self.reset.val() {
            self.state.d.next = State::Begin;
            self.listening.d.next = false;
            self.offered.d.next = false;
            self.escaping.d.next = false;
        }
    }
}
