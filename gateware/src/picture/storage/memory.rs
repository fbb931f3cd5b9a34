use crate::parts::{Parameter, Spram};
use crate::{Target, hdl::*};
use chainlight_spec::layout::Pinout;

/// The double-buffered frame store. Each buffer is two SPRAMs, so the display and the link never
/// share a port.
///
/// A cell is one position of one bit plane, across the lanes. A layout of up to eight lanes has two
/// cells in a word.
#[derive(LogicBlock, Default)]
pub struct PlaneMemory {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The buffer to read. Writes go to the other one.
    pub front: Signal<In, Bit>,
    /// Read enable.
    pub read: Signal<In, Bit>,
    /// The cell to read, valid with `read`.
    pub read_cell: Signal<In, Bits<16>>,
    /// The cell at `read_cell` three clocks later, lane 0 lowest. It is zero if `read` was low.
    pub lanes: Signal<Out, Bits<16>>,
    /// Write enable: stores one cell in this clock.
    pub write: Signal<In, Bit>,
    /// The cell to write, valid with `write`.
    pub write_cell: Signal<In, Bits<16>>,
    /// The value to store, lane 0 lowest, valid with `write`.
    pub write_lanes: Signal<In, Bits<16>>,
    packed_cells: Parameter<Bit>,
    /// Index: twice the buffer, plus the top bit of the word's address.
    rams: [Spram; 4],
    read_word: Signal<Local, Bits<15>>,
    write_word: Signal<Local, Bits<15>>,
    write_data: Signal<Local, Bits<16>>,
    write_mask: Signal<Local, Bits<4>>,
    /// A one for the SPRAM that is written.
    target: Signal<Local, Bits<4>>,
    source_1: DFF<Bits<2>>,
    /// Delay lines: bit 0 is one clock old, and bit 1 two.
    reading: DFF<Bits<2>>,
    upper: DFF<Bits<2>>,
    word_2: DFF<Bits<16>>,
    lanes_3: DFF<Bits<16>>,
}

impl PlaneMemory {
    pub fn new(pinout: &Pinout, target: Target) -> Self {
        Self {
            packed_cells: Parameter::new(pinout.packed()),
            rams: std::array::from_fn(|_| Spram::new(target, false)),
            ..Self::default()
        }
    }
}

impl Logic for PlaneMemory {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, source_1, reading, upper, word_2, lanes_3);
        self.read_word.next = self.read_cell.val().get_bits::<15>(0);
        self.write_word.next = self.write_cell.val().get_bits::<15>(0);
        self.write_data.next = self.write_lanes.val();
        self.write_mask.next = 0b1111.into();
        if self.packed_cells.val() {
            self.read_word.next = self.read_cell.val().get_bits::<15>(1);
            self.write_word.next = self.write_cell.val().get_bits::<15>(1);
            self.write_data.next = (self.write_lanes.val() << 8) | (self.write_lanes.val() & 0xFF);
            self.write_mask.next = 0b0011.into();
            if self.write_cell.val().get_bit(0) {
                self.write_mask.next = 0b1100.into();
            }
        }
        self.target.next = bit_cast::<4, 1>(self.write.val().into());
        if self.write_word.val().get_bit(14) {
            self.target.next = self.target.val() << 1;
        }
        if !self.front.val() {
            self.target.next = self.target.val() << 2;
        }
        for i in 0..4 {
            self.rams[i].clock.next = self.clock.val();
            self.rams[i].write.next = self.target.val().get_bit(i);
            self.rams[i].write_mask.next = self.write_mask.val();
            self.rams[i].write_data.next = self.write_data.val();
            self.rams[i].address.next = self.write_word.val().get_bits::<14>(0);
        }
        for i in 0..2 {
            if self.front.val() {
                self.rams[i + 2].address.next = self.read_word.val().get_bits::<14>(0);
            } else {
                self.rams[i].address.next = self.read_word.val().get_bits::<14>(0);
            }
        }

        self.source_1.d.next = self.read_word.val().get_bits::<2>(13) >> 1;
        if self.front.val() {
            self.source_1.d.next = (self.read_word.val().get_bits::<2>(13) >> 1) | 0b10;
        }
        self.reading.d.next = (self.reading.q.val() << 1).replace_bit(0, self.read.val());
        self.upper.d.next =
            (self.upper.q.val() << 1).replace_bit(0, self.read_cell.val().get_bit(0));
        match self.source_1.q.val().index() {
            0 => self.word_2.d.next = self.rams[0].read_data.val(),
            1 => self.word_2.d.next = self.rams[1].read_data.val(),
            2 => self.word_2.d.next = self.rams[2].read_data.val(),
            _ => self.word_2.d.next = self.rams[3].read_data.val(),
        }
        if !self.reading.q.val().get_bit(1) {
            self.lanes_3.d.next = 0.into();
        } else if !self.packed_cells.val() {
            self.lanes_3.d.next = self.word_2.q.val();
        } else if self.upper.q.val().get_bit(1) {
            self.lanes_3.d.next = self.word_2.q.val() >> 8;
        } else {
            self.lanes_3.d.next = self.word_2.q.val() & 0xFF;
        }
        self.lanes.next = self.lanes_3.q.val();
    }
}
