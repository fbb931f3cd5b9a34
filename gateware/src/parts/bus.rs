//! The bus on which the host's `Write` commands reach settings and tables. Each block owns its own.

use super::{Fixed, Ram};
use rust_hdl::prelude::*;

/// One clock of the bus. `address` is steady from the clock before a `strobe` pulse, and `data`
/// until the clock after it, so that decoding can take a clock of its own.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct BusWrite {
    pub data: Bits<16>,
    pub address: Bits<13>,
    pub strobe: Bit,
}

/// The low `W` bits of one register. `value` follows a write by two clocks, and reset leaves it.
#[derive(LogicBlock, Default)]
pub struct Setting<const REGISTER: u64, const W: usize> {
    pub clock: Signal<In, Clock>,
    pub bus: Signal<In, BusWrite>,
    pub value: Signal<Out, Bits<W>>,
    data: Signal<Local, Bits<16>>,
    address: Fixed<13, REGISTER>,
    written: DFF<Bit>,
    held: DFF<Bits<W>>,
}

impl<const REGISTER: u64, const W: usize> Logic for Setting<REGISTER, W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, held);
        self.value.next = self.held.q.val();
        self.data.next = self.bus.val().data;
        self.written.d.next = false;
        if self.bus.val().strobe {
            self.written.d.next = self.bus.val().address == self.address.val();
        }
        if self.written.q.val() {
            self.held.d.next = self.data.val().get_bits::<W>(0);
        }
    }
}

/// A table of 2^`A` words of `W` bits. `value` follows `index` by one clock.
#[derive(LogicBlock, Default)]
pub struct TableRam<const BASE: u64, const A: usize, const W: usize> {
    pub clock: Signal<In, Clock>,
    pub bus: Signal<In, BusWrite>,
    pub index: Signal<In, Bits<A>>,
    pub value: Signal<Out, Bits<W>>,
    data: Signal<Local, Bits<16>>,
    address: Signal<Local, Bits<13>>,
    offset: Signal<Local, Bits<A>>,
    base: Fixed<13, BASE>,
    addressed: DFF<Bit>,
    ram: Ram<A, W>,
}

impl<const BASE: u64, const A: usize, const W: usize> Logic for TableRam<BASE, A, W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, addressed);
        clock!(self, clock, ram);
        self.data.next = self.bus.val().data;
        self.address.next = self.bus.val().address;
        self.offset.next = self.address.val().get_bits::<A>(0);
        self.addressed.d.next =
            (self.address.val() ^ bit_cast::<13, A>(self.offset.val())) == self.base.val();
        self.ram.write.next = self.bus.val().strobe && self.addressed.q.val();
        self.ram.write_address.next = self.offset.val();
        self.ram.write_data.next = self.data.val().get_bits::<W>(0);
        self.ram.read_address.next = self.index.val();
        self.value.next = self.ram.read_data.val();
    }
}
