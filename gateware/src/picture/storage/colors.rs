use crate::hdl::*;
use crate::parts::{BusWrite, Fixed, Ram, page_strobe};
use chainlight_spec::protocol::Table;

/// The three colour tables, which give each code its mask of bit planes.
///
/// Table 3, for outputs with no LED, has no RAM. It reads as red's entry 0, and ignores writes.
#[derive(LogicBlock, Default)]
pub(super) struct ColorTables {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// The table to read. It must stay until `mask` has been used.
    pub color_table: Signal<In, Bits<2>>,
    /// The code to look up.
    pub code: Signal<In, Bits<8>>,
    /// The mask for `code`, two clocks later.
    pub mask: Signal<Out, Bits<16>>,
    page: Fixed<32, { page_strobe(Table::Colors as u16) }>,
    red_and_green: Ram<9, 16>,
    blue: Ram<8, 16>,
    index: DFF<Bits<9>>,
    is_blue: DFF<Bit>,
    offset: Signal<Local, Bits<11>>,
    is_written: Signal<Local, Bit>,
}

impl Logic for ColorTables {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index, is_blue);
        clock!(self, clock, red_and_green, blue);
        self.offset.next = self.bus.val().offset;
        self.is_written.next = (self.bus.val().strobes & self.page.val()) != 0;
        self.red_and_green.write.next = self.is_written.val() && !self.offset.val().get_bit(9);
        self.red_and_green.write_address.next = self.offset.val().get_bits::<9>(0);
        self.red_and_green.write_data.next = self.bus.val().data;
        self.blue.write.next = self.is_written.val() && (self.offset.val().get_bits::<2>(8) == 2);
        self.blue.write_address.next = self.offset.val().get_bits::<8>(0);
        self.blue.write_data.next = self.bus.val().data;

        self.index.d.next =
            bit_cast::<9, 8>(self.code.val()).replace_bit(8, self.color_table.val().get_bit(0));
        if self.color_table.val().all() {
            self.index.d.next = 0.into();
        }
        self.is_blue.d.next = self.color_table.val() == 2;
        self.red_and_green.read.next = true;
        self.red_and_green.read_address.next = self.index.q.val();
        self.blue.read.next = true;
        self.blue.read_address.next = self.index.q.val().get_bits::<8>(0);
        self.mask.next = self.red_and_green.read_data.val();
        if self.is_blue.q.val() {
            self.mask.next = self.blue.read_data.val();
        }
    }
}
