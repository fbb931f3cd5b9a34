use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Setting};
use chainlight_spec::protocol::{MAX_SLOTS, Register, fields::show_flags};

/// The bits that number an entry in one bank of the slot table. The bank is the bit above them.
pub(super) const ENTRY_BITS: usize = MAX_SLOTS.ilog2() as usize;

/// One slot of one row.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct RowSlot {
    /// The slot table's entry, with the bank as its top bit.
    pub slot: Bits<10>,
    /// The number of the row.
    pub row: Bits<8>,
    /// The frame buffer to show.
    pub buffer: Bit,
    /// This is the row's first slot in this scan.
    pub new_row: Bit,
    /// This is the first slot after a `Show`.
    pub fresh: Bit,
    /// This is in the unlit scan that follows a stop.
    pub dark: Bit,
}

/// Steps through the slot table: each scan's slots for every row, and then the next scan.
///
/// The flags of a `Show` apply between scans, or at once while `idle`. The first scan after `idle`
/// is dark, which flushes the chips' latches and any row shift register.
#[derive(LogicBlock, Default)]
pub struct Cursor {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It cancels a waiting `request`.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: the display is stopped. It returns the cursor to the first slot of row 0.
    pub idle: Signal<In, Bit>,
    /// Pulse: moves to the next slot.
    pub advance: Signal<In, Bit>,
    /// With `advance`: the slot at `place` is the last of its scan.
    pub ends_scan: Signal<In, Bit>,
    /// With `advance`: the slot at `place` is the last of the table.
    pub ends_table: Signal<In, Bit>,
    /// Pulse: takes `flags`.
    pub request: Signal<In, Bit>,
    /// The flags of a `Show`, valid with `request`: flip, bank and restart, lowest first.
    pub flags: Signal<In, Bits<3>>,
    /// The current slot and row. It moves one clock after `advance`.
    pub place: Signal<Out, RowSlot>,
    /// The address of the row's first cell. It moves with `place`.
    pub row_cell: Signal<Out, Bits<16>>,
    flip_flag: BitIndex<{ show_flags::FLIP.offset }>,
    bank_flag: BitIndex<{ show_flags::BANK.offset }>,
    restart_flag: BitIndex<{ show_flags::RESTART.offset }>,
    bank_bit: BitIndex<ENTRY_BITS>,
    last_row: Setting<{ Register::LastRow as usize }, 8>,
    row_cells: Setting<{ Register::RowCells as usize }, 16>,
    entry: DFF<Bits<ENTRY_BITS>>,
    scan_entry: DFF<Bits<ENTRY_BITS>>,
    row: DFF<Bits<8>>,
    cell_base: DFF<Bits<16>>,
    on_last_row: DFF<Bit>,
    new_row: DFF<Bit>,
    fresh: DFF<Bit>,
    dark: DFF<Bit>,
    buffer: DFF<Bit>,
    bank: DFF<Bit>,
    pending: DFF<Bit>,
    flip_due: DFF<Bit>,
    bank_due: DFF<Bit>,
    restart_due: DFF<Bit>,
    scan_over: Signal<Local, Bit>,
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, entry, scan_entry, row, cell_base, on_last_row);
        dff_setup!(self, clock, new_row, fresh, dark, buffer, bank, pending);
        dff_setup!(self, clock, flip_due, bank_due, restart_due);
        clock!(self, clock, last_row, row_cells);
        self.last_row.bus.next = self.bus.val();
        self.row_cells.bus.next = self.bus.val();
        self.place.next.slot = bit_cast::<10, ENTRY_BITS>(self.entry.q.val())
            .replace_bit(self.bank_bit.index(), self.bank.q.val());
        self.place.next.row = self.row.q.val();
        self.place.next.buffer = self.buffer.q.val();
        self.place.next.new_row = self.new_row.q.val();
        self.place.next.fresh = self.fresh.q.val();
        self.place.next.dark = self.dark.q.val();
        self.row_cell.next = self.cell_base.q.val();
        self.on_last_row.d.next = self.row.q.val() == self.last_row.value.val();
        self.scan_over.next =
            self.advance.val() && self.ends_scan.val() && self.on_last_row.q.val();

        if self.advance.val() {
            self.entry.d.next = self.entry.q.val() + 1;
            self.new_row.d.next = self.ends_scan.val();
            self.fresh.d.next = false;
            if self.ends_scan.val() && !self.on_last_row.q.val() {
                self.entry.d.next = self.scan_entry.q.val();
                self.row.d.next = self.row.q.val() + 1;
                self.cell_base.d.next = self.cell_base.q.val() + self.row_cells.value.val();
            }
        }
        if self.scan_over.val() {
            self.scan_entry.d.next = self.entry.q.val() + 1;
            if self.ends_table.val() || self.dark.q.val() || self.restart_due.q.val() {
                self.entry.d.next = 0.into();
                self.scan_entry.d.next = 0.into();
            }
            self.dark.d.next = false;
            self.fresh.d.next = self.pending.q.val();
            self.pending.d.next = false;
        }
        if self.scan_over.val() || self.idle.val() {
            self.row.d.next = 0.into();
            self.cell_base.d.next = 0.into();
            self.buffer.d.next = self.buffer.q.val() ^ self.flip_due.q.val();
            self.bank.d.next = self.bank_due.q.val();
            self.flip_due.d.next = false;
            self.restart_due.d.next = false;
        }
        if self.idle.val() {
            self.entry.d.next = 0.into();
            self.scan_entry.d.next = 0.into();
            self.new_row.d.next = true;
            self.fresh.d.next = false;
            self.dark.d.next = true;
        }
        if self.request.val() {
            self.pending.d.next = true;
            self.flip_due.d.next = self.flags.val().get_bit(self.flip_flag.index());
            self.bank_due.d.next = self.flags.val().get_bit(self.bank_flag.index());
            self.restart_due.d.next = self.flags.val().get_bit(self.restart_flag.index());
        }
        if self.reset.val() {
            self.pending.d.next = false;
        }
    }
}
