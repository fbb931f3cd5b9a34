//! The bus on which the host's `Write` commands reach settings and tables. Each block owns its own.

use super::{Parameter, Ram};
use rust_hdl::prelude::*;

/// The strobes below this are the settings'. Each of the rest is a page of tables.
const SETTINGS: usize = 24;
const PAGE_BITS: usize = 10;

/// One clock of the bus.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct BusWrite {
    pub data: Bits<16>,
    pub offset: Bits<11>,
    /// A pulse on one bit, for the setting or the page that is written.
    pub strobes: Bits<32>,
}

/// Decodes an address once for all blocks, in a clock of its own.
///
/// `bus` has the write one clock after a `strobe` pulse, and `data` must last until then.
#[derive(LogicBlock, Default)]
pub struct BusDecoder {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<13>>,
    pub data: Signal<In, Bits<16>>,
    pub strobe: Signal<In, Bit>,
    pub bus: Signal<Out, BusWrite>,
    offset: DFF<Bits<11>>,
    strobes: DFF<Bits<32>>,
    one: Signal<Local, Bits<32>>,
    page: Signal<Local, Bits<32>>,
}

impl Logic for BusDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offset, strobes);
        self.bus.next.data = self.data.val();
        self.bus.next.offset = self.offset.q.val();
        self.bus.next.strobes = self.strobes.q.val();
        self.offset.d.next = self.address.val().get_bits::<11>(0);
        self.one.next = 1.into();
        self.page.next = self.one.val() << self.address.val().get_bits::<3>(10);
        self.strobes.d.next = 0.into();
        if self.strobe.val() {
            self.strobes.d.next = self.page.val() << 24;
            // A comparison would take a carry chain, which is too slow here.
            if !self.address.val().get_bits::<8>(5).any() {
                self.strobes.d.next =
                    (self.one.val() << self.address.val().get_bits::<5>(0)) & 16_777_215;
            }
        }
    }
}

/// The low `W` bits of one register. `value` follows a write by one clock, and reset leaves it.
#[derive(LogicBlock)]
pub struct Setting<const REGISTER: u64, const W: usize> {
    pub clock: Signal<In, Clock>,
    pub bus: Signal<In, BusWrite>,
    pub value: Signal<Out, Bits<W>>,
    data: Signal<Local, Bits<16>>,
    strobe: Parameter<Bits<32>>,
    held: DFF<Bits<W>>,
}

impl<const REGISTER: u64, const W: usize> Default for Setting<REGISTER, W> {
    fn default() -> Self {
        const { assert!(REGISTER < SETTINGS as u64) };
        Self {
            clock: Signal::default(),
            bus: Signal::default(),
            value: Signal::default(),
            data: Signal::default(),
            strobe: Parameter::new(bits(1 << REGISTER)),
            held: DFF::default(),
        }
    }
}

impl<const REGISTER: u64, const W: usize> Logic for Setting<REGISTER, W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.value.next = self.held.q.val();
        self.data.next = self.bus.val().data;
        if (self.bus.val().strobes & self.strobe.val()) != 0 {
            self.held.d.next = self.data.val().get_bits::<W>(0);
        }
    }
}

/// A table of 2^`A` words of `W` bits. `value` follows `index` by one clock.
///
/// A table that is smaller than its page of 1,024 addresses repeats through it.
#[derive(LogicBlock)]
pub struct TableRam<const BASE: u64, const A: usize, const W: usize> {
    pub clock: Signal<In, Clock>,
    pub bus: Signal<In, BusWrite>,
    pub index: Signal<In, Bits<A>>,
    pub value: Signal<Out, Bits<W>>,
    data: Signal<Local, Bits<16>>,
    offset: Signal<Local, Bits<11>>,
    pages: Parameter<Bits<32>>,
    ram: Ram<A, W>,
}

impl<const BASE: u64, const A: usize, const W: usize> Default for TableRam<BASE, A, W> {
    fn default() -> Self {
        let pages = (1 << (1_usize << A).div_ceil(1 << PAGE_BITS)) - 1;
        Self {
            clock: Signal::default(),
            bus: Signal::default(),
            index: Signal::default(),
            value: Signal::default(),
            data: Signal::default(),
            offset: Signal::default(),
            pages: Parameter::new(bits(pages << SETTINGS << (BASE >> PAGE_BITS))),
            ram: Ram::default(),
        }
    }
}

impl<const BASE: u64, const A: usize, const W: usize> Logic for TableRam<BASE, A, W> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram);
        self.data.next = self.bus.val().data;
        self.offset.next = self.bus.val().offset;
        self.ram.write.next = (self.bus.val().strobes & self.pages.val()) != 0;
        self.ram.write_address.next = self.offset.val().get_bits::<A>(0);
        self.ram.write_data.next = self.data.val().get_bits::<W>(0);
        self.ram.read_address.next = self.index.val();
        self.value.next = self.ram.read_data.val();
    }
}
