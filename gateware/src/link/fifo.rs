use crate::parts::Ram;
use rust_hdl::prelude::*;

/// Holds packets, and gives out only those that were committed.
///
/// Writing: pulses of `push`, `commit` and `discard` are at least three clocks apart, and there is
/// no `push` while `full`. `commit` drops the last four bytes, which are the CRC, and adds an end
/// mark. `discard` drops everything since the last commit.
///
/// Reading: while `valid`, `data` is the next byte, or zero with `last` at an end mark. A `take`
/// pulse moves on, and `valid` is then low for two clocks.
#[derive(LogicBlock, Default)]
pub struct PacketFifo {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub push: Signal<In, Bit>,
    pub push_data: Signal<In, Bits<8>>,
    pub commit: Signal<In, Bit>,
    pub discard: Signal<In, Bit>,
    pub full: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<8>>,
    pub last: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub take: Signal<In, Bit>,
    write_at: DFF<Bits<13>>,
    committed_to: DFF<Bits<13>>,
    read_at: DFF<Bits<13>>,
    marking: DFF<Bit>,
    marked: DFF<Bit>,
    is_full: DFF<Bit>,
    reading: DFF<Bit>,
    head: DFF<Bits<9>>,
    head_valid: DFF<Bit>,
    ram: Ram<12, 9>,
}

impl Logic for PacketFifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            write_at,
            committed_to,
            read_at,
            marking,
            marked,
            is_full,
            reading,
            head,
            head_valid
        );
        clock!(self, clock, ram);
        self.full.next = self.is_full.q.val();
        self.is_full.d.next = (self.write_at.q.val() ^ self.read_at.q.val()) == 4096;

        self.marking.d.next = self.commit.val();
        self.marked.d.next = self.marking.q.val();
        self.ram.write.next = self.push.val() || self.marking.q.val();
        self.ram.write_address.next = self.write_at.q.val().get_bits::<12>(0);
        self.ram.write_data.next = bit_cast::<9, 8>(self.push_data.val());
        if self.marking.q.val() {
            self.ram.write_data.next = 256.into();
        }
        if self.discard.val() {
            self.write_at.d.next = self.committed_to.q.val();
        } else if self.commit.val() {
            self.write_at.d.next = self.write_at.q.val() - 4;
        } else if self.push.val() || self.marking.q.val() {
            self.write_at.d.next = self.write_at.q.val() + 1;
        }
        if self.marked.q.val() {
            self.committed_to.d.next = self.write_at.q.val();
        }

        self.data.next = self.head.q.val().get_bits::<8>(0);
        self.last.next = self.head.q.val().get_bit(8);
        self.valid.next = self.head_valid.q.val();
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
