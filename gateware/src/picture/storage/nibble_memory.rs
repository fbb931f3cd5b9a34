use super::nibble_address::NibbleAddress;
use crate::parts::Spram;
use crate::{Target, hdl::*};

/// The double-buffered frame store for 9 to 12 data pins, whose cells take three nibbles each.
///
/// A buffer holds 43,690 cells in its two SPRAMs. Finding a cell takes a clock, so a read is one
/// clock later than the `PlaneMemory`'s.
#[derive(LogicBlock, Default)]
pub(super) struct NibbleMemory {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The buffer to read. Writes go to the other one.
    pub front: Signal<In, Bit>,
    /// Read enable.
    pub read: Signal<In, Bit>,
    /// The cell to read, valid with `read`.
    pub read_cell: Signal<In, Bits<16>>,
    /// The cell at `read_cell` four clocks later, lane 0 lowest. It is zero if `read` was low.
    pub lanes: Signal<Out, Bits<16>>,
    /// Write enable: stores one cell in the next clock.
    pub write: Signal<In, Bit>,
    /// The cell to write, valid with `write`.
    pub write_cell: Signal<In, Bits<16>>,
    /// The value to store, lane 0 lowest, valid with `write`.
    pub write_lanes: Signal<In, Bits<16>>,
    reader: NibbleAddress,
    writer: NibbleAddress,
    /// Index: twice the buffer, plus one for the odd SPRAM.
    rams: [Spram; 4],
    writing: DFF<Bit>,
    write_data: DFF<Bits<16>>,
    /// Delay lines, newest lowest. `turns` has the two low bits of each cell's number.
    fronts: DFF<Bits<2>>,
    reading: DFF<Bits<3>>,
    turns: DFF<Bits<6>>,
    /// A one for each bit of the word that comes from the odd SPRAM.
    odd_bits_2: DFF<Bits<16>>,
    word_3: DFF<Bits<16>>,
    lanes_4: DFF<Bits<12>>,
    /// A word twice over, so that a slice of it is a rotation.
    written_twice: Signal<Local, Bits<32>>,
    read_twice: Signal<Local, Bits<32>>,
    turn: Signal<Local, Bits<2>>,
    odd_bits: Signal<Local, Bits<16>>,
}

impl NibbleMemory {
    pub fn new(target: Target) -> Self {
        Self {
            rams: std::array::from_fn(|_| Spram::new(target, true)),
            ..Self::default()
        }
    }
}

impl Logic for NibbleMemory {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, writing, write_data, fronts, reading, turns);
        dff_setup!(self, clock, odd_bits_2, word_3, lanes_4);
        clock!(self, clock, reader, writer);
        self.reader.index.next = self.read_cell.val();
        self.writer.index.next = self.write_cell.val();
        self.writing.d.next = self.write.val();
        self.fronts.d.next = (self.fronts.q.val() << 1).replace_bit(0, self.front.val());
        self.reading.d.next = (self.reading.q.val() << 1).replace_bit(0, self.read.val());
        self.turn.next = self.read_cell.val().get_bits::<2>(0);
        self.turns.d.next = (self.turns.q.val() << 2) | bit_cast::<6, 2>(self.turn.val());

        // Each cell begins one nibble lower in its word than the cell before.
        self.written_twice.next = bit_cast::<32, 16>(self.write_lanes.val())
            | (bit_cast::<32, 16>(self.write_lanes.val()) << 16);
        match self.write_cell.val().get_bits::<2>(0).index() {
            0 => self.write_data.d.next = self.written_twice.val().get_bits::<16>(0),
            1 => self.write_data.d.next = self.written_twice.val().get_bits::<16>(4),
            2 => self.write_data.d.next = self.written_twice.val().get_bits::<16>(8),
            _ => self.write_data.d.next = self.written_twice.val().get_bits::<16>(12),
        }
        for buffer in 0..2 {
            self.rams[2 * buffer].address.next = self.writer.even_word.val();
            self.rams[(2 * buffer) + 1].address.next = self.writer.odd_word.val();
            self.rams[2 * buffer].write_mask.next = self.writer.nibbles.val().get_bits::<4>(0);
            self.rams[(2 * buffer) + 1].write_mask.next =
                self.writer.nibbles.val().get_bits::<4>(4);
        }
        for i in 0..4 {
            self.rams[i].clock.next = self.clock.val();
            self.rams[i].write.next = self.writing.q.val();
            self.rams[i].write_data.next = self.write_data.q.val();
        }
        if self.fronts.q.val().get_bit(0) {
            self.rams[2].write.next = false;
            self.rams[3].write.next = false;
            self.rams[2].address.next = self.reader.even_word.val();
            self.rams[3].address.next = self.reader.odd_word.val();
        } else {
            self.rams[0].write.next = false;
            self.rams[1].write.next = false;
            self.rams[0].address.next = self.reader.even_word.val();
            self.rams[1].address.next = self.reader.odd_word.val();
        }

        self.odd_bits.next = 0.into();
        for nibble in 0..4 {
            self.odd_bits.next = self.odd_bits.val() >> 4;
            if self.reader.nibbles.val().get_bit(4 + nibble) {
                self.odd_bits.next = self.odd_bits.val() | 0xF000;
            }
        }
        self.odd_bits_2.d.next = self.odd_bits.val();
        if self.fronts.q.val().get_bit(1) {
            self.word_3.d.next = (self.rams[2].read_data.val() & !self.odd_bits_2.q.val())
                | (self.rams[3].read_data.val() & self.odd_bits_2.q.val());
        } else {
            self.word_3.d.next = (self.rams[0].read_data.val() & !self.odd_bits_2.q.val())
                | (self.rams[1].read_data.val() & self.odd_bits_2.q.val());
        }
        self.read_twice.next = bit_cast::<32, 16>(self.word_3.q.val())
            | (bit_cast::<32, 16>(self.word_3.q.val()) << 16);
        match self.turns.q.val().get_bits::<2>(4).index() {
            0 => self.lanes_4.d.next = self.read_twice.val().get_bits::<12>(0),
            1 => self.lanes_4.d.next = self.read_twice.val().get_bits::<12>(12),
            2 => self.lanes_4.d.next = self.read_twice.val().get_bits::<12>(8),
            _ => self.lanes_4.d.next = self.read_twice.val().get_bits::<12>(4),
        }
        if !self.reading.q.val().get_bit(2) {
            self.lanes_4.d.next = 0.into();
        }
        self.lanes.next = bit_cast::<16, 12>(self.lanes_4.q.val());
    }
}
