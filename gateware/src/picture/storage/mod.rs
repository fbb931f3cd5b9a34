//! From columns of codes to cells of bit planes, in two frame buffers.

mod colors;
mod memory;
mod nibble_address;
mod nibble_memory;
mod writer;

pub use memory::PlaneMemory;
pub use writer::PlaneWriter;

use crate::Target;
use crate::hdl::*;
use crate::interface::Action;
use crate::parts::BusWrite;
use chainlight_spec::layout::Pinout;
use nibble_memory::NibbleMemory;

/// Writes columns to the back buffer, and reads cells from the front one.
#[derive(LogicBlock, Default)]
pub struct FrameStore {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It gives up the column that is being written.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// What the executor does. Its `column` begins one.
    pub action: Signal<In, Action>,
    /// High from the clock after `column` until that is stored.
    pub busy: Signal<Out, Bit>,
    /// Asks for the next code, until `code_valid`. It is then low for three clocks or more.
    pub ask: Signal<Out, Bit>,
    /// With `ask`: the output's colour table.
    pub color_table: Signal<Out, Bits<2>>,
    /// The code, valid with `code_valid`.
    pub code: Signal<In, Bits<8>>,
    /// With `ask`: the code is there.
    pub code_valid: Signal<In, Bit>,
    /// The buffer to read. Columns go to the other one.
    pub front: Signal<In, Bit>,
    /// Read enable.
    pub read: Signal<In, Bit>,
    /// The cell to read, valid with `read`.
    pub read_cell: Signal<In, Bits<16>>,
    /// The cell at `read_cell`, lane 0 lowest: three clocks later, or four if it has three nibbles. It
    /// is zero if `read` was low.
    pub lanes: Signal<Out, Bits<16>>,
    writer: PlaneWriter,
    // A layout has one of these two.
    memory: Vec<PlaneMemory>,
    nibble_memory: Vec<NibbleMemory>,
    argument: Signal<Local, Bits<8>>,
}

impl FrameStore {
    pub fn new(pinout: &Pinout, target: Target) -> Self {
        let has_nibbles = pinout.has_nibble_cells();
        Self {
            writer: PlaneWriter::new(pinout.data_pins),
            memory: Vec::from_iter((!has_nibbles).then(|| PlaneMemory::new(pinout, target))),
            nibble_memory: Vec::from_iter(has_nibbles.then(|| NibbleMemory::new(target))),
            ..Self::default()
        }
    }
}

impl Logic for FrameStore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, writer);
        self.argument.next = self.action.val().argument;
        self.writer.reset.next = self.reset.val();
        self.writer.bus.next = self.bus.val();
        self.writer.start.next = self.action.val().column;
        self.writer.first.next = self.action.val().first;
        self.writer.first_cell.next = self.action.val().address;
        self.writer.first_phase.next = self.argument.val().get_bits::<7>(0);
        self.writer.code.next = self.code.val();
        self.writer.code_valid.next = self.code_valid.val();
        self.busy.next = self.writer.busy.val();
        self.ask.next = self.writer.ask.val();
        self.color_table.next = self.writer.color_table.val();

        for i in 0..self.memory.len() {
            self.memory[i].clock.next = self.clock.val();
            self.memory[i].front.next = self.front.val();
            self.memory[i].read.next = self.read.val();
            self.memory[i].read_cell.next = self.read_cell.val();
            self.memory[i].write.next = self.writer.write.val();
            self.memory[i].write_cell.next = self.writer.write_cell.val();
            self.memory[i].write_lanes.next = self.writer.write_lanes.val();
            self.lanes.next = self.memory[i].lanes.val();
        }
        for i in 0..self.nibble_memory.len() {
            self.nibble_memory[i].clock.next = self.clock.val();
            self.nibble_memory[i].front.next = self.front.val();
            self.nibble_memory[i].read.next = self.read.val();
            self.nibble_memory[i].read_cell.next = self.read_cell.val();
            self.nibble_memory[i].write.next = self.writer.write.val();
            self.nibble_memory[i].write_cell.next = self.writer.write_cell.val();
            self.nibble_memory[i].write_lanes.next = self.writer.write_lanes.val();
            self.lanes.next = self.nibble_memory[i].lanes.val();
        }
    }
}
