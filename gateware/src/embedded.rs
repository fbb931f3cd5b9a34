use crate::hdl::*;
use crate::{Core, Reset, Target, interface::LedPins, parts::DdrOutput};
use chainlight_spec::{layout::Layout, protocol::Identity};

/// The core for another design: with its reset generator, and a register in the place of each I/O
/// cell.
///
/// A byte moves in a clock where its `valid` and `ready` are both high. No byte is taken until
/// 1,024 clocks after power-on, or after `reset` falls.
#[derive(LogicBlock, Default)]
pub struct Embedded {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Active high, for one clock or more. The LEDs are dark five clocks after it rises.
    pub reset: Signal<In, Bit>,
    /// The next byte from the host, valid with `rx_valid`.
    pub rx_data: Signal<In, Bits<8>>,
    /// High while `rx_data` is offered.
    pub rx_valid: Signal<In, Bit>,
    /// High when a byte can be taken. It is high again within 12 clocks of taking one.
    pub rx_ready: Signal<Out, Bit>,
    /// The next byte of a reply, valid with `tx_valid`.
    pub tx_data: Signal<Out, Bits<8>>,
    /// High until `tx_data` is taken.
    pub tx_valid: Signal<Out, Bit>,
    /// High when the link can take a byte.
    pub tx_ready: Signal<In, Bit>,
    /// The driver chips' shift clock.
    pub clk: Signal<Out, Bit>,
    /// The second shift clock, where two chains share a data pin.
    pub clk_b: Signal<Out, Bit>,
    /// Latch enable.
    pub le: Signal<Out, Bit>,
    /// Output enable: one bit for each OE group, high when lit.
    pub lit: Signal<Out, Bits<4>>,
    /// The complement of `lit`, for an active-low OE.
    pub lit_n: Signal<Out, Bits<4>>,
    /// The row address.
    pub row: Signal<Out, Bits<8>>,
    /// The bias supply for diagnostics. Only a `Probe` command raises it.
    pub bias: Signal<Out, Bit>,
    /// Serial data to the chips, lane 0 lowest.
    pub sdi: Signal<Out, Bits<16>>,
    /// Serial data back from the chips, lane 0 lowest. Only a `Probe` command reads it.
    pub sdo: Signal<In, Bits<16>>,
    /// High for about a third of a second after a good packet.
    pub link_led: Signal<Out, Bit>,
    /// High for about a third of a second after a damaged or overflowed packet.
    pub error_led: Signal<Out, Bit>,
    reset_generator: Reset,
    core: Core,
    output_cells: DFF<LedPins>,
    clk_cell: Vec<DdrOutput>,
    clk_b_cell: Vec<DdrOutput>,
    sdo_cell: DFF<Bits<16>>,
    /// A clock port is assigned once, since a simulator would see an edge at each assignment.
    first_clock: Signal<Local, Bit>,
    second_clock: Signal<Local, Bit>,
}

impl Embedded {
    pub fn new(layout: &Layout, core_hz: u32) -> Self {
        let (pinout, identity) = (&layout.pinout, Identity::new(layout.id, core_hz));
        Self {
            core: Core::new(pinout, identity, crate::hash_of(pinout), Target::Portable),
            clk_cell: block_if(pinout.is_shared()),
            clk_b_cell: block_if(pinout.is_shared()),
            ..Self::default()
        }
    }
}

impl Logic for Embedded {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reset_generator, core);
        dff_setup!(self, clock, output_cells, sdo_cell);
        self.reset_generator.locked.next = !self.reset.val();
        self.core.reset.next = self.reset_generator.reset.val();

        self.core.rx_data.next = self.rx_data.val();
        self.core.rx_valid.next = self.rx_valid.val();
        self.rx_ready.next = self.core.rx_ready.val() && !self.reset_generator.reset.val();
        self.tx_data.next = self.core.tx_data.val();
        self.tx_valid.next = self.core.tx_valid.val();
        self.core.tx_ready.next = self.tx_ready.val();

        self.output_cells.d.next = self.core.pins.val();
        self.sdo_cell.d.next = self.sdo.val();
        self.core.sdo.next = self.sdo_cell.q.val();
        self.first_clock.next = self.output_cells.q.val().clk;
        self.second_clock.next = false;
        for i in 0..self.clk_cell.len() {
            self.clk_cell[i].clock.next = self.clock.val();
            self.clk_cell[i].rising.next = self.core.pins.val().clk;
            self.clk_cell[i].falling.next = self.core.pins.val().clk_late;
            self.first_clock.next = self.clk_cell[i].pin.val();
            self.clk_b_cell[i].clock.next = self.clock.val();
            self.clk_b_cell[i].rising.next = self.core.pins.val().clk_b;
            self.clk_b_cell[i].falling.next = self.core.pins.val().clk_b_late;
            self.second_clock.next = self.clk_b_cell[i].pin.val();
        }
        self.clk.next = self.first_clock.val();
        self.clk_b.next = self.second_clock.val();
        self.le.next = self.output_cells.q.val().le;
        self.lit.next = self.output_cells.q.val().lit;
        self.lit_n.next = !self.lit.val();
        self.row.next = self.output_cells.q.val().row;
        self.bias.next = self.output_cells.q.val().bias;
        self.sdi.next = self.output_cells.q.val().sdi;
        self.link_led.next = self.core.link_led.val();
        self.error_led.next = self.core.error_led.val();
    }
}
