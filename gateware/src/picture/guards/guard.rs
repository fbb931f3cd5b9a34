use crate::hdl::*;
use crate::parts::{Fixed, Parameter};
use crate::picture::Drive;
use chainlight_spec::protocol::ROW_LIMIT_BITS;

const LIT_CLOCKS_BITS: usize = ROW_LIMIT_BITS + 1;

/// Enforces blanking and a limit on each row's on-time, whatever the host has loaded. It is the
/// last register before the I/O cells.
///
/// `safe` is `wanted` one clock later, except that:
/// - it is dark unless `enable` is high;
/// - LE rises and the row changes only after a dark clock, and it is dark until the clock after;
/// - on a layout with row pins, a row address that has had 2^[`ROW_LIMIT_BITS`] lit clocks stays
///   dark until the address changes.
#[derive(LogicBlock, Default)]
pub struct Guard {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: while it is low, OE and the bias are off from the next clock.
    pub enable: Signal<In, Bit>,
    /// What the scanner asks of the LED pins.
    pub wanted: Signal<In, Drive>,
    /// The serial data that goes with `wanted`.
    pub wanted_sdi: Signal<In, Bits<16>>,
    /// The LED pins, one clock after `wanted`.
    pub safe: Signal<Out, Drive>,
    /// `wanted_sdi`, one clock later.
    pub sdi: Signal<Out, Bits<16>>,
    /// A one for each row pin that the layout has.
    row_pins: Parameter<Bits<8>>,
    /// The most lit clocks for one row address: 2^`ROW_LIMIT_BITS`.
    limit: Fixed<LIT_CLOCKS_BITS, { 1 << ROW_LIMIT_BITS }>,
    out: DFF<Drive>,
    data: DFF<Bits<16>>,
    row_moved: DFF<Bit>,
    was_lit: DFF<Bit>,
    /// Lit clocks since the row address last changed.
    row_lit_clocks: DFF<Bits<LIT_CLOCKS_BITS>>,
    row: Signal<Local, Bits<8>>,
    lit: Signal<Local, Bits<4>>,
    row_differs: Signal<Local, Bit>,
    at_row_limit: Signal<Local, Bit>,
}

impl Guard {
    pub fn new(row_pins: usize) -> Self {
        Self {
            row_pins: Parameter::new(bits((1 << row_pins) - 1)),
            ..Self::default()
        }
    }
}

impl Logic for Guard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, out, data, row_moved, was_lit, row_lit_clocks);
        self.safe.next = self.out.q.val();
        self.sdi.next = self.data.q.val();
        self.data.d.next = self.wanted_sdi.val();
        self.row.next = self.wanted.val().row & self.row_pins.val();
        self.lit.next = self.out.q.val().lit;
        self.row_differs.next = self.row.val() != self.out.q.val().row;
        self.at_row_limit.next =
            self.row_pins.val().any() && ((self.row_lit_clocks.q.val() & self.limit.val()) != 0);

        self.out.d.next.clk = self.wanted.val().clk;
        self.out.d.next.bias = self.wanted.val().bias && self.enable.val();
        self.out.d.next.le = self.wanted.val().le && !self.lit.val().any();
        self.row_moved.d.next = false;
        if !self.lit.val().any() {
            self.out.d.next.row = self.row.val();
            self.row_moved.d.next = self.row_differs.val();
        }
        self.out.d.next.lit = self.wanted.val().lit;
        if !self.enable.val()
            || self.wanted.val().le
            || self.out.q.val().le
            || self.row_differs.val()
            || self.at_row_limit.val()
        {
            self.out.d.next.lit = 0.into();
        }

        self.was_lit.d.next = self.lit.val().any();
        if self.row_moved.q.val() {
            self.row_lit_clocks.d.next = 0.into();
        } else if self.was_lit.q.val() && !self.at_row_limit.val() {
            self.row_lit_clocks.d.next = self.row_lit_clocks.q.val() + 1;
        }
    }
}
