use super::{Cursor, RowDriver, Sequencer, Shifter, SlotTable, Stagger, cursor::ENTRY_BITS};
use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Fixed};
use crate::picture::Drive;

/// The fields of [`Scanner::sync`].
const SYNC_ENTRY: usize = (1 << ENTRY_BITS) - 1;
const SYNC_SCAN_TOGGLE: usize = 1 << ENTRY_BITS;
const SYNC_FRAME_TOGGLE: usize = SYNC_SCAN_TOGGLE << 1;

/// Refreshes the display by binary-coded modulation: it runs the slot table, reads the frame store,
/// and times the LED pins.
///
/// `drive` is three clocks behind `front`, `read` and `read_cell`, which is the frame store's
/// latency.
#[derive(LogicBlock, Default)]
pub struct Scanner {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: the display runs. When it falls, the current slot ends as usual.
    pub run: Signal<In, Bit>,
    /// Pulse: takes `flags`, which apply at the end of the scan.
    pub request: Signal<In, Bit>,
    /// The flags of a `Show`, valid with `request`: flip, bank and restart, lowest first.
    pub flags: Signal<In, Bits<3>>,
    /// Level: `probe` drives the pins while `idle`, and all but the row pins while `paused`. With
    /// `run`, it pauses the display after the next latch.
    pub probing: Signal<In, Bit>,
    /// The LED pins, valid while `probing`.
    pub probe: Signal<In, Drive>,
    /// Pulses once a `request` has taken effect, and the old buffer and bank are free.
    pub swapped: Signal<Out, Bit>,
    /// High while the display is stopped.
    pub idle: Signal<Out, Bit>,
    /// High while the display waits between two slots for `probing` to fall.
    pub paused: Signal<Out, Bit>,
    /// The bank of the slot table that runs, or last ran.
    pub bank: Signal<Out, Bit>,
    /// The frame buffer to read.
    pub front: Signal<Out, Bit>,
    /// High while a slot is shifted, except in the dark scan after a stop.
    pub read: Signal<Out, Bit>,
    /// The cell to read, valid with `read`.
    pub read_cell: Signal<Out, Bits<16>>,
    /// The LED pins other than data, from a register.
    pub drive: Signal<Out, Drive>,
    /// A trigger for the virtual board's camera, on no pin. It changes at the first latch of each
    /// lit scan: bits 0 to 8 are the scan's first entry, bit 9 toggles, and bit 10 toggles for a
    /// new frame.
    pub sync: Signal<Out, Bits<11>>,
    bank_bit: BitIndex<ENTRY_BITS>,
    entry_mask: Fixed<11, SYNC_ENTRY>,
    scan_toggle: Fixed<11, SYNC_SCAN_TOGGLE>,
    both_toggles: Fixed<11, { SYNC_SCAN_TOGGLE | SYNC_FRAME_TOGGLE }>,
    cursor: Cursor,
    slots: SlotTable,
    shifter: Shifter,
    sequencer: Sequencer,
    rows: RowDriver,
    stagger: Stagger,
    taken: DFF<Bit>,
    /// No slot has been shifted since the display was stopped.
    is_empty: DFF<Bit>,
    /// A probe in place keeps the next slot from shifting. So nothing is in the chips that the probe
    /// could spoil, and the display goes on where it was.
    pausing: DFF<Bit>,
    /// The light of the slot before it is over, and the pins are free.
    is_paused: DFF<Bit>,
    trigger: DFF<Bits<11>>,
    wants_pause: Signal<Local, Bit>,
    slot: Signal<Local, Bits<10>>,
    toggled: Signal<Local, Bits<11>>,
}

impl Scanner {
    /// With `shared`, two chains share each data pin.
    pub(crate) fn new(shared: bool) -> Self {
        Self {
            shifter: Shifter::new(shared),
            ..Self::default()
        }
    }
}

impl Logic for Scanner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, taken, is_empty, pausing, is_paused, trigger);
        clock!(
            self, clock, cursor, slots, shifter, sequencer, rows, stagger
        );
        self.taken.d.next = self.sequencer.take.val();
        self.is_empty.d.next =
            self.sequencer.idle.val() || (self.is_empty.q.val() && !self.taken.q.val());
        self.swapped.next = self.taken.q.val() && self.slots.shifting.val().fresh;
        self.idle.next = self.sequencer.idle.val();
        self.paused.next = self.is_paused.q.val();
        self.front.next = self.slots.shifting.val().buffer;
        self.read.next =
            self.shifter.shifting.val() && !self.slots.shifting.val().dark && !self.pausing.q.val();
        self.read_cell.next = self.shifter.address.val();
        self.drive.next = self.stagger.late.val();

        self.cursor.reset.next = self.reset.val();
        self.cursor.bus.next = self.bus.val();
        self.cursor.idle.next = self.sequencer.idle.val();
        self.cursor.advance.next = self.taken.q.val();
        self.cursor.ends_scan.next = self.slots.ends_scan.val();
        self.cursor.ends_table.next = self.slots.ends_table.val();
        self.cursor.request.next = self.request.val();
        self.cursor.flags.next = self.flags.val();

        self.slots.bus.next = self.bus.val();
        self.slots.idle.next = self.sequencer.idle.val();
        self.slots.place.next = self.cursor.place.val();
        self.slots.row_cell.next = self.cursor.row_cell.val();
        self.slots.take.next = self.sequencer.take.val();

        self.shifter.reset.next = self.reset.val() || self.sequencer.idle.val();
        self.shifter.bus.next = self.bus.val();
        self.shifter.start.next = self.sequencer.take.val()
            || (self.sequencer.awaits_shift.val() && self.shifter.unfinished.val());
        self.shifter.hold.next = self.sequencer.hold.val();
        self.shifter.pause.next = self.pausing.q.val();
        self.shifter.first_cell.next = self.slots.first_cell.val();

        self.sequencer.reset.next = self.reset.val();
        self.sequencer.bus.next = self.bus.val();
        self.sequencer.run.next = self.run.val();
        self.sequencer.lit_ticks.next = self.slots.lit.val();
        self.sequencer.gap_ticks.next = self.slots.gap.val();
        self.sequencer.groups.next = self.slots.groups.val();
        self.sequencer.turns.next = self.slots.turns.val();
        self.sequencer.quiet.next = self.slots.quiet.val();
        self.sequencer.dark.next = self.slots.shifting.val().dark;
        self.sequencer.new_row.next = self.slots.shifting.val().new_row;
        self.sequencer.shift_ready.next = self.shifter.ready.val();
        self.sequencer.row_ready.next = self.rows.ready.val();

        self.wants_pause.next = self.probing.val() && self.run.val();
        self.pausing.d.next =
            self.wants_pause.val() && (self.pausing.q.val() || self.sequencer.take.val());
        self.is_paused.d.next =
            self.wants_pause.val() && self.pausing.q.val() && self.sequencer.awaits_shift.val();

        self.rows.bus.next = self.bus.val();
        self.rows.row.next = self.slots.shifting.val().row;
        self.rows.change.next = self.sequencer.change_row.val();

        self.stagger.bus.next = self.bus.val();
        self.stagger.early.next.clk = self.shifter.clk.val();
        // The first latch has no clocks, so a chip that counts them would take it for a command.
        self.stagger.early.next.le = self.sequencer.le.val()
            && !(self.is_empty.q.val() && self.shifter.has_latch_clocks.val());
        self.stagger.early.next.lit = self.sequencer.lit.val();
        self.stagger.early.next.row = self.rows.pins.val();
        self.stagger.early.next.bias = false;
        if self.probing.val() && self.sequencer.idle.val() {
            self.stagger.early.next = self.probe.val();
        }
        if self.is_paused.q.val() {
            self.stagger.early.next = self.probe.val();
            self.stagger.early.next.row = self.rows.pins.val();
        }

        self.sync.next = self.trigger.q.val();
        self.slot.next = self.slots.shifting.val().slot;
        self.bank.next = self.slot.val().get_bit(self.bank_bit.index());
        self.toggled.next = self.trigger.q.val() ^ self.scan_toggle.val();
        if self.slots.shifting.val().fresh {
            self.toggled.next = self.trigger.q.val() ^ self.both_toggles.val();
        }
        if self.sequencer.take.val()
            && self.slots.shifting.val().new_row
            && !self.slots.shifting.val().dark
            && (self.slots.shifting.val().row == 0)
        {
            self.trigger.d.next = (self.toggled.val() & self.both_toggles.val())
                | (bit_cast::<11, 10>(self.slot.val()) & self.entry_mask.val());
        }
    }
}
