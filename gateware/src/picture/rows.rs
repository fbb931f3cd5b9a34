use crate::parts::{BusWrite, Setting, TableRam};
use chainlight_spec::protocol::{Register, Table};
use rust_hdl::prelude::*;

/// Drives the row pins from the host's table, so that any way to select a row is only data.
///
/// From the clock after `change`, the pins have the row's first pattern for `RowStep`, and then its
/// final one.
#[derive(LogicBlock, Default)]
pub struct RowDriver {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// The number of the next row. It must be steady for two clocks before `change`.
    pub row: Signal<In, Bits<8>>,
    /// Pulse: selects `row`.
    pub change: Signal<In, Bit>,
    /// The row pins, from a register.
    pub pins: Signal<Out, Bits<8>>,
    /// Low from the clock after `change` until the last clock of `RowBlank`, which follows
    /// `RowStep`.
    pub ready: Signal<Out, Bit>,
    patterns: TableRam<{ Table::Rows as u64 }, 8, 16>,
    step: Setting<{ Register::RowStep as u64 }, 16>,
    blank: Setting<{ Register::RowBlank as u64 }, 16>,
    stepping: DFF<Bit>,
    timer: DFF<Bits<16>>,
    pattern: DFF<Bits<8>>,
    final_pattern: DFF<Bits<8>>,
}

impl Logic for RowDriver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stepping, timer, pattern, final_pattern);
        clock!(self, clock, patterns, step, blank);
        self.patterns.bus.next = self.bus.val();
        self.step.bus.next = self.bus.val();
        self.blank.bus.next = self.bus.val();
        self.patterns.index.next = self.row.val();
        self.pins.next = self.pattern.q.val();
        self.ready.next = !self.stepping.q.val() && self.timer.q.val().get_bit(15);

        if self.change.val() {
            self.stepping.d.next = true;
            self.timer.d.next = self.step.value.val();
            self.pattern.d.next = self.patterns.value.val().get_bits::<8>(0);
            self.final_pattern.d.next = self.patterns.value.val().get_bits::<8>(8);
        } else if !self.timer.q.val().get_bit(15) {
            self.timer.d.next = self.timer.q.val() - 1;
        } else if self.stepping.q.val() {
            self.stepping.d.next = false;
            self.timer.d.next = self.blank.value.val();
            self.pattern.d.next = self.final_pattern.q.val();
        }
    }
}
