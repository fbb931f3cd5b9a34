use super::{RowSlot, cursor::ENTRY_BITS};
use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Fixed, TableRam, page_strobe};
use chainlight_spec::protocol::{Table, fields::control};

const CONTROL_BITS: usize = control::ENDS_TABLE.offset;
const PLANE_BITS: usize = control::PLANE.width;
const GROUPS_BITS: usize = control::GROUPS.width;
const TURNS_BITS: usize = control::TURNS.width;

/// Looks up three slots in the slot table: the one at the cursor, the one being shifted, and the one
/// that is lit.
///
/// A bank has one end, which is the entry that was last written with `ENDS_TABLE`. To keep that
/// flag for every entry would take a block RAM. The last entry of a bank always ends the table too.
#[derive(LogicBlock, Default)]
pub struct SlotTable {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: the display is stopped. It makes the `shifting` slot a dark one.
    pub idle: Signal<In, Bit>,
    /// The slot at the cursor.
    pub place: Signal<In, RowSlot>,
    /// The first cell of the cursor's row.
    pub row_cell: Signal<In, Bits<16>>,
    /// The slot at `place` is the last of its scan. It follows `place` within three clocks.
    pub ends_scan: Signal<Out, Bit>,
    /// The slot at `place` is the last of the table. It follows `place` within three clocks.
    pub ends_table: Signal<Out, Bit>,
    /// The first cell of that slot's bit plane in its row. It follows `place` within three clocks.
    pub first_cell: Signal<Out, Bits<16>>,
    /// Pulse: the `shifting` slot becomes the lit one, and the slot at `place` takes its place.
    pub take: Signal<In, Bit>,
    /// The slot being shifted, from one clock after `take`.
    pub shifting: Signal<Out, RowSlot>,
    /// Its mask of OE groups, from one clock after `take`.
    pub groups: Signal<Out, Bits<4>>,
    /// Its number of turns less one, from one clock after `take`.
    pub turns: Signal<Out, Bits<2>>,
    /// Its quiet flag, from one clock after `take`.
    pub quiet: Signal<Out, Bit>,
    /// The lit slot's countdown for OE asserted, from one clock after `take`.
    pub lit: Signal<Out, Bits<16>>,
    /// The lit slot's countdown for the dark time, from one clock after `take`.
    pub gap: Signal<Out, Bits<16>>,
    plane_offset: BitIndex<{ control::PLANE.offset }>,
    groups_offset: BitIndex<{ control::GROUPS.offset }>,
    turns_offset: BitIndex<{ control::TURNS.offset }>,
    quiet_bit: BitIndex<{ control::QUIET.offset }>,
    ends_scan_bit: BitIndex<{ control::ENDS_SCAN.offset }>,
    ends_table_bit: BitIndex<{ control::ENDS_TABLE.offset }>,
    bank_bit: BitIndex<ENTRY_BITS>,
    ends_scan_flag: Fixed<CONTROL_BITS, { control::ENDS_SCAN.mask() }>,
    control_page: Fixed<32, { page_strobe(Table::SlotControl as u16) }>,
    controls: TableRam<{ Table::SlotControl as usize }, 10, CONTROL_BITS>,
    lits: TableRam<{ Table::SlotLit as usize }, 10, 16>,
    gaps: TableRam<{ Table::SlotGap as usize }, 10, 16>,
    slot: Signal<Local, Bits<10>>,
    data: Signal<Local, Bits<16>>,
    offset: Signal<Local, Bits<11>>,
    entry: Signal<Local, Bits<ENTRY_BITS>>,
    end_entry: Signal<Local, Bits<ENTRY_BITS>>,
    plane: Signal<Local, Bits<4>>,
    control: DFF<Bits<CONTROL_BITS>>,
    /// The entry that ends each bank, inverted so that it is the last one at power-on.
    ends: [DFF<Bits<ENTRY_BITS>>; 2],
    at_bank_end: DFF<Bit>,
    at_end: DFF<Bit>,
    start_cell: DFF<Bits<16>>,
    held: DFF<RowSlot>,
    held_groups: DFF<Bits<4>>,
    held_turns: DFF<Bits<2>>,
    held_quiet: DFF<Bit>,
}

impl Logic for SlotTable {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, control, at_bank_end, at_end, start_cell, held);
        dff_setup!(self, clock, held_groups, held_turns, held_quiet);
        clock!(self, clock, controls, lits, gaps);
        self.controls.bus.next = self.bus.val();
        self.lits.bus.next = self.bus.val();
        self.gaps.bus.next = self.bus.val();

        self.data.next = self.bus.val().data;
        self.offset.next = self.bus.val().offset;
        for bank in 0..2 {
            self.ends[bank].clock.next = self.clock.val();
            self.ends[bank].d.next = self.ends[bank].q.val();
        }
        if ((self.bus.val().strobes & self.control_page.val()) != 0)
            && self.data.val().get_bit(self.ends_table_bit.index())
        {
            if self.offset.val().get_bit(self.bank_bit.index()) {
                self.ends[1].d.next = !self.offset.val().get_bits::<ENTRY_BITS>(0);
            } else {
                self.ends[0].d.next = !self.offset.val().get_bits::<ENTRY_BITS>(0);
            }
        }

        self.slot.next = self.place.val().slot;
        self.controls.read.next = true;
        self.controls.index.next = self.slot.val();
        self.entry.next = self.slot.val().get_bits::<ENTRY_BITS>(0);
        self.end_entry.next = !self.ends[0].q.val();
        if self.slot.val().get_bit(self.bank_bit.index()) {
            self.end_entry.next = !self.ends[1].q.val();
        }
        self.at_bank_end.d.next = self.entry.val().all();
        self.at_end.d.next = self.entry.val() == self.end_entry.val();
        self.control.d.next = self.controls.value.val();
        if self.at_bank_end.q.val() {
            self.control.d.next = self.controls.value.val() | self.ends_scan_flag.val();
        }
        self.ends_scan.next = self.control.q.val().get_bit(self.ends_scan_bit.index());
        self.ends_table.next = self.at_end.q.val() || self.at_bank_end.q.val();
        self.plane.next = self
            .control
            .q
            .val()
            .get_bits::<PLANE_BITS>(self.plane_offset.index());
        self.start_cell.d.next = self.row_cell.val() + bit_cast::<16, 4>(self.plane.val());
        self.first_cell.next = self.start_cell.q.val();

        self.shifting.next = self.held.q.val();
        self.lits.read.next = self.take.val();
        self.gaps.read.next = self.take.val();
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
