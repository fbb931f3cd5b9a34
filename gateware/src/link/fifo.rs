use crate::hdl::*;
use crate::parts::{BitIndex, Fixed, Ram};
use chainlight_spec::protocol::FIFO_BYTES;

/// The bit of a RAM word, above its byte, that marks the end of a packet.
const END_MARK_BIT: usize = 8;

/// Buffers packets, and gives out only those that were committed.
///
/// Pulses of `push`, `commit` and `discard` must be at least three clocks apart, and there must be
/// no `push` while `full`. Each committed packet is read as its bytes and then an end mark.
#[derive(LogicBlock, Default)]
pub struct PacketFifo {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It empties the FIFO.
    pub reset: Signal<In, Bit>,
    /// Pulse: appends `push_data` to the open packet.
    pub push: Signal<In, Bit>,
    /// The byte to append, valid with `push`.
    pub push_data: Signal<In, Bits<8>>,
    /// Pulse: drops the last four bytes, which are the CRC, adds an end mark, and releases the
    /// packet to the reader.
    pub commit: Signal<In, Bit>,
    /// Pulse: drops everything since the last commit.
    pub discard: Signal<In, Bit>,
    /// High while there is no room. It follows a `push` by two clocks.
    pub full: Signal<Out, Bit>,
    /// While `valid`: the next byte, or zero at an end mark.
    pub data: Signal<Out, Bits<8>>,
    /// While `valid`: this is an end mark.
    pub last: Signal<Out, Bit>,
    /// High while `data` and `last` hold the next word.
    pub valid: Signal<Out, Bit>,
    /// With `valid`: moves on to the next word. `valid` is then low for two clocks.
    pub take: Signal<In, Bit>,
    capacity: Fixed<13, FIFO_BYTES>,
    /// The step back over a packet's CRC.
    over_crc: Fixed<13, { 2 * FIFO_BYTES - size_of::<u32>() }>,
    end_mark_bit: BitIndex<END_MARK_BIT>,
    end_mark: Fixed<9, { 1 << END_MARK_BIT }>,
    /// Each pointer has one bit more than an address, which tells a full FIFO from an empty one.
    write_at: DFF<Bits<13>>,
    committed_to: DFF<Bits<13>>,
    read_at: DFF<Bits<13>>,
    marking: DFF<Bit>,
    marked: DFF<Bit>,
    is_full: DFF<Bit>,
    reading: DFF<Bit>,
    head: DFF<Bits<9>>,
    head_valid: DFF<Bit>,
    writes: Signal<Local, Bit>,
    stride: Signal<Local, Bits<13>>,
    ram: Ram<12, 9>,
}

impl Logic for PacketFifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, write_at, committed_to, read_at, marking);
        dff_setup!(self, clock, marked, is_full, reading, head, head_valid);
        clock!(self, clock, ram);
        self.full.next = self.is_full.q.val();
        self.is_full.d.next = (self.write_at.q.val() ^ self.read_at.q.val()) == self.capacity.val();

        self.marking.d.next = self.commit.val();
        self.marked.d.next = self.marking.q.val();
        self.writes.next = self.push.val() || self.marking.q.val();
        self.ram.write.next = self.writes.val();
        self.ram.write_address.next = self.write_at.q.val().get_bits::<12>(0);
        self.ram.write_data.next = bit_cast::<9, 8>(self.push_data.val());
        if self.marking.q.val() {
            self.ram.write_data.next = self.end_mark.val();
        }
        self.stride.next = bit_cast::<13, 1>(self.writes.val().into());
        if self.commit.val() {
            self.stride.next = self.over_crc.val();
        }
        self.write_at.d.next = self.write_at.q.val() + self.stride.val();
        if self.discard.val() {
            self.write_at.d.next = self.committed_to.q.val();
        }
        if self.marked.q.val() {
            self.committed_to.d.next = self.write_at.q.val();
        }

        self.data.next = self.head.q.val().get_bits::<8>(0);
        self.last.next = self.head.q.val().get_bit(self.end_mark_bit.index());
        self.valid.next = self.head_valid.q.val();
        self.ram.read.next = true;
        self.ram.read_address.next = self.read_at.q.val().get_bits::<12>(0);
        self.head.d.next = self.ram.read_data.val();
        self.reading.d.next = self.read_at.q.val() != self.committed_to.q.val();
        self.head_valid.d.next = self.reading.q.val();
        if self.take.val() && self.head_valid.q.val() {
            self.read_at.d.next = self.read_at.q.val() + 1;
            self.reading.d.next = false;
            self.head_valid.d.next = false;
        }

        if self.reset.val() {
            self.write_at.d.next = 0.into();
            self.committed_to.d.next = 0.into();
            self.read_at.d.next = 0.into();
            self.marking.d.next = false;
            self.marked.d.next = false;
            self.reading.d.next = false;
            self.head_valid.d.next = false;
        }
    }
}
