use crate::compression::Decompressor;
use crate::hdl::*;

/// Gives a display engine the 8-bit codes of a column, whichever command carries them.
///
/// Each code comes from the FIFO. With `fill` it comes from three bytes that are taken at the
/// command's first column, and with `compressed` from the decompressor.
#[derive(LogicBlock, Default)]
pub struct CodeSource {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Pulse: begins a column. It comes two clocks or more before the column's first `ask`.
    pub start: Signal<In, Bit>,
    /// With `start`: this is the command's first column.
    pub first: Signal<In, Bit>,
    /// From `start` to the column's end: the command is `Fill`.
    pub fill: Signal<In, Bit>,
    /// From `start` to the column's end: the command is `Compressed`.
    pub compressed: Signal<In, Bit>,
    /// The byte at the head of the FIFO, while `valid`.
    pub data: Signal<In, Bits<8>>,
    /// With `valid`: the head of the FIFO is the end mark of a packet.
    pub last: Signal<In, Bit>,
    /// High while the FIFO has something at its head.
    pub valid: Signal<In, Bit>,
    /// Level: takes the head of the FIFO when it is valid, unless it is an end mark.
    pub want: Signal<Out, Bit>,
    /// Pulse: compressed data has ended too soon, so the column and the command are abandoned.
    pub starved: Signal<Out, Bit>,
    /// Asks for a code, until `code_valid`. It is then low for three clocks or more.
    pub ask: Signal<In, Bit>,
    /// With `ask`: the output's colour table.
    pub color_table: Signal<In, Bits<2>>,
    /// The code, valid with `code_valid`. It means nothing for an output with no LED.
    pub code: Signal<Out, Bits<8>>,
    /// With `ask`: the code is there.
    pub code_valid: Signal<Out, Bit>,
    decompressor: Decompressor,
    is_raw: DFF<Bit>,
    /// The fill's red, green and blue, lowest first.
    color: DFF<Bits<24>>,
    /// A one for each byte of `color` that is still to come.
    color_bytes: DFF<Bits<3>>,
    has_color: DFF<Bit>,
    wants_color: Signal<Local, Bit>,
}

impl Logic for CodeSource {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_raw, color, color_bytes, has_color);
        clock!(self, clock, decompressor);
        self.decompressor.reset.next = self.reset.val();
        self.decompressor.start.next = self.start.val() && self.compressed.val();
        self.decompressor.first.next = self.first.val();
        self.decompressor.data.next = self.data.val();
        self.decompressor.last.next = self.last.val();
        self.decompressor.valid.next = self.valid.val();
        self.decompressor.ask.next = self.ask.val() && self.compressed.val();
        self.decompressor.color_table.next = self.color_table.val();
        self.starved.next = self.decompressor.starved.val();

        self.wants_color.next = self.color_bytes.q.val().get_bit(0);
        self.want.next = (self.ask.val() && self.is_raw.q.val())
            || self.wants_color.val()
            || self.decompressor.want.val();
        self.code_valid.next = (self.valid.val() && self.is_raw.q.val())
            || self.has_color.q.val()
            || self.decompressor.code_valid.val();
        self.code.next = self.data.val();
        if self.compressed.val() {
            self.code.next = self.decompressor.code.val();
        } else if self.fill.val() {
            match self.color_table.val().index() {
                0 => self.code.next = self.color.q.val().get_bits::<8>(0),
                1 => self.code.next = self.color.q.val().get_bits::<8>(8),
                _ => self.code.next = self.color.q.val().get_bits::<8>(16),
            }
        }

        self.is_raw.d.next = !self.fill.val() && !self.compressed.val();
        self.has_color.d.next = self.fill.val() && !self.wants_color.val();
        if self.wants_color.val() && self.valid.val() {
            self.color.d.next =
                (self.color.q.val() >> 8) | (bit_cast::<24, 8>(self.data.val()) << 16);
            self.color_bytes.d.next = self.color_bytes.q.val() >> 1;
        }
        if self.start.val() && self.first.val() && self.fill.val() {
            self.color_bytes.d.next = 0b111.into();
        }
        if self.reset.val() {
            self.color_bytes.d.next = 0.into();
        }
    }
}
