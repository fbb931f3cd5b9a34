use super::Place;
use crate::parts::{BusWrite, TableRam};
use chainlight_spec::protocol::Table;
use rust_hdl::prelude::*;

/// Looks up two slots: the one at the cursor, and the one being shifted.
///
/// `ends_scan`, `ends_table` and `first_cell` follow `place` within three clocks. A `take` pulse
/// makes that slot the `shifting` one, and the other outputs follow within two clocks. While
/// `idle` the shifting slot lights nothing. The bank's last entry always ends the table.
#[derive(LogicBlock, Default)]
pub struct SlotTable {
    pub clock: Signal<In, Clock>,
    pub bus: Signal<In, BusWrite>,
    pub idle: Signal<In, Bit>,
    pub place: Signal<In, Place>,
    pub row_cell: Signal<In, Bits<16>>,
    pub ends_scan: Signal<Out, Bit>,
    pub ends_table: Signal<Out, Bit>,
    pub first_cell: Signal<Out, Bits<16>>,
    pub take: Signal<In, Bit>,
    pub shifting: Signal<Out, Place>,
    pub lit: Signal<Out, Bits<16>>,
    pub gap: Signal<Out, Bits<16>>,
    pub groups: Signal<Out, Bits<4>>,
    /// Turns after the first.
    pub turns: Signal<Out, Bits<2>>,
    pub quiet: Signal<Out, Bit>,
    controls: TableRam<{ Table::SlotControl as u64 }, 10, 13>,
    lits: TableRam<{ Table::SlotLit as u64 }, 10, 16>,
    gaps: TableRam<{ Table::SlotGap as u64 }, 10, 16>,
    slot: Signal<Local, Bits<10>>,
    plane: Signal<Local, Bits<4>>,
    control: DFF<Bits<13>>,
    at_end: DFF<Bit>,
    start_cell: DFF<Bits<16>>,
    held: DFF<Place>,
    held_groups: DFF<Bits<4>>,
    held_turns: DFF<Bits<2>>,
    held_quiet: DFF<Bit>,
}

impl Logic for SlotTable {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            control,
            at_end,
            start_cell,
            held,
            held_groups,
            held_turns,
            held_quiet
        );
        clock!(self, clock, controls, lits, gaps);
        self.controls.bus.next = self.bus.val();
        self.lits.bus.next = self.bus.val();
        self.gaps.bus.next = self.bus.val();

        self.slot.next = self.place.val().slot;
        self.controls.index.next = self.slot.val();
        self.at_end.d.next = self.slot.val().get_bits::<9>(0).all();
        self.control.d.next = self.controls.value.val();
        if self.at_end.q.val() {
            self.control.d.next = self.controls.value.val() | 6144;
        }
        self.ends_scan.next = self.control.q.val().get_bit(11);
        self.ends_table.next = self.control.q.val().get_bit(12);
        self.plane.next = self.control.q.val().get_bits::<4>(0);
        self.start_cell.d.next = self.row_cell.val() + bit_cast::<16, 4>(self.plane.val());
        self.first_cell.next = self.start_cell.q.val();

        self.shifting.next = self.held.q.val();
        self.lits.index.next = self.held.q.val().slot;
        self.gaps.index.next = self.held.q.val().slot;
        self.lit.next = self.lits.value.val();
        self.gap.next = self.gaps.value.val();
        self.groups.next = self.held_groups.q.val();
        self.turns.next = self.held_turns.q.val();
        self.quiet.next = self.held_quiet.q.val();
        if self.take.val() {
            self.held.d.next = self.place.val();
            self.held_groups.d.next = self.control.q.val().get_bits::<4>(4);
            self.held_turns.d.next = self.control.q.val().get_bits::<2>(8);
            self.held_quiet.d.next = self.control.q.val().get_bit(10);
        }
        if self.idle.val() {
            self.held.d.next.buffer = self.place.val().buffer;
            self.held.d.next.new_row = false;
            self.held.d.next.fresh = false;
            self.held.d.next.dark = true;
        }
    }
}
