use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Setting, TableRam};
use chainlight_spec::layout::row_pins;
use chainlight_spec::protocol::{Register, Table, fields::row_register};

const CLOCKS_BITS: usize = row_register::CLOCKS.width;

/// Drives the row pins from the host's table, so that any way to select a row is only data.
///
/// From the clock after `change`, the pins have the row's first pattern for `RowStep`, and then its
/// final one.
///
/// If `RowRegister` asks for clocks, the first pattern is instead the bits to shift, bit 7 first.
/// Each has a `RowStep` with A low and one with A high, and one more step follows the last. In all
/// of these steps, the pin of B and C that does not carry the bits is high, and the pins above C
/// have the final pattern.
#[derive(LogicBlock, Default)]
pub struct RowDriver {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// The number of the next row. It must be steady for two clocks before `change`.
    pub row: Signal<In, Bits<8>>,
    /// Pulse, while `ready`: selects `row`.
    pub change: Signal<In, Bit>,
    /// The row pins, from a register.
    pub pins: Signal<Out, Bits<8>>,
    /// Low from the clock after `change` until the last clock of `RowBlank`, which follows the
    /// steps.
    pub ready: Signal<Out, Bit>,
    pin_a: BitIndex<{ row_pins::A.ilog2() as usize }>,
    pin_b: BitIndex<{ row_pins::B.ilog2() as usize }>,
    pin_c: BitIndex<{ row_pins::C.ilog2() as usize }>,
    data_on_c_flag: BitIndex<{ row_register::DATA_ON_C.offset }>,
    patterns: TableRam<{ Table::Rows as usize }, 8, 16>,
    step: Setting<{ Register::RowStep as usize }, 16>,
    blank: Setting<{ Register::RowBlank as usize }, 16>,
    row_register: Setting<{ Register::RowRegister as usize }, { row_register::LAST_STAGE.end() }>,
    stepping: DFF<Bit>,
    timer: DFF<Bits<16>>,
    pattern: DFF<Bits<8>>,
    final_pattern: DFF<Bits<8>>,
    /// The steps after this one, less one. Its top bit is set in the last.
    steps_left: DFF<Bits<6>>,
    /// The bits that are still to shift, the next highest.
    bits_left: DFF<Bits<8>>,
    clocks: Signal<Local, Bits<CLOCKS_BITS>>,
    data_on_c: Signal<Local, Bit>,
    first_bit: Signal<Local, Bit>,
    next_bit: Signal<Local, Bit>,
    last_pattern: Signal<Local, Bits<8>>,
    done: Signal<Local, Bit>,
    count: Signal<Local, Bits<16>>,
}

impl Logic for RowDriver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stepping, timer, pattern, final_pattern);
        dff_setup!(self, clock, steps_left, bits_left);
        clock!(self, clock, patterns, step, blank, row_register);
        self.patterns.bus.next = self.bus.val();
        self.step.bus.next = self.bus.val();
        self.blank.bus.next = self.bus.val();
        self.row_register.bus.next = self.bus.val();
        self.patterns.read.next = true;
        self.patterns.index.next = self.row.val();
        self.pins.next = self.pattern.q.val();
        self.ready.next = !self.stepping.q.val() && self.timer.q.val().get_bit(15);
        self.clocks.next = self.row_register.value.val().get_bits::<CLOCKS_BITS>(0);
        self.data_on_c.next = self
            .row_register
            .value
            .val()
            .get_bit(self.data_on_c_flag.index());
        self.first_bit.next = self.patterns.value.val().get_bit(7);
        self.next_bit.next = self.bits_left.q.val().get_bit(7);
        self.last_pattern.next = self.patterns.value.val().get_bits::<8>(8);

        // As in the sequencer, a wait only sets the top bit of the next count.
        self.done.next = self.timer.q.val().get_bit(15);
        self.count.next = self.step.value.val();
        if self.stepping.q.val() && self.steps_left.q.val().get_bit(5) {
            self.count.next = self.blank.value.val();
        }
        self.timer.d.next = self.count.val();
        if !self.done.val() {
            self.timer.d.next = self.timer.q.val() - 1;
        } else if !self.stepping.q.val() && !self.change.val() {
            self.timer.d.next = self.count.val().replace_bit(15, true);
        }

        if self.change.val() {
            self.stepping.d.next = true;
            self.pattern.d.next = self.patterns.value.val().get_bits::<8>(0);
            self.final_pattern.d.next = self.last_pattern.val();
            self.steps_left.d.next = (bit_cast::<6, CLOCKS_BITS>(self.clocks.val()) << 1) - 1;
            self.bits_left.d.next = self.patterns.value.val().get_bits::<8>(0);
            if self.clocks.val().any() {
                self.pattern.d.next = self
                    .last_pattern
                    .val()
                    .replace_bit(
                        self.pin_b.index(),
                        self.data_on_c.val() || self.first_bit.val(),
                    )
                    .replace_bit(
                        self.pin_c.index(),
                        !self.data_on_c.val() || self.first_bit.val(),
                    );
            }
        } else if self.done.val() && self.stepping.q.val() && self.steps_left.q.val().get_bit(5) {
            self.stepping.d.next = false;
            self.pattern.d.next = self.final_pattern.q.val();
        } else if self.done.val() && self.stepping.q.val() {
            self.steps_left.d.next = self.steps_left.q.val() - 1;
            if self.steps_left.q.val().get_bit(0) {
                self.pattern.d.next = self.pattern.q.val().replace_bit(self.pin_a.index(), true);
                self.bits_left.d.next = self.bits_left.q.val() << 1;
            } else {
                self.pattern.d.next = self
                    .final_pattern
                    .q
                    .val()
                    .replace_bit(
                        self.pin_b.index(),
                        self.data_on_c.val() || self.next_bit.val(),
                    )
                    .replace_bit(
                        self.pin_c.index(),
                        !self.data_on_c.val() || self.next_bit.val(),
                    );
            }
        }
    }
}
