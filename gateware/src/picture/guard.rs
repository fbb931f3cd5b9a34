use super::Drive;
use crate::parts::{Fixed, Parameter};
use chainlight_spec::{layout::Ports, protocol::ROW_LIMIT_BITS};
use rust_hdl::prelude::*;

const EXPOSURE_BITS: usize = ROW_LIMIT_BITS + 1;

/// The last register before the pins. It keeps the LEDs safe whatever the host has loaded.
///
/// `safe` is `wanted` one clock later, except that:
/// - it is dark unless `enable` is high;
/// - LE rises and the row changes only after a dark clock, and it is dark until the clock after;
/// - on a layout with row pins, a row address that has had 2^[`ROW_LIMIT_BITS`] lit clocks stays
///   dark until the address changes.
#[derive(LogicBlock, Default)]
pub struct Guard {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub wanted: Signal<In, Drive>,
    pub wanted_sdi: Signal<In, Bits<16>>,
    pub safe: Signal<Out, Drive>,
    pub sdi: Signal<Out, Bits<16>>,
    /// A one for each row pin that the layout has.
    row_pins: Parameter<Bits<8>>,
    limit: Fixed<EXPOSURE_BITS, { 1 << ROW_LIMIT_BITS }>,
    out: DFF<Drive>,
    data: DFF<Bits<16>>,
    row_moved: DFF<Bit>,
    was_lit: DFF<Bit>,
    exposure: DFF<Bits<EXPOSURE_BITS>>,
    row: Signal<Local, Bits<8>>,
    lit: Signal<Local, Bits<4>>,
    row_differs: Signal<Local, Bit>,
    spent: Signal<Local, Bit>,
}

impl Guard {
    pub fn new(ports: &Ports) -> Self {
        Self {
            row_pins: Parameter::new(bits((1 << ports.row_pins) - 1)),
            ..Self::default()
        }
    }
}

impl Logic for Guard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, out, data, row_moved, was_lit, exposure);
        self.safe.next = self.out.q.val();
        self.sdi.next = self.data.q.val();
        self.data.d.next = self.wanted_sdi.val();
        self.row.next = self.wanted.val().row & self.row_pins.val();
        self.lit.next = self.out.q.val().lit;
        self.row_differs.next = self.row.val() != self.out.q.val().row;
        self.spent.next =
            self.row_pins.val().any() && ((self.exposure.q.val() & self.limit.val()) != 0);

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
            || self.spent.val()
        {
            self.out.d.next.lit = 0.into();
        }

        self.was_lit.d.next = self.lit.val().any();
        if self.row_moved.q.val() {
            self.exposure.d.next = 0.into();
        } else if self.was_lit.q.val() && !self.spent.val() {
            self.exposure.d.next = self.exposure.q.val() + 1;
        }
    }
}
