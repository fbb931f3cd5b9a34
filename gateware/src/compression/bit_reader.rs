use crate::hdl::*;
use crate::parts::{BitIndex, Fixed};
use chainlight_spec::protocol::{
    FIFO_BYTES,
    compression::{BYTE_CREDIT, CODE_DEBIT, COLUMN_DEBIT},
};

/// The credit of the longest packet, and a sign.
const CREDIT_BITS: usize = (FIFO_BYTES * BYTE_CREDIT).ilog2() as usize + 1;

type Change<const AMOUNT: usize> = Fixed<CREDIT_BITS, AMOUNT>;

const fn negative(amount: usize) -> usize {
    (1 << CREDIT_BITS) - amount
}

/// Takes a command's data from the FIFO, as bits or as whole bytes, and counts whether there has
/// been enough of it for the codes so far.
///
/// A byte is taken only when one of its bits is needed, which costs one clock. No two of `want`,
/// `code_done` and `column_begun` may be high together.
#[derive(LogicBlock, Default)]
pub struct BitReader {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: drops the unread bits, and the credit of earlier bytes.
    pub clear: Signal<In, Bit>,
    /// The byte at the head of the FIFO, while `valid`.
    pub data: Signal<In, Bits<8>>,
    /// With `valid`: the head of the FIFO is the end mark of a packet.
    pub last: Signal<In, Bit>,
    /// High while the FIFO has something at its head.
    pub valid: Signal<In, Bit>,
    /// Pulse: takes the head of the FIFO, which is valid, unless it is an end mark.
    pub want: Signal<Out, Bit>,
    /// With `want`: the head is an end mark, so the data has run out.
    pub starved: Signal<Out, Bit>,
    /// Level: takes whole bytes, and keeps the unread bits. It may fall up to three clocks after the
    /// `want` of the last.
    pub skip: Signal<In, Bit>,
    /// Level: takes `next_bit` in each clock in which it is valid.
    pub take: Signal<In, Bit>,
    /// The next bit, while `bit_valid`. A byte's lowest comes first.
    pub next_bit: Signal<Out, Bit>,
    /// High while a byte has unread bits.
    pub bit_valid: Signal<Out, Bit>,
    /// Pulse: charges the credit for a code.
    pub code_done: Signal<In, Bit>,
    /// Pulse: charges the credit for a column.
    pub column_begun: Signal<In, Bit>,
    /// High while the credit is negative. It follows `want` and the charges by two clocks.
    pub overdrawn: Signal<Out, Bit>,
    byte_credit: Change<BYTE_CREDIT>,
    code_debit: Change<{ negative(CODE_DEBIT) }>,
    column_debit: Change<{ negative(COLUMN_DEBIT) }>,
    sign_bit: BitIndex<{ CREDIT_BITS - 1 }>,
    unread: DFF<Bits<8>>,
    /// A one for each unread bit.
    present: DFF<Bits<8>>,
    wanting: DFF<Bit>,
    starving: DFF<Bit>,
    change: DFF<Bits<CREDIT_BITS>>,
    credit: DFF<Bits<CREDIT_BITS>>,
    fetches: Signal<Local, Bit>,
}

impl Logic for BitReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, unread, present, wanting, starving, change);
        dff_setup!(self, clock, credit);
        self.want.next = self.wanting.q.val();
        self.starved.next = self.starving.q.val();
        self.next_bit.next = self.unread.q.val().get_bit(0);
        self.bit_valid.next = self.present.q.val().get_bit(0);
        self.overdrawn.next = self.credit.q.val().get_bit(self.sign_bit.index());

        self.fetches.next = self.skip.val() && self.valid.val() && !self.wanting.q.val();
        if self.take.val() {
            if self.present.q.val().get_bit(0) {
                self.unread.d.next = self.unread.q.val() >> 1;
                self.present.d.next = self.present.q.val() >> 1;
            } else {
                self.unread.d.next = self.data.val();
                if self.valid.val() {
                    self.present.d.next = 0b1111_1111.into();
                    self.fetches.next = true;
                }
            }
        }
        self.wanting.d.next = self.fetches.val();
        self.starving.d.next = self.fetches.val() && self.last.val();

        self.change.d.next = 0.into();
        if self.wanting.q.val() {
            self.change.d.next = self.byte_credit.val();
        } else if self.code_done.val() {
            self.change.d.next = self.code_debit.val();
        } else if self.column_begun.val() {
            self.change.d.next = self.column_debit.val();
        }
        self.credit.d.next = self.credit.q.val() + self.change.q.val();

        if self.clear.val() {
            self.present.d.next = 0.into();
            self.credit.d.next = 0.into();
        }
    }
}
