//! The bus on which the host's `Write` commands reach settings and tables. Each block owns its own.

use super::{BitIndex, Fixed, Parameter, Ram};
use crate::hdl::*;
use chainlight_spec::protocol::{Register, WINDOW_BIT};

/// The strobes below this are the settings'. Each of the rest is a page of tables.
const SETTINGS: usize = 24;
pub(crate) const PAGE_BITS: usize = 10;

/// The bit among the strobes of the bus for the page of tables that holds `address`.
pub(crate) const fn page_strobe(address: u16) -> usize {
    1 << SETTINGS << ((address % (1 << WINDOW_BIT)) >> PAGE_BITS)
}

/// One clock of the write bus for settings and tables.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct BusWrite {
    /// The word to store.
    pub data: Bits<16>,
    /// The low bits of its address, which index a table.
    pub offset: Bits<11>,
    /// One-hot pulse: 24 bits for the settings, and then one for each page of 1,024 table
    /// addresses.
    pub strobes: Bits<32>,
}

/// Decodes the address of a write once for all blocks, in a pipeline stage of its own.
#[derive(LogicBlock, Default)]
pub struct BusDecoder {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The address to write. It is not registered, so it must last until the clock after `strobe`.
    pub address: Signal<In, Bits<13>>,
    /// The word to write, which must last as long.
    pub data: Signal<In, Bits<16>>,
    /// Pulse: writes `data` to `address`.
    pub strobe: Signal<In, Bit>,
    /// The decoded write, one clock after `strobe`.
    pub bus: Signal<Out, BusWrite>,
    page_offset: BitIndex<PAGE_BITS>,
    first_page_strobe: BitIndex<SETTINGS>,
    setting_strobes: Fixed<32, { (1 << SETTINGS) - 1 }>,
    strobes: DFF<Bits<32>>,
    one: Signal<Local, Bits<32>>,
    page: Signal<Local, Bits<32>>,
}

impl Logic for BusDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, strobes);
        self.bus.next.data = self.data.val();
        self.bus.next.offset = self.address.val().get_bits::<11>(0);
        self.bus.next.strobes = self.strobes.q.val();
        self.one.next = 1.into();
        self.page.next =
            self.one.val() << self.address.val().get_bits::<3>(self.page_offset.index());
        self.strobes.d.next = 0.into();
        if self.strobe.val() {
            self.strobes.d.next = self.page.val() << self.first_page_strobe.val();
            // A comparison would take a carry chain, which is too slow here.
            if !self.address.val().get_bits::<8>(5).any() {
                self.strobes.d.next = (self.one.val() << self.address.val().get_bits::<5>(0))
                    & self.setting_strobes.val();
            }
        }
    }
}

/// One setting that the host writes. It keeps the low bits of the word, and reset leaves it.
///
/// Three settings are also cleared by a write to another one, so that each is zero for a host that
/// has no use for it.
#[derive(LogicBlock)]
pub struct Setting<const REGISTER: usize, const W: usize> {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// The setting, from one clock after a write. It is zero at power-on.
    pub value: Signal<Out, Bits<W>>,
    data: Signal<Local, Bits<16>>,
    /// This setting's bit among the strobes of the bus.
    strobe: Parameter<Bits<32>>,
    /// That of the setting which clears it, if there is one.
    clear_strobe: Parameter<Bits<32>>,
    held: DFF<Bits<W>>,
}

impl<const REGISTER: usize, const W: usize> Default for Setting<REGISTER, W> {
    fn default() -> Self {
        const { assert!(REGISTER < SETTINGS) };
        let dependent = Register::DEPENDENT
            .into_iter()
            .find(|&one| one as usize == REGISTER);
        let cleared_by = dependent.and_then(Register::cleared_by);
        Self {
            clock: Signal::default(),
            bus: Signal::default(),
            value: Signal::default(),
            data: Signal::default(),
            strobe: Parameter::new(bits(1 << REGISTER)),
            clear_strobe: Parameter::new(bits(cleared_by.map_or(0, |other| 1 << other as u64))),
            held: DFF::default(),
        }
    }
}

impl<const REGISTER: usize, const W: usize> Logic for Setting<REGISTER, W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.value.next = self.held.q.val();
        self.data.next = self.bus.val().data;
        if (self.bus.val().strobes & self.strobe.val()) != 0 {
            self.held.d.next = self.data.val().get_bits::<W>(0);
        }
        if (self.bus.val().strobes & self.clear_strobe.val()) != 0 {
            self.held.d.next = 0.into();
        }
    }
}

/// A table in block RAM that the host writes. It keeps the low bits of each word.
///
/// A table that is smaller than its page of 1,024 addresses repeats through the page.
#[derive(LogicBlock)]
pub struct TableRam<const BASE: usize, const A: usize, const W: usize> {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// The entry to read.
    pub index: Signal<In, Bits<A>>,
    /// Read enable.
    pub read: Signal<In, Bit>,
    /// The entry at `index`, from one clock after `read` until the next.
    pub value: Signal<Out, Bits<W>>,
    data: Signal<Local, Bits<16>>,
    offset: Signal<Local, Bits<11>>,
    /// This table's bits among the strobes of the bus.
    pages: Parameter<Bits<32>>,
    ram: Ram<A, W>,
}

impl<const BASE: usize, const A: usize, const W: usize> Default for TableRam<BASE, A, W> {
    fn default() -> Self {
        let pages = (1_usize << (1_usize << A).div_ceil(1 << PAGE_BITS)) - 1;
        Self {
            clock: Signal::default(),
            bus: Signal::default(),
            index: Signal::default(),
            read: Signal::default(),
            value: Signal::default(),
            data: Signal::default(),
            offset: Signal::default(),
            pages: Parameter::new((pages * page_strobe(BASE as u16)).to_bits()),
            ram: Ram::default(),
        }
    }
}

impl<const BASE: usize, const A: usize, const W: usize> Logic for TableRam<BASE, A, W> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram);
        self.data.next = self.bus.val().data;
        self.offset.next = self.bus.val().offset;
        self.ram.write.next = (self.bus.val().strobes & self.pages.val()) != 0;
        self.ram.write_address.next = self.offset.val().get_bits::<A>(0);
        self.ram.write_data.next = self.data.val().get_bits::<W>(0);
        self.ram.read.next = self.read.val();
        self.ram.read_address.next = self.index.val();
        self.value.next = self.ram.read_data.val();
    }
}
