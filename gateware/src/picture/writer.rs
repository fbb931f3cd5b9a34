use crate::hdl::*;
use crate::parts::{BusWrite, Setting, TableRam};
use chainlight_spec::{
    layout::Pinout,
    protocol::{Register, Table},
};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Idle,
    Color,
    Select,
    Code,
    Lookup,
    Store,
    Flush,
}

/// Turns a column of 8-bit codes into one cell for each bit plane.
///
/// Each lane's code comes from the FIFO. With `fill` it comes from three bytes that are taken at
/// the first column, and with `compressed` from the decompressor. The select table says which colour
/// table turns the code into a mask of bit planes.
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
    /// With `start`: the column is of one colour.
    pub fill: Signal<In, Bit>,
    /// With `start`: the column's codes come from the decompressor.
    pub compressed: Signal<In, Bit>,
    /// With `first`: the column's first cell.
    pub first_cell: Signal<In, Bits<16>>,
    /// With `first`: the column's place in the colour pattern.
    pub first_phase: Signal<In, Bits<7>>,
    /// High from the clock after `start`, for four clocks a lane and one a plane, and longer if it
    /// waits for a code.
    pub busy: Signal<Out, Bit>,
    /// The byte at the head of the FIFO, while `valid`.
    pub data: Signal<In, Bits<8>>,
    /// High while the FIFO has something at its head.
    pub valid: Signal<In, Bit>,
    /// Level: takes the head of the FIFO when it is valid.
    pub want: Signal<Out, Bit>,
    /// Asks the decompressor for a code, until `decoded_valid`. It is then low for three clocks or more.
    pub ask: Signal<Out, Bit>,
    /// With `ask`: the output's colour table.
    pub asked_table: Signal<Out, Bits<2>>,
    /// The decompressor's code, valid with `decoded_valid`.
    pub decoded: Signal<In, Bits<8>>,
    /// Pulse, only during `ask`: the code is there.
    pub decoded_valid: Signal<In, Bit>,
    /// Write enable for the frame store, high for one clock a plane.
    pub write: Signal<Out, Bit>,
    /// The cell to write, valid with `write`.
    pub write_cell: Signal<Out, Bits<16>>,
    /// One bit of each lane, lane 0 lowest, valid with `write`.
    pub write_lanes: Signal<Out, Bits<16>>,
    planes: Setting<{ Register::Planes as u64 }, 5>,
    last_lane: Setting<{ Register::LastLane as u64 }, 4>,
    last_phase: Setting<{ Register::LastPhase as u64 }, 7>,
    selects: TableRam<{ Table::Selects as u64 }, 11, 2>,
    colors: TableRam<{ Table::Colors as u64 }, 10, 16>,
    state: DFF<State>,
    filling: DFF<Bit>,
    decoding: DFF<Bit>,
    wanting: DFF<Bit>,
    asking: DFF<Bit>,
    storing: DFF<Bit>,
    flushing: DFF<Bit>,
    /// The state is not `Idle`. To decode that would lengthen the path to the executor.
    is_busy: DFF<Bit>,
    cell_address: DFF<Bits<16>>,
    phase: DFF<Bits<7>>,
    lane: DFF<Bits<4>>,
    on_last_lane: DFF<Bit>,
    on_last_phase: DFF<Bit>,
    /// Modulo 16, so that no setting makes a column slower than 16 planes do.
    planes_left: DFF<Bits<4>>,
    /// The fill's red, green and blue, lowest first.
    color: DFF<Bits<24>>,
    color_bytes: DFF<Bits<3>>,
    color_table: DFF<Bits<2>>,
    code: DFF<Bits<8>>,
    /// Each lane's planes. They leave through bit 0.
    masks: Vec<DFF<Bits<16>>>,
    /// A one for the lane that is being stored.
    lane_bit: DFF<Bits<16>>,
    one: Signal<Local, Bits<16>>,
}

impl PlaneWriter {
    pub fn new(ports: &Pinout) -> Self {
        Self {
            masks: (0..ports.data_pins).map(|_| DFF::default()).collect(),
            ..Self::default()
        }
    }
}

impl Logic for PlaneWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            filling,
            decoding,
            wanting,
            asking,
            storing,
            flushing,
            is_busy,
            cell_address,
            phase,
            lane,
            planes_left
        );
        dff_setup!(
            self,
            clock,
            on_last_lane,
            on_last_phase,
            color,
            color_bytes,
            color_table,
            lane_bit,
            code
        );
        clock!(self, clock, planes, last_lane, last_phase, selects, colors);
        self.planes.bus.next = self.bus.val();
        self.last_lane.bus.next = self.bus.val();
        self.last_phase.bus.next = self.bus.val();
        self.selects.bus.next = self.bus.val();
        self.colors.bus.next = self.bus.val();
        self.selects.index.next =
            (bit_cast::<11, 7>(self.phase.q.val()) << 4) | bit_cast::<11, 4>(self.lane.q.val());
        self.colors.index.next = (bit_cast::<10, 2>(self.color_table.q.val()) << 8)
            | bit_cast::<10, 8>(self.code.q.val());
        self.busy.next = self.is_busy.q.val();
        self.want.next = self.wanting.q.val();
        self.ask.next = self.asking.q.val();
        self.asked_table.next = self.selects.value.val();
        self.write.next = self.flushing.q.val();
        self.write_cell.next = self.cell_address.q.val();
        self.on_last_lane.d.next = self.lane.q.val() == self.last_lane.value.val();
        self.on_last_phase.d.next = self.phase.q.val() == self.last_phase.value.val();
        self.one.next = 1.into();
        self.lane_bit.d.next = self.one.val() << self.lane.q.val();
        self.storing.d.next = self.state.q.val() == State::Lookup;

        match self.state.q.val() {
            State::Idle => {
                self.filling.d.next = self.fill.val();
                self.decoding.d.next = self.compressed.val();
                self.lane.d.next = 0.into();
                self.color_bytes.d.next = 1.into();
                self.planes_left.d.next = self.planes.value.val().get_bits::<4>(0);
                self.is_busy.d.next = self.start.val();
                if self.start.val() {
                    self.state.d.next = State::Select;
                    if self.first.val() {
                        self.cell_address.d.next = self.first_cell.val();
                        self.phase.d.next = self.first_phase.val();
                        if self.fill.val() {
                            self.wanting.d.next = true;
                            self.state.d.next = State::Color;
                        }
                    }
                }
            }
            State::Color => {
                if self.valid.val() {
                    self.color.d.next =
                        (self.color.q.val() >> 8) | (bit_cast::<24, 8>(self.data.val()) << 16);
                    self.color_bytes.d.next = self.color_bytes.q.val() << 1;
                    if self.color_bytes.q.val().get_bit(2) {
                        self.wanting.d.next = false;
                        self.state.d.next = State::Select;
                    }
                }
            }
            State::Select => {
                self.wanting.d.next = !self.filling.q.val() && !self.decoding.q.val();
                self.asking.d.next = self.decoding.q.val();
                self.state.d.next = State::Code;
            }
            State::Code => {
                self.color_table.d.next = self.selects.value.val();
                self.code.d.next = self.data.val();
                if self.decoding.q.val() {
                    self.code.d.next = self.decoded.val();
                }
                if self.filling.q.val() {
                    match self.selects.value.val().index() {
                        0 => self.code.d.next = self.color.q.val().get_bits::<8>(0),
                        1 => self.code.d.next = self.color.q.val().get_bits::<8>(8),
                        2 => self.code.d.next = self.color.q.val().get_bits::<8>(16),
                        _ => self.code.d.next = 0.into(),
                    }
                }
                if (self.valid.val() && self.wanting.q.val())
                    || self.filling.q.val()
                    || self.decoded_valid.val()
                {
                    self.asking.d.next = false;
                    self.wanting.d.next = false;
                    self.state.d.next = State::Lookup;
                }
            }
            State::Lookup => self.state.d.next = State::Store,
            State::Store => {
                self.lane.d.next = self.lane.q.val() + 1;
                self.state.d.next = State::Select;
                if self.on_last_lane.q.val() {
                    self.phase.d.next = self.phase.q.val() + 1;
                    if self.on_last_phase.q.val() {
                        self.phase.d.next = 0.into();
                    }
                    self.flushing.d.next = true;
                    self.state.d.next = State::Flush;
                }
            }
            State::Flush => {
                self.cell_address.d.next = self.cell_address.q.val() + 1;
                self.planes_left.d.next = self.planes_left.q.val() - 1;
                if self.planes_left.q.val() == 1 {
                    self.flushing.d.next = false;
                    self.is_busy.d.next = false;
                    self.state.d.next = State::Idle;
                }
            }
            _ => self.state.d.next = State::Idle,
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
        } else if self.storing.q.val() {
            for i in 0..self.masks.len() {
                if self.lane_bit.q.val().get_bit(i) {
                    self.masks[i].d.next = self.colors.value.val();
                }
            }
        }

        if self.reset.val() {
            self.state.d.next = State::Idle;
            self.wanting.d.next = false;
            self.asking.d.next = false;
            self.flushing.d.next = false;
            self.is_busy.d.next = false;
        }
    }
}
