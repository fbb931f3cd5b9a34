use crate::parts::{Crc32, Fixed};
use chainlight_spec::protocol::CRC_RESIDUE;
use rust_hdl::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Step {
    Begin,
    Listen,
    Decode,
    Store,
    Check,
    Judge,
}

/// Undoes COBS and checks each packet's CRC, on the way into a [`super::PacketFifo`].
///
/// A byte is taken in a clock where `valid` and `ready` are both high, and `ready` is back within
/// 12 clocks. Each packet ends in one pulse: `good`, `damaged`, or `overflowed` if a byte of it
/// found the FIFO `full`. A zero that ends nothing gives no pulse.
#[derive(LogicBlock, Default)]
pub struct Receiver {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub full: Signal<In, Bit>,
    pub push: Signal<Out, Bit>,
    pub push_data: Signal<Out, Bits<8>>,
    pub good: Signal<Out, Bit>,
    pub damaged: Signal<Out, Bit>,
    pub overflowed: Signal<Out, Bit>,
    residue: Fixed<32, { CRC_RESIDUE as u64 }>,
    step: DFF<Step>,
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
    lost: DFF<Bit>,
    crc_matches: DFF<Bit>,
    pushing: DFF<Bit>,
    /// Good, damaged and overflowed, lowest first.
    verdict: DFF<Bits<3>>,
    crc: Crc32,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            step,
            octet,
            is_zero,
            block,
            block_over,
            zero_due,
            started,
            length,
            lost,
            crc_matches,
            pushing,
            verdict
        );
        clock!(self, clock, crc);
        self.ready.next = self.step.q.val() == Step::Listen;
        self.push.next = self.pushing.q.val();
        self.push_data.next = self.octet.q.val();
        self.good.next = self.verdict.q.val().get_bit(0);
        self.damaged.next = self.verdict.q.val().get_bit(1);
        self.overflowed.next = self.verdict.q.val().get_bit(2);
        self.crc.clear.next = self.step.q.val() == Step::Begin;
        self.crc.start.next = self.step.q.val() == Step::Store;
        self.crc.data.next = self.octet.q.val();
        self.crc_matches.d.next = self.crc.remainder.val() == self.residue.val();
        self.block_over.d.next = self.block.q.val() == 1;
        self.pushing.d.next = false;
        self.verdict.d.next = 0.into();

        match self.step.q.val() {
            Step::Begin => {
                self.block.d.next = 1.into();
                self.zero_due.d.next = false;
                self.started.d.next = false;
                self.length.d.next = 0.into();
                self.lost.d.next = false;
                self.step.d.next = Step::Listen;
            }
            Step::Listen => {
                self.octet.d.next = self.data.val();
                self.is_zero.d.next = self.data.val() == 0;
                if self.valid.val() {
                    self.step.d.next = Step::Decode;
                }
            }
            Step::Decode => {
                self.step.d.next = Step::Store;
                if self.is_zero.q.val() {
                    self.step.d.next = Step::Judge;
                } else if self.block_over.q.val() {
                    self.started.d.next = true;
                    self.block.d.next = self.octet.q.val();
                    self.zero_due.d.next = !self.octet.q.val().all();
                    self.octet.d.next = 0.into();
                    if !self.zero_due.q.val() {
                        self.step.d.next = Step::Listen;
                    }
                } else {
                    self.block.d.next = self.block.q.val() - 1;
                }
            }
            Step::Store => {
                self.length.d.next = (self.length.q.val() << 1) | 1;
                self.lost.d.next = self.lost.q.val() || self.full.val();
                self.pushing.d.next = !self.lost.q.val() && !self.full.val();
                self.step.d.next = Step::Check;
            }
            Step::Check => {
                if !self.crc.busy.val() {
                    self.step.d.next = Step::Listen;
                }
            }
            Step::Judge => {
                if self.lost.q.val() {
                    self.verdict.d.next = 4.into();
                } else if self.crc_matches.q.val()
                    && self.block_over.q.val()
                    && self.length.q.val().get_bit(4)
                {
                    self.verdict.d.next = 1.into();
                } else if self.started.q.val() {
                    self.verdict.d.next = 2.into();
                }
                self.step.d.next = Step::Begin;
            }
            _ => self.step.d.next = Step::Begin,
        }
        if self.reset.val() {
            self.step.d.next = Step::Begin;
        }
    }
}
