use crate::hdl::*;
use crate::parts::BitIndex;
use chainlight_spec::{layout::row_pins, protocol::fields::row_register};

pub(super) const SETTING_BITS: usize = row_register::LAST_STAGE.end();
const CLOCKS_BITS: usize = row_register::CLOCKS.width;
const STAGE_BITS: usize = row_register::LAST_STAGE.width;

/// Works out from the row pins which rows a panel's row shift register may have selected.
///
/// It keeps no copy of the register. It counts the clocks until the newest selecting bit has passed
/// the last stage, and until all older ones have. Any stage may select its row after `forget`, and
/// after a clock whose data or enable was not steady.
#[derive(LogicBlock, Default)]
pub(super) struct RowTracker {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The setting `RowRegister`, which describes the register.
    pub setting: Signal<In, Bits<SETTING_BITS>>,
    /// Pulse: nothing is known of the register.
    pub forget: Signal<In, Bit>,
    /// The row pins, as the panel gets them.
    pub pins: Signal<In, Bits<8>>,
    /// High in a clock in which `pins` may select another row than in the clock before.
    pub moves: Signal<Out, Bit>,
    /// No row but `row` can be selected. It is two clocks behind `pins`.
    pub single: Signal<Out, Bit>,
    /// With `single`: the row's bank above the number of stages that follow it.
    pub row: Signal<Out, Bits<8>>,
    pin_a: BitIndex<{ row_pins::A.ilog2() as usize }>,
    pin_b: BitIndex<{ row_pins::B.ilog2() as usize }>,
    pin_c: BitIndex<{ row_pins::C.ilog2() as usize }>,
    pin_d: BitIndex<{ row_pins::C.ilog2() as usize + 1 }>,
    data_on_c_flag: BitIndex<{ row_register::DATA_ON_C.offset }>,
    active_low_flag: BitIndex<{ row_register::ACTIVE_LOW.offset }>,
    lags_flag: BitIndex<{ row_register::LAGS.offset }>,
    banked_flag: BitIndex<{ row_register::BANKED.offset }>,
    last_stage_offset: BitIndex<{ row_register::LAST_STAGE.offset }>,
    /// The top bit of `newest` and `older`, which is set when there is no such bit.
    gone_bit: BitIndex<STAGE_BITS>,
    pins_1: DFF<Bits<8>>,
    bank_1: DFF<Bits<2>>,
    bank_2: DFF<Bits<2>>,
    /// A rose in the last clock.
    clocked: DFF<Bit>,
    /// With `clocked`: the bit that came in selects a row.
    selects: DFF<Bit>,
    /// With `clocked`: the register may have taken either bit, or none.
    unsure: DFF<Bit>,
    /// The same two for the clock before, whose bit reaches outputs that lag.
    selected: DFF<Bit>,
    was_unsure: DFF<Bit>,
    /// The number of stages that follow the newest selecting bit.
    newest: DFF<Bits<7>>,
    /// The most stages that follow any other.
    older: DFF<Bits<7>>,
    rises: Signal<Local, Bit>,
    changed: Signal<Local, Bits<8>>,
    bank: Signal<Local, Bits<2>>,
    enabled: Signal<Local, Bit>,
    data: Signal<Local, Bit>,
    data_changed: Signal<Local, Bit>,
    lags: Signal<Local, Bit>,
    /// A selecting bit reaches the first output.
    enters: Signal<Local, Bit>,
    /// The register may now hold anything.
    is_lost: Signal<Local, Bit>,
    newest_moves: Signal<Local, Bit>,
    older_moves: Signal<Local, Bit>,
    last_stage: Signal<Local, Bits<STAGE_BITS>>,
    stages_left: Signal<Local, Bits<STAGE_BITS>>,
}

impl Logic for RowTracker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pins_1, bank_1, bank_2, clocked, selects);
        dff_setup!(self, clock, unsure, selected, was_unsure, newest, older);
        self.lags.next = self.setting.val().get_bit(self.lags_flag.index());
        self.last_stage.next = self
            .setting
            .val()
            .get_bits::<STAGE_BITS>(self.last_stage_offset.index());
        self.bank.next = 0.into();
        if self.setting.val().get_bit(self.banked_flag.index()) {
            self.bank.next = self.pins.val().get_bits::<2>(self.pin_d.index());
        }
        self.changed.next = self.pins.val() ^ self.pins_1.q.val();
        self.rises.next = self.pins.val().get_bit(self.pin_a.index())
            && !self.pins_1.q.val().get_bit(self.pin_a.index());
        self.moves.next = self.rises.val() || (self.bank.val() != self.bank_1.q.val());
        self.single.next = !self.newest.q.val().get_bit(self.gone_bit.index())
            && self.older.q.val().get_bit(self.gone_bit.index());
        self.stages_left.next = self.newest.q.val().get_bits::<STAGE_BITS>(0);
        self.row.next = (bit_cast::<8, 2>(self.bank_2.q.val()) << self.gone_bit.val())
            | bit_cast::<8, STAGE_BITS>(self.stages_left.val());

        self.data.next = self.pins.val().get_bit(self.pin_b.index());
        self.data_changed.next = self.changed.val().get_bit(self.pin_b.index());
        self.enabled.next = self.pins.val().get_bit(self.pin_c.index())
            && self.pins_1.q.val().get_bit(self.pin_c.index());
        if self.setting.val().get_bit(self.data_on_c_flag.index()) {
            self.data.next = self.pins.val().get_bit(self.pin_c.index());
            self.data_changed.next = self.changed.val().get_bit(self.pin_c.index());
            self.enabled.next = self.pins.val().get_bit(self.pin_b.index())
                && self.pins_1.q.val().get_bit(self.pin_b.index());
        }
        self.pins_1.d.next = self.pins.val();
        self.bank_1.d.next = self.bank.val();
        self.bank_2.d.next = self.bank_1.q.val();
        self.clocked.d.next = self.rises.val();
        self.selects.d.next =
            self.data.val() != self.setting.val().get_bit(self.active_low_flag.index());
        self.unsure.d.next = self.data_changed.val()
            || (self.setting.val().get_bits::<CLOCKS_BITS>(0).any() && !self.enabled.val());

        self.enters.next = (self.lags.val() && self.selected.q.val())
            || (!self.lags.val() && self.selects.q.val());
        self.is_lost.next = self.forget.val()
            || (self.clocked.q.val()
                && (self.unsure.q.val() || (self.lags.val() && self.was_unsure.q.val())));
        self.newest_moves.next =
            self.clocked.q.val() && !self.newest.q.val().get_bit(self.gone_bit.index());
        self.older_moves.next =
            self.clocked.q.val() && !self.older.q.val().get_bit(self.gone_bit.index());
        self.newest.d.next = self.newest.q.val() - bit_cast::<7, 1>(self.newest_moves.val().into());
        self.older.d.next = self.older.q.val() - bit_cast::<7, 1>(self.older_moves.val().into());
        if self.enters.val() && self.newest_moves.val() {
            self.older.d.next =
                self.newest.q.val() - bit_cast::<7, 1>(self.newest_moves.val().into());
        }
        if self.clocked.q.val() {
            self.selected.d.next = self.selects.q.val();
            self.was_unsure.d.next = self.unsure.q.val();
            if self.enters.val() {
                self.newest.d.next = bit_cast::<7, STAGE_BITS>(self.last_stage.val());
            }
        }
        if self.is_lost.val() {
            self.newest.d.next = bit_cast::<7, STAGE_BITS>(self.last_stage.val());
            self.older.d.next = bit_cast::<7, STAGE_BITS>(self.last_stage.val());
        }
        if self.forget.val() {
            self.was_unsure.d.next = true;
        }
    }
}
