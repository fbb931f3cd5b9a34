use super::{bit_reader::BitReader, history::History, residual::ResidualDecoder};
use crate::hdl::*;
use crate::parts::BitIndex;
use chainlight_spec::protocol::{compression::RESIDUAL_BITS, fields::coding};

/// Decodes the data of a `Compressed` command, a code at a time.
///
/// A code takes three clocks from `ask`, one for each bit of its word, and one for each byte that it
/// begins. Before a column it skips bytes until the earlier columns have had their share, so that no
/// data is slower to decode than to receive at 41 clocks a byte.
#[derive(LogicBlock, Default)]
pub struct Decompressor {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Pulse: begins a column. It comes at least two clocks after the last `code_valid`, and before
    /// the column's first `ask`.
    pub start: Signal<In, Bit>,
    /// With `start`: this is the command's first column, so the coding comes first.
    pub first: Signal<In, Bit>,
    /// The byte at the head of the FIFO, while `valid`.
    pub data: Signal<In, Bits<8>>,
    /// With `valid`: the head of the FIFO is the end mark of a packet.
    pub last: Signal<In, Bit>,
    /// High while the FIFO has something at its head.
    pub valid: Signal<In, Bit>,
    /// Pulse: takes the head of the FIFO, which is valid, unless it is an end mark.
    pub want: Signal<Out, Bit>,
    /// Pulse: the packet has ended too soon, so the column and the command are abandoned.
    pub starved: Signal<Out, Bit>,
    /// Asks for a code, until `code_valid`. It is then low for at least two clocks.
    pub ask: Signal<In, Bit>,
    /// With `ask`: the output's colour table.
    pub color_table: Signal<In, Bits<2>>,
    /// The output's code, valid with `code_valid`. It is 0 for an output with no LED.
    pub code: Signal<Out, Bits<8>>,
    /// Pulses once for each `ask`.
    pub code_valid: Signal<Out, Bit>,
    follows_field: BitIndex<{ coding::FOLLOWS.offset }>,
    reader: BitReader,
    history: History,
    residuals: ResidualDecoder,
    /// One-hot: which byte of the coding is next. It is zero after them.
    field: DFF<Bits<3>>,
    padding: DFF<Bit>,
    decoding: DFF<Bit>,
    tolerance: DFF<Bits<{ coding::TOLERANCE.width }>>,
    follows: DFF<Bits<{ coding::FOLLOWS.width }>>,
    clamping: DFF<Bit>,
    unused: DFF<Bit>,
    sum: DFF<Bits<RESIDUAL_BITS>>,
}

impl Logic for Decompressor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, padding, decoding, tolerance, follows);
        dff_setup!(self, clock, clamping, unused, sum);
        clock!(self, clock, reader, history, residuals);

        self.reader.clear.next = self.field.q.val().get_bit(0);
        self.reader.data.next = self.data.val();
        self.reader.last.next = self.last.val();
        self.reader.valid.next = self.valid.val();
        self.reader.skip.next =
            self.field.q.val().any() || (self.padding.q.val() && self.reader.overdrawn.val());
        self.reader.take.next = self.residuals.take.val();
        self.reader.code_done.next = self.residuals.done.val();
        self.reader.column_begun.next = self.padding.q.val() && !self.reader.overdrawn.val();
        self.want.next = self.reader.want.val();
        self.starved.next = self.reader.starved.val();

        self.residuals.reset.next = self.reset.val() || self.reader.starved.val();
        self.residuals.start.next = self.ask.val() && self.decoding.q.val();
        self.residuals.unused.next = self.color_table.val().all();
        match self.color_table.val().index() {
            0 => self.residuals.follows.next = self.follows.q.val().get_bit(0),
            1 => self.residuals.follows.next = self.follows.q.val().get_bit(1),
            2 => self.residuals.follows.next = self.follows.q.val().get_bit(2),
            _ => self.residuals.follows.next = false,
        }
        self.residuals.offset.next = self.history.offset.val();
        self.residuals.spread.next = self.history.spread.val();
        self.residuals.tolerance.next = self.tolerance.q.val();
        self.residuals.next_bit.next = self.reader.next_bit.val();
        self.residuals.bit_valid.next = self.reader.bit_valid.val();

        self.clamping.d.next = self.tolerance.q.val().any();
        self.sum.d.next =
            bit_cast::<10, 8>(self.history.base.val()) + self.residuals.residual.val();
        self.unused.d.next = self.color_table.val().all();
        if self.unused.q.val() {
            self.sum.d.next = 0.into();
        }
        self.code.next = self.sum.q.val().get_bits::<8>(0);
        if self.clamping.q.val() {
            if self.sum.q.val().get_bit(9) {
                self.code.next = 0.into();
            } else if self.sum.q.val().get_bit(8) {
                self.code.next = 255.into();
            }
        }
        self.code_valid.next = self.residuals.done.val();

        self.history.distance.next = self.data.val();
        self.history.load_pixel.next = self.field.q.val().get_bit(0);
        self.history.load_color.next = self.field.q.val().get_bit(1);
        self.history.store.next = self.residuals.done.val();
        self.history.new_code.next = self.code.val();
        self.history.new_spread.next = self.residuals.new_spread.val();
        self.history.new_residual.next = self.residuals.residual.val();

        if self.reader.want.val() {
            self.field.d.next = self.field.q.val() << 1;
        }
        if self.field.q.val().get_bit(2) {
            self.tolerance.d.next = self.data.val().get_bits::<5>(0);
            self.follows.d.next = self.data.val().get_bits::<3>(self.follows_field.index());
            self.padding.d.next = self.reader.want.val();
        }
        if self.padding.q.val() && !self.reader.overdrawn.val() {
            self.padding.d.next = false;
            self.decoding.d.next = true;
        }
        if self.start.val() {
            self.field.d.next = bit_cast::<3, 1>(self.first.val().into());
            self.padding.d.next = !self.first.val();
            self.decoding.d.next = false;
        }
        if self.reset.val() || self.reader.starved.val() {
            self.field.d.next = 0.into();
            self.padding.d.next = false;
            self.decoding.d.next = false;
        }
    }
}
