use super::colors::ColorTables;
use crate::hdl::*;
use crate::parts::{BusWrite, Setting, TableRam};
use chainlight_spec::protocol::{Register, Table};

/// Turns a column of 8-bit codes into one cell for each bit plane.
///
/// The select table says which colour table turns a lane's code into a mask of bit planes. A lane
/// takes a clock each to select, to ask, to look up and to store. Then the masks are flushed.
#[derive(LogicBlock, Default)]
pub struct PlaneWriter {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Pulse: writes one column. It must wait until `busy` is low.
    pub start: Signal<In, Bit>,
    /// With `start`: this is the command's first column. A later one follows on from the column
    /// before.
    pub first: Signal<In, Bit>,
    /// With `first`: the column's first cell.
    pub first_cell: Signal<In, Bits<16>>,
    /// With `first`: the column's place in the colour pattern.
    pub first_phase: Signal<In, Bits<7>>,
    /// High from the clock after `start`, for four clocks a lane and one a plane, and longer if it
    /// waits for a code.
    pub busy: Signal<Out, Bit>,
    /// Asks for a code, until `code_valid`. It is then low for three clocks or more.
    pub ask: Signal<Out, Bit>,
    /// With `ask`: the output's colour table.
    pub color_table: Signal<Out, Bits<2>>,
    /// The code, valid with `code_valid`.
    pub code: Signal<In, Bits<8>>,
    /// With `ask`: the code is there.
    pub code_valid: Signal<In, Bit>,
    /// Write enable for the frame store, high for one clock a plane.
    pub write: Signal<Out, Bit>,
    /// The cell to write, valid with `write`.
    pub write_cell: Signal<Out, Bits<16>>,
    /// One bit of each lane, lane 0 lowest, valid with `write`.
    pub write_lanes: Signal<Out, Bits<16>>,
    planes: Setting<{ Register::Planes as usize }, 5>,
    last_lane: Setting<{ Register::LastLane as usize }, 4>,
    last_phase: Setting<{ Register::LastPhase as usize }, 7>,
    selects: TableRam<{ Table::Selects as usize }, 11, 2>,
    colors: ColorTables,
    // One flip-flop a state, and one for any of them.
    selecting: DFF<Bit>,
    asking: DFF<Bit>,
    looking_up: DFF<Bit>,
    storing: DFF<Bit>,
    flushing: DFF<Bit>,
    is_busy: DFF<Bit>,
    cell_address: DFF<Bits<16>>,
    phase: DFF<Bits<7>>,
    lane: DFF<Bits<4>>,
    on_last_lane: DFF<Bit>,
    on_last_phase: DFF<Bit>,
    /// Modulo 16, so that no setting makes a column slower than 16 planes do.
    planes_left: DFF<Bits<4>>,
    /// Each lane's planes. They leave through bit 0.
    masks: Vec<DFF<Bits<16>>>,
    /// A one for the lane that is being stored.
    stored_lane: DFF<Bits<16>>,
    one: Signal<Local, Bits<16>>,
    has_lanes: Signal<Local, Bit>,
    is_flushed: Signal<Local, Bit>,
}

impl PlaneWriter {
    pub fn new(lanes: usize) -> Self {
        Self {
            masks: (0..lanes).map(|_| DFF::default()).collect(),
            ..Self::default()
        }
    }
}

impl Logic for PlaneWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, selecting, asking, looking_up, storing);
        dff_setup!(self, clock, flushing, is_busy, cell_address, phase, lane);
        dff_setup!(self, clock, on_last_lane, on_last_phase, planes_left);
        dff_setup!(self, clock, stored_lane);
        clock!(self, clock, planes, last_lane, last_phase, selects, colors);
        self.planes.bus.next = self.bus.val();
        self.last_lane.bus.next = self.bus.val();
        self.last_phase.bus.next = self.bus.val();
        self.selects.bus.next = self.bus.val();
        self.selects.read.next = true;
        self.selects.index.next =
            (bit_cast::<11, 7>(self.phase.q.val()) << 4) | bit_cast::<11, 4>(self.lane.q.val());
        self.colors.bus.next = self.bus.val();
        self.colors.color_table.next = self.selects.value.val();
        self.colors.code.next = self.code.val();
        self.busy.next = self.is_busy.q.val();
        self.ask.next = self.asking.q.val();
        self.color_table.next = self.selects.value.val();
        self.write.next = self.flushing.q.val();
        self.write_cell.next = self.cell_address.q.val();
        self.on_last_lane.d.next = self.lane.q.val() == self.last_lane.value.val();
        self.on_last_phase.d.next = self.phase.q.val() == self.last_phase.value.val();
        self.one.next = bit_cast::<16, 1>(self.looking_up.q.val().into());
        self.stored_lane.d.next = self.one.val() << self.lane.q.val();

        self.has_lanes.next = self.storing.q.val() && self.on_last_lane.q.val();
        self.is_flushed.next = self.flushing.q.val() && (self.planes_left.q.val() == 1);
        self.selecting.d.next =
            self.start.val() || (self.storing.q.val() && !self.on_last_lane.q.val());
        self.asking.d.next =
            self.selecting.q.val() || (self.asking.q.val() && !self.code_valid.val());
        self.looking_up.d.next = self.asking.q.val() && self.code_valid.val();
        self.storing.d.next = self.looking_up.q.val();
        self.flushing.d.next =
            self.has_lanes.val() || (self.flushing.q.val() && !self.is_flushed.val());
        self.is_busy.d.next = self.start.val() || (self.is_busy.q.val() && !self.is_flushed.val());

        self.lane.d.next = self.lane.q.val() + bit_cast::<4, 1>(self.storing.q.val().into());
        self.phase.d.next = self.phase.q.val() + bit_cast::<7, 1>(self.has_lanes.val().into());
        if self.has_lanes.val() && self.on_last_phase.q.val() {
            self.phase.d.next = 0.into();
        }
        self.cell_address.d.next =
            self.cell_address.q.val() + bit_cast::<16, 1>(self.flushing.q.val().into());
        self.planes_left.d.next = self.planes.value.val().get_bits::<4>(0);
        if self.flushing.q.val() {
            self.planes_left.d.next = self.planes_left.q.val() - 1;
        }
        if self.start.val() {
            self.lane.d.next = 0.into();
            if self.first.val() {
                self.cell_address.d.next = self.first_cell.val();
                self.phase.d.next = self.first_phase.val();
            }
        }

        self.write_lanes.next = 0.into();
        for i in 0..self.masks.len() {
            self.masks[i].clock.next = self.clock.val();
            self.masks[i].d.next = self.masks[i].q.val();
        }
        // Deciding outside the loops lets a simulator skip them.
        if self.flushing.q.val() {
            for i in 0..self.masks.len() {
                self.masks[i].d.next = self.masks[i].q.val() >> 1;
                self.write_lanes.next = self
                    .write_lanes
                    .val()
                    .replace_bit(i, self.masks[i].q.val().get_bit(0));
            }
        } else if self.stored_lane.q.val().any() {
            for i in 0..self.masks.len() {
                if self.stored_lane.q.val().get_bit(i) {
                    self.masks[i].d.next = self.colors.mask.val();
                }
            }
        }

        if self.reset.val() {
            self.selecting.d.next = false;
            self.asking.d.next = false;
            self.looking_up.d.next = false;
            self.storing.d.next = false;
            self.flushing.d.next = false;
            self.is_busy.d.next = false;
        }
    }
}
