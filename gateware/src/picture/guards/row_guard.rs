use super::row_tracker::{RowTracker, SETTING_BITS};
use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Fixed, Setting};
use crate::picture::Drive;
use chainlight_spec::protocol::{ROW_LIMIT_BITS, Register, fields::row_register};

const LIT_CLOCKS_BITS: usize = ROW_LIMIT_BITS + 1;

/// Limits each row's on-time where the rows are behind a shift register. There the pins can keep
/// moving, which satisfies the `Guard`, while the same row stays selected.
///
/// It counts lit clocks, and starts again only when one row alone is lit after another was lit
/// alone. From 2^[`ROW_LIMIT_BITS`] clocks on, it blanks all but such a row. A write to
/// `RowRegister` starts it afresh, and it does nothing unless that setting enables it.
#[derive(LogicBlock, Default)]
pub(super) struct RowGuard {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// The LED pins, from the `Guard`.
    pub pins: Signal<In, Drive>,
    /// Level: the next clock must be dark.
    pub blank: Signal<Out, Bit>,
    setting_strobe: Fixed<32, { 1 << Register::RowRegister as usize }>,
    enabled_flag: BitIndex<{ row_register::ENABLED.offset }>,
    limit_bit: BitIndex<ROW_LIMIT_BITS>,
    row_register: Setting<{ Register::RowRegister as usize }, SETTING_BITS>,
    tracker: RowTracker,
    written: DFF<Bit>,
    /// A delay line: bit 0 is one clock old.
    was_lit: DFF<Bits<3>>,
    moved: DFF<Bit>,
    /// The last light was for `last_row` alone.
    has_last_row: DFF<Bit>,
    last_row: DFF<Bits<8>>,
    /// The pins have settled on one row, which is not `last_row`.
    on_new_row: DFF<Bit>,
    restart: DFF<Bit>,
    lit_clocks: DFF<Bits<LIT_CLOCKS_BITS>>,
    lit: Signal<Local, Bits<4>>,
    at_limit: Signal<Local, Bit>,
    differs: Signal<Local, Bit>,
}

impl Logic for RowGuard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, was_lit, moved, has_last_row, last_row);
        dff_setup!(self, clock, on_new_row, restart, lit_clocks);
        clock!(self, clock, row_register, tracker);
        self.row_register.bus.next = self.bus.val();
        self.tracker.setting.next = self.row_register.value.val();
        self.tracker.forget.next = self.written.q.val();
        self.tracker.pins.next = self.pins.val().row;
        self.at_limit.next = self.lit_clocks.q.val().get_bit(self.limit_bit.index());
        self.blank.next =
            self.at_limit.val() && (self.tracker.moves.val() || !self.on_new_row.q.val());

        self.written.d.next = (self.bus.val().strobes & self.setting_strobe.val()) != 0;
        self.lit.next = self.pins.val().lit;
        self.was_lit.d.next = (self.was_lit.q.val() << 1).replace_bit(0, self.lit.val().any());
        self.moved.d.next = self.tracker.moves.val();
        self.differs.next = self.tracker.row.val() != self.last_row.q.val();
        self.on_new_row.d.next = self.tracker.single.val()
            && (self.differs.val() || !self.has_last_row.q.val())
            && !self.moved.q.val()
            && !self.tracker.moves.val();
        self.restart.d.next = false;
        if self.was_lit.q.val().get_bit(1) {
            self.has_last_row.d.next = self.tracker.single.val();
            self.last_row.d.next = self.tracker.row.val();
            self.restart.d.next =
                self.tracker.single.val() && self.has_last_row.q.val() && self.differs.val();
        }
        if self.written.q.val()
            || !self
                .row_register
                .value
                .val()
                .get_bit(self.enabled_flag.index())
        {
            self.has_last_row.d.next = false;
            self.restart.d.next = true;
        }

        if self.restart.q.val() {
            self.lit_clocks.d.next = 0.into();
        } else if self.was_lit.q.val().get_bit(2) && !self.at_limit.val() {
            self.lit_clocks.d.next = self.lit_clocks.q.val() + 1;
        }
    }
}
