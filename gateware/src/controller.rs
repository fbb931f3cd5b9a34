use crate::hdl::*;
use crate::{Core, Reset, Target, link::Uart};
use chainlight_spec::{
    layout::{Layout, Pinout},
    protocol::Identity,
};

/// All of the board's logic: the core with its flash player, its UART and its reset generator.
///
/// Each port that goes to a pin passes one register in an I/O cell. Outputs are active high and
/// zero at power-on, and the I/O cells invert those whose pins are active low. Only `clk_b` idles high.
#[derive(LogicBlock, Default)]
pub struct Controller {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The PLL's lock, which may change at any time. The design is held in reset without it.
    pub locked: Signal<In, Bit>,
    /// Follows reset by three clocks, so the I/O cells have already turned OE off when it rises.
    pub in_reset: Signal<Out, Bit>,
    /// The UART's receive line, one register after the pin.
    pub rx: Signal<In, Bit>,
    /// The UART's transmit line, inverted.
    pub tx_low: Signal<Out, Bit>,
    /// The driver chips' shift clock.
    pub clk: Signal<Out, Bit>,
    /// The second shift clock, where two chains share a data pin. It and the first are then for DDR
    /// cells, which register them at the rising edge.
    pub clk_b: Signal<Out, Bit>,
    /// What the first clock's DDR cell registers at the falling edge.
    pub clk_late: Signal<Out, Bit>,
    /// What the second clock's DDR cell registers at the falling edge.
    pub clk_b_late: Signal<Out, Bit>,
    /// Latch enable.
    pub le: Signal<Out, Bit>,
    /// Output enable: one bit for each OE group, high when lit.
    pub lit: Signal<Out, Bits<4>>,
    /// The row address.
    pub row: Signal<Out, Bits<8>>,
    /// The bias supply for diagnostics. Only a `Probe` command raises it.
    pub bias: Signal<Out, Bit>,
    /// Serial data to the chips, lane 0 lowest.
    pub sdi: Signal<Out, Bits<16>>,
    /// Serial data back from the chips, lane 0 lowest. Only a `Probe` command reads it.
    pub sdo: Signal<In, Bits<16>>,
    /// High for about a third of a second after a host's good packet, but never with `flash_select`.
    pub link_led: Signal<Out, Bit>,
    /// High for about a third of a second after a damaged or overflowed packet, or a fault in the
    /// stored show.
    pub error_led: Signal<Out, Bit>,
    /// The configuration flash is selected.
    pub flash_select: Signal<Out, Bit>,
    /// The flash's clock, in SPI mode 0.
    pub flash_clock: Signal<Out, Bit>,
    /// Commands to the flash, which only wake it and read it.
    pub to_flash: Signal<Out, Bit>,
    /// Data from the flash.
    pub from_flash: Signal<In, Bit>,
    /// The scanner's trigger for a simulation, which goes to no pin.
    pub sync: Signal<Out, Bits<11>>,
    reset_generator: Reset,
    past_reset: DFF<Bits<3>>,
    uart: Uart,
    core: Core,
}

impl Controller {
    pub fn new(layout: &Layout, core_hz: u32) -> Self {
        let identity = Identity::new(layout.id, core_hz);
        Self::with_hash(&layout.pinout, identity, crate::hash_of(&layout.pinout))
    }

    pub(crate) fn with_hash(pinout: &Pinout, identity: Identity, hash: u32) -> Self {
        Self {
            uart: Uart::new(identity.core_hz),
            core: Core::new(pinout, identity, hash, Target::Board),
            ..Self::default()
        }
    }
}

impl Logic for Controller {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reset_generator, uart, core);
        self.reset_generator.locked.next = self.locked.val();
        dff_setup!(self, clock, past_reset);
        self.past_reset.d.next =
            (self.past_reset.q.val() << 1).replace_bit(0, self.reset_generator.reset.val());
        self.in_reset.next = self.past_reset.q.val().get_bit(2);

        self.uart.reset.next = self.reset_generator.reset.val();
        self.uart.rx_line.next = self.rx.val();
        self.uart.tx_data.next = self.core.tx_data.val();
        self.uart.tx_valid.next = self.core.tx_valid.val();
        self.uart.new_step.next = self.core.rate_step.val();
        self.uart.change.next = self.core.rate_change.val();
        self.tx_low.next = self.uart.tx_low.val();

        // A byte takes 40 clocks or more, so the core is always ready for the next.
        self.core.reset.next = self.reset_generator.reset.val();
        self.core.rx_data.next = self.uart.rx_data.val();
        self.core.rx_valid.next = self.uart.rx_valid.val();
        self.core.tx_ready.next = self.uart.tx_ready.val();
        self.core.sdo.next = self.sdo.val();
        self.clk.next = self.core.pins.val().clk;
        self.clk_b.next = self.core.pins.val().clk_b;
        self.clk_late.next = self.core.pins.val().clk_late;
        self.clk_b_late.next = self.core.pins.val().clk_b_late;
        self.le.next = self.core.pins.val().le;
        self.lit.next = self.core.pins.val().lit;
        self.row.next = self.core.pins.val().row;
        self.bias.next = self.core.pins.val().bias;
        self.sdi.next = self.core.pins.val().sdi;
        self.link_led.next = self.core.link_led.val();
        self.error_led.next = self.core.error_led.val();
        self.flash_select.next = self.core.flash[0].val().select;
        self.flash_clock.next = self.core.flash[0].val().sck;
        self.to_flash.next = self.core.flash[0].val().mosi;
        self.core.flash_miso[0].next = self.from_flash.val();
        self.sync.next = self.core.sync.val();
    }
}
