//! The bit-plane engine: from columns of codes to the LED pins.
//!
//! The sequencer and the shifter run three clocks ahead of the pins, which is how long a cell
//! takes to come from memory. Every other signal is delayed to match, so nothing is prefetched.
//! Cells of three nibbles take one clock more, which the engine adds.

mod drive;
pub mod guards;
pub mod scanning;
pub mod storage;

pub use drive::Drive;

use crate::Target;
use crate::hdl::*;
use crate::interface::{Action, EngineState, LedPins};
use crate::parts::{BitIndex, BusWrite};
use chainlight_spec::{
    layout::Pinout,
    protocol::fields::{probe_flags, show_flags},
};
use guards::Guards;
use scanning::{AntiphaseClocks, Conductor, Prober, Scanner};
use storage::FrameStore;

const SHOW_FLAG_BITS: usize = show_flags::RESTART.end();
/// The prober takes a probe's flags below `CAPTURE`. The others are the executor's.
const PROBER_FLAG_BITS: usize = probe_flags::CAPTURE.offset;

/// The display engine for drivers that are shift registers: it stores frames as bit planes, and
/// lights them by binary-coded modulation.
#[derive(LogicBlock, Default)]
pub struct PlaneEngine {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. The LEDs are dark one clock after it rises.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// What the executor does.
    pub action: Signal<In, Action>,
    /// Level: the link has timed out, which stops the display.
    pub expired: Signal<In, Bit>,
    /// Asks for the next code of a column, until `code_valid`. It is then low for three clocks or more.
    pub ask: Signal<Out, Bit>,
    /// With `ask`: the output's colour table.
    pub color_table: Signal<Out, Bits<2>>,
    /// The code, valid with `code_valid`.
    pub code: Signal<In, Bits<8>>,
    /// With `ask`: the code is there.
    pub code_valid: Signal<In, Bit>,
    /// Pulse: the column's codes will not come, so it is given up.
    pub abandon: Signal<In, Bit>,
    /// What the link and the flash player must know.
    pub state: Signal<Out, EngineState>,
    /// The pins that go to the panel.
    pub pins: Signal<Out, LedPins>,
    /// The scanner's trigger for a simulation, which goes to no pin.
    pub sync: Signal<Out, Bits<11>>,
    flip_flag: BitIndex<{ show_flags::FLIP.offset }>,
    store: FrameStore,
    conductor: Conductor,
    scanner: Scanner,
    prober: Prober,
    /// The clock that cells of three nibbles take more, for the pins that do not come from them.
    late_drive: Vec<DFF<Drive>>,
    late_probe_sdi: Vec<DFF<Bits<16>>>,
    guards: Guards,
    clocks: Vec<AntiphaseClocks>,
    argument: Signal<Local, Bits<8>>,
    /// What the scanner and the prober ask of the pins, in step with the frame store's data.
    wanted: Signal<Local, Drive>,
    probe_sdi: Signal<Local, Bits<16>>,
}

impl PlaneEngine {
    pub fn new(pinout: &Pinout, target: Target) -> Self {
        Self {
            store: FrameStore::new(pinout, target),
            scanner: Scanner::new(pinout.is_shared()),
            prober: Prober::new(pinout.is_shared()),
            late_drive: block_if(pinout.has_nibble_cells()),
            late_probe_sdi: block_if(pinout.has_nibble_cells()),
            guards: Guards::new(pinout),
            clocks: block_if(pinout.is_shared()),
            ..Self::default()
        }
    }
}

impl Logic for PlaneEngine {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, store, conductor, scanner, prober, guards);
        self.argument.next = self.action.val().argument;
        self.state.next.busy =
            self.store.busy.val() || self.conductor.busy.val() || self.prober.busy.val();
        self.state.next.configured = self.conductor.configured.val();
        self.state.next.running = self.conductor.run.val();
        self.state.next.bank = self.scanner.bank.val();
        self.state.next.shown = self.scanner.swapped.val();

        self.store.reset.next = self.reset.val() || self.abandon.val();
        self.store.bus.next = self.bus.val();
        self.store.action.next = self.action.val();
        self.store.code.next = self.code.val();
        self.store.code_valid.next = self.code_valid.val();
        self.store.front.next = self.scanner.front.val();
        self.store.read.next = self.scanner.read.val();
        self.store.read_cell.next = self.scanner.read_cell.val();
        self.ask.next = self.store.ask.val();
        self.color_table.next = self.store.color_table.val();

        self.conductor.reset.next = self.reset.val();
        self.conductor.bus.next = self.bus.val();
        self.conductor.show.next = self.action.val().show;
        self.conductor.flip.next = self.argument.val().get_bit(self.flip_flag.index());
        self.conductor.stop.next = self.action.val().stop;
        self.conductor.expired.next = self.expired.val();
        self.conductor.swapped.next = self.scanner.swapped.val();
        self.conductor.idle.next = self.scanner.idle.val();

        self.scanner.reset.next = self.reset.val();
        self.scanner.bus.next = self.bus.val();
        self.scanner.run.next =
            self.conductor.run.val() && (!self.action.val().probing || self.action.val().in_place);
        self.scanner.request.next = self.conductor.request.val();
        self.scanner.flags.next = self.argument.val().get_bits::<SHOW_FLAG_BITS>(0);
        self.scanner.probing.next =
            self.prober.owns.val() || (self.action.val().probing && self.action.val().in_place);
        self.scanner.probe.next = self.prober.drive.val();
        self.sync.next = self.scanner.sync.val();

        self.prober.bus.next = self.bus.val();
        self.prober.claim.next = self.action.val().probing;
        self.prober.idle.next = self.scanner.idle.val() || self.scanner.paused.val();
        self.prober.start.next = self.action.val().step;
        self.prober.first.next = self.action.val().first;
        self.prober.flags.next = self.argument.val().get_bits::<PROBER_FLAG_BITS>(0);
        self.prober.word.next = self.action.val().address;

        self.wanted.next = self.scanner.drive.val();
        self.probe_sdi.next = self.prober.sdi.val();
        for i in 0..self.late_drive.len() {
            self.late_drive[i].clock.next = self.clock.val();
            self.late_drive[i].d.next = self.scanner.drive.val();
            self.late_probe_sdi[i].clock.next = self.clock.val();
            self.late_probe_sdi[i].d.next = self.prober.sdi.val();
            self.wanted.next = self.late_drive[i].q.val();
            self.probe_sdi.next = self.late_probe_sdi[i].q.val();
        }
        self.guards.bus.next = self.bus.val();
        self.guards.enable.next = self.conductor.configured.val() && !self.reset.val();
        self.guards.wanted.next = self.wanted.val();
        self.guards.wanted_sdi.next = self.store.lanes.val() | self.probe_sdi.val();

        self.pins.next.sdi = self.guards.sdi.val();
        self.pins.next.row = self.guards.safe.val().row;
        self.pins.next.lit = self.guards.safe.val().lit;
        self.pins.next.le = self.guards.safe.val().le;
        self.pins.next.bias = self.guards.safe.val().bias;
        self.pins.next.clk = self.guards.safe.val().clk;
        self.pins.next.clk_b = false;
        self.pins.next.clk_late = false;
        self.pins.next.clk_b_late = false;
        for i in 0..self.clocks.len() {
            self.clocks[i].clock.next = self.clock.val();
            self.clocks[i].bus.next = self.bus.val();
            self.clocks[i].probing.next = self.prober.owns.val();
            self.clocks[i].early.next = self.wanted.val().clk;
            self.pins.next.clk = self.clocks[i].clk.val();
            self.pins.next.clk_b = self.clocks[i].clk_b.val();
            self.pins.next.clk_late = self.clocks[i].clk_late.val();
            self.pins.next.clk_b_late = self.clocks[i].clk_b_late.val();
        }
    }
}
