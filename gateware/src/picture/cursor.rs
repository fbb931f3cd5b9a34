use crate::parts::{BusWrite, Setting};
use chainlight_spec::protocol::Register;
use rust_hdl::prelude::*;

/// One slot of one row.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    /// The table's entry, with the bank as its top bit.
    pub slot: Bits<10>,
    pub row: Bits<8>,
    pub buffer: Bit,
    /// The row's first slot in this scan.
    pub new_row: Bit,
    /// The first slot after a `Show`.
    pub fresh: Bit,
    /// In the unlit scan that follows a stop.
    pub dark: Bit,
}

/// Walks the slot table: each scan's slots for every row, then the next scan.
///
/// `place` and `row_cell` move one clock after an `advance` pulse, at which `ends_scan` and
/// `ends_table` must describe `place`. A `request` pulse takes the flags of a `Show`, which apply
/// between scans, or at once while `idle`. The first scan after `idle` is dark: it clears the chips'
/// latches and any row shift register of what they held.
#[derive(LogicBlock, Default)]
pub struct Cursor {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub bus: Signal<In, BusWrite>,
    pub idle: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    pub ends_scan: Signal<In, Bit>,
    pub ends_table: Signal<In, Bit>,
    pub request: Signal<In, Bit>,
    /// Flip, bank and restart, lowest first.
    pub flags: Signal<In, Bits<3>>,
    pub place: Signal<Out, Place>,
    /// The row's first cell.
    pub row_cell: Signal<Out, Bits<16>>,
    last_row: Setting<{ Register::LastRow as u64 }, 8>,
    row_cells: Setting<{ Register::RowCells as u64 }, 16>,
    entry: DFF<Bits<9>>,
    scan_entry: DFF<Bits<9>>,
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
        dff_setup!(
            self,
            clock,
            entry,
            scan_entry,
            row,
            cell_base,
            on_last_row,
            new_row,
            fresh,
            dark
        );
        dff_setup!(
            self,
            clock,
            buffer,
            bank,
            pending,
            flip_due,
            bank_due,
            restart_due
        );
        clock!(self, clock, last_row, row_cells);
        self.last_row.bus.next = self.bus.val();
        self.row_cells.bus.next = self.bus.val();
        self.place.next.slot =
            bit_cast::<10, 9>(self.entry.q.val()).replace_bit(9, self.bank.q.val());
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
            self.flip_due.d.next = self.flags.val().get_bit(0);
            self.bank_due.d.next = self.flags.val().get_bit(1);
            self.restart_due.d.next = self.flags.val().get_bit(2);
        }
        if self.reset.val() {
            self.pending.d.next = false;
        }
    }
}
