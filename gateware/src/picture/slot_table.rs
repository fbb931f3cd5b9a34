use super::{Place, cursor::ENTRY_BITS};
use crate::hdl::*;
use crate::parts::{BusWrite, Number, TableRam};
use chainlight_spec::protocol::{Table, fields::control};

const CONTROL_BITS: usize = control::ENDS_TABLE.end();
const PLANE_BITS: usize = control::PLANE.width;
const GROUPS_BITS: usize = control::GROUPS.width;
const TURNS_BITS: usize = control::TURNS.width;

/// Looks up two slots in the slot table: the one at the cursor, and the one being shifted.
///
/// The last entry of a bank always ends the table.
#[derive(LogicBlock, Default)]
pub struct SlotTable {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: the display is stopped. It makes the `shifting` slot a dark one.
    pub idle: Signal<In, Bit>,
    /// The slot at the cursor.
    pub place: Signal<In, Place>,
    /// The first cell of the cursor's row.
    pub row_cell: Signal<In, Bits<16>>,
    /// The slot at `place` is the last of its scan. It follows `place` within three clocks.
    pub ends_scan: Signal<Out, Bit>,
    /// The slot at `place` is the last of the table. It follows `place` within three clocks.
    pub ends_table: Signal<Out, Bit>,
    /// The first cell of that slot's bit plane in its row. It follows `place` within three clocks.
    pub first_cell: Signal<Out, Bits<16>>,
    /// Pulse: the slot at `place` becomes the `shifting` one.
    pub take: Signal<In, Bit>,
    /// The slot being shifted, from one clock after `take`.
    pub shifting: Signal<Out, Place>,
    /// Its countdown for OE asserted, from two clocks after `take`.
    pub lit: Signal<Out, Bits<16>>,
    /// Its countdown for the dark time, from two clocks after `take`.
    pub gap: Signal<Out, Bits<16>>,
    /// Its mask of OE groups, from one clock after `take`.
    pub groups: Signal<Out, Bits<4>>,
    /// Its number of turns less one, from one clock after `take`.
    pub turns: Signal<Out, Bits<2>>,
    /// Its quiet flag, from one clock after `take`.
    pub quiet: Signal<Out, Bit>,
    plane_offset: Number<{ control::PLANE.offset }>,
    groups_offset: Number<{ control::GROUPS.offset }>,
    turns_offset: Number<{ control::TURNS.offset }>,
    quiet_bit: Number<{ control::QUIET.offset }>,
    ends_scan_bit: Number<{ control::ENDS_SCAN.offset }>,
    ends_table_bit: Number<{ control::ENDS_TABLE.offset }>,
    ends_scan_and_table: Number<{ control::ENDS_SCAN.mask() | control::ENDS_TABLE.mask() }>,
    controls: TableRam<{ Table::SlotControl as u64 }, 10, CONTROL_BITS>,
    lits: TableRam<{ Table::SlotLit as u64 }, 10, 16>,
    gaps: TableRam<{ Table::SlotGap as u64 }, 10, 16>,
    slot: Signal<Local, Bits<10>>,
    plane: Signal<Local, Bits<4>>,
    control: DFF<Bits<CONTROL_BITS>>,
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
        self.at_end.d.next = self.slot.val().get_bits::<ENTRY_BITS>(0).all();
        self.control.d.next = self.controls.value.val();
        if self.at_end.q.val() {
            self.control.d.next = self.controls.value.val() | self.ends_scan_and_table.val();
        }
        self.ends_scan.next = self.control.q.val().get_bit(self.ends_scan_bit.index());
        self.ends_table.next = self.control.q.val().get_bit(self.ends_table_bit.index());
        self.plane.next = self
            .control
            .q
            .val()
            .get_bits::<PLANE_BITS>(self.plane_offset.index());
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
            self.held_groups.d.next = self
                .control
                .q
                .val()
                .get_bits::<GROUPS_BITS>(self.groups_offset.index());
            self.held_turns.d.next = self
                .control
                .q
                .val()
                .get_bits::<TURNS_BITS>(self.turns_offset.index());
            self.held_quiet.d.next = self.control.q.val().get_bit(self.quiet_bit.index());
        }
        if self.idle.val() {
            self.held.d.next.buffer = self.place.val().buffer;
            self.held.d.next.new_row = false;
            self.held.d.next.fresh = false;
            self.held.d.next.dark = true;
        }
    }
}
