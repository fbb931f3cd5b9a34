use crate::parts::{Crc32, Fixed};
use chainlight_spec::protocol::{END, ESC, ESC_FLIP};
use rust_hdl::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Step {
    Begin,
    Listen,
    Sum,
    Classify,
    Choose,
    Send,
    Next,
}

/// Escapes a reply's bytes, and ends it with its CRC and `END`.
///
/// While `ready`, a `put` pulse takes `data`, and `last` marks the reply's final byte. `ready` is
/// low from the next clock until all of that has been taken from `out_data`, which happens in a
/// clock where `out_valid` and `out_ready` are both high.
#[derive(LogicBlock, Default)]
pub struct Replier {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub last: Signal<In, Bit>,
    pub put: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub out_data: Signal<Out, Bits<8>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    end_code: Fixed<8, { END as u64 }>,
    escape_code: Fixed<8, { ESC as u64 }>,
    escape_flip: Fixed<8, { ESC_FLIP as u64 }>,
    step: DFF<Step>,
    listening: DFF<Bit>,
    octet: DFF<Bits<8>>,
    special: DFF<Bit>,
    escaping: DFF<Bit>,
    out: DFF<Bits<8>>,
    offered: DFF<Bit>,
    /// A single one that walks over the four CRC bytes, `END`, and "done"; zero before the last byte.
    trailer: DFF<Bits<6>>,
    checksum: Signal<Local, Bits<32>>,
    crc: Crc32,
}

impl Logic for Replier {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, step, listening, octet, special, escaping, out, offered, trailer
        );
        clock!(self, clock, crc);
        self.ready.next = self.listening.q.val();
        self.out_data.next = self.out.q.val();
        self.out_valid.next = self.offered.q.val();
        self.crc.clear.next = self.step.q.val() == Step::Begin;
        self.crc.start.next = self.step.q.val() == Step::Sum;
        self.crc.data.next = self.octet.q.val();
        self.checksum.next = !self.crc.remainder.val();

        match self.step.q.val() {
            Step::Begin => {
                self.listening.d.next = true;
                self.step.d.next = Step::Listen;
            }
            Step::Listen => {
                self.octet.d.next = self.data.val();
                self.trailer.d.next = bit_cast::<6, 1>(self.last.val().into());
                if self.put.val() {
                    self.listening.d.next = false;
                    self.step.d.next = Step::Sum;
                }
            }
            Step::Sum => self.step.d.next = Step::Classify,
            Step::Classify => {
                self.special.d.next = (self.octet.q.val() == self.end_code.val())
                    || (self.octet.q.val() == self.escape_code.val());
                if !self.crc.busy.val() {
                    self.step.d.next = Step::Choose;
                }
            }
            Step::Choose => {
                self.out.d.next = self.octet.q.val();
                self.escaping.d.next = self.special.q.val();
                self.special.d.next = false;
                if self.special.q.val() {
                    self.out.d.next = self.escape_code.val();
                    self.octet.d.next = self.octet.q.val() ^ self.escape_flip.val();
                }
                self.offered.d.next = true;
                self.step.d.next = Step::Send;
            }
            Step::Send => {
                if self.out_ready.val() {
                    self.offered.d.next = false;
                    self.step.d.next = Step::Next;
                    if self.escaping.q.val() {
                        self.step.d.next = Step::Choose;
                    }
                }
            }
            Step::Next => {
                self.trailer.d.next = self.trailer.q.val() << 1;
                self.octet.d.next = self.end_code.val();
                for i in 0..4 {
                    if self.trailer.q.val().get_bit(i) {
                        self.octet.d.next = self.checksum.val().get_bits::<8>(8 * i);
                    }
                }
                if self.trailer.q.val().get_bit(5) {
                    self.step.d.next = Step::Begin;
                } else if self.trailer.q.val().get_bit(4) {
                    self.step.d.next = Step::Choose;
                } else if self.trailer.q.val().any() {
                    self.step.d.next = Step::Classify;
                } else {
                    self.listening.d.next = true;
                    self.step.d.next = Step::Listen;
                }
            }
            _ => self.step.d.next = Step::Begin,
        }
        if self.reset.val() {
            self.step.d.next = Step::Begin;
            self.listening.d.next = false;
            self.offered.d.next = false;
        }
    }
}
