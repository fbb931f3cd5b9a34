use crate::hdl::*;
use crate::parts::{BitIndex, Fixed};
use crate::picture::Drive;
use chainlight_spec::{
    layout::row_pins::{ROW_CLOCK, ROW_RESET},
    protocol::ROW_LIMIT_BITS,
};

const LIT_CLOCKS_BITS: usize = ROW_LIMIT_BITS + 1;

/// Limits each row's on-time where an adapter counts the rows. There the pins can keep moving, which
/// satisfies the `Guard`, while the counter always comes back to the same row.
///
/// It follows the count from the pins. It knows the row once the reset has been high for four clocks,
/// and until a level on the pins is shorter than that or both pins change together.
///
/// It counts lit clocks, and starts again only when one known row is lit after another. From
/// 2^[`ROW_LIMIT_BITS`] clocks on, it blanks all but such a row. No setting turns it off.
#[derive(LogicBlock, Default)]
pub(super) struct CounterGuard {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The LED pins, from the `Guard`, so they are dark in a clock in which the row pins change.
    pub pins: Signal<In, Drive>,
    /// Level: the next clock must be dark.
    pub blank: Signal<Out, Bit>,
    clock_pin: Fixed<2, { ROW_CLOCK as usize }>,
    reset_bit: BitIndex<{ ROW_RESET.ilog2() as usize }>,
    limit_bit: BitIndex<ROW_LIMIT_BITS>,
    levels_1: DFF<Bits<2>>,
    /// A one for each clock that `levels_1` has lasted after its first.
    steady: DFF<Bits<3>>,
    known: DFF<Bit>,
    count: DFF<Bits<5>>,
    /// The last light was on `last_row`.
    has_last_row: DFF<Bit>,
    last_row: DFF<Bits<5>>,
    /// The counter has settled on a known row, which is not `last_row`.
    on_new_row: DFF<Bit>,
    was_lit: DFF<Bit>,
    restart: DFF<Bit>,
    lit_clocks: DFF<Bits<LIT_CLOCKS_BITS>>,
    row: Signal<Local, Bits<8>>,
    lit: Signal<Local, Bits<4>>,
    changed: Signal<Local, Bits<2>>,
    settled: Signal<Local, Bit>,
    differs: Signal<Local, Bit>,
    at_limit: Signal<Local, Bit>,
}

impl Logic for CounterGuard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, levels_1, steady, known, count, has_last_row);
        dff_setup!(self, clock, last_row, on_new_row, was_lit, restart);
        dff_setup!(self, clock, lit_clocks);
        self.row.next = self.pins.val().row;
        self.lit.next = self.pins.val().lit;
        self.changed.next = self.row.val().get_bits::<2>(0) ^ self.levels_1.q.val();
        self.settled.next = self.known.q.val() && self.steady.q.val().get_bit(2);
        self.differs.next = self.count.q.val() != self.last_row.q.val();
        self.at_limit.next = self.lit_clocks.q.val().get_bit(self.limit_bit.index());
        self.blank.next =
            self.at_limit.val() && (self.changed.val().any() || !self.on_new_row.q.val());

        self.levels_1.d.next = self.row.val().get_bits::<2>(0);
        self.steady.d.next = (self.steady.q.val() << 1) | 1;
        if self.levels_1.q.val().get_bit(self.reset_bit.index()) && self.steady.q.val().get_bit(2) {
            self.known.d.next = true;
            self.count.d.next = 0.into();
        } else if (self.levels_1.q.val() == self.clock_pin.val()) && self.changed.val().any() {
            self.count.d.next = self.count.q.val() + 1;
        }
        if self.changed.val().any() {
            self.steady.d.next = 0.into();
            if self.changed.val().all() || !self.steady.q.val().get_bit(2) {
                self.known.d.next = false;
            }
        }
        // The count drops to zero as the reset rises, and is trusted again once that has lasted.
        if self.changed.val().get_bit(self.reset_bit.index())
            && self.row.val().get_bit(self.reset_bit.index())
        {
            self.known.d.next = false;
        }

        self.on_new_row.d.next = self.settled.val()
            && (self.differs.val() || !self.has_last_row.q.val())
            && !self.changed.val().any();
        self.was_lit.d.next = self.lit.val().any();
        self.restart.d.next = false;
        if self.lit.val().any() {
            self.has_last_row.d.next = self.settled.val();
            self.last_row.d.next = self.count.q.val();
            self.restart.d.next =
                self.settled.val() && self.has_last_row.q.val() && self.differs.val();
        }
        if self.restart.q.val() {
            self.lit_clocks.d.next = 0.into();
        } else if self.was_lit.q.val() && !self.at_limit.val() {
            self.lit_clocks.d.next = self.lit_clocks.q.val() + 1;
        }
    }
}
