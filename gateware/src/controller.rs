use crate::{Core, Reset, link::Uart};
use chainlight_spec::{layout::Ports, protocol::Identity};
use rust_hdl::prelude::*;

/// All of the board's logic: the core, its UART and its reset.
///
/// Each port meets one register in an I/O cell. Outputs are active high and zero at power-on; the
/// I/O cells invert those whose pins are not.
#[derive(LogicBlock, Default)]
pub struct Controller {
    pub clock: Signal<In, Clock>,
    pub locked: Signal<In, Bit>,
    /// Follows reset by three clocks, so the I/O cells already hold darkness when it rises.
    pub in_reset: Signal<Out, Bit>,
    pub rx: Signal<In, Bit>,
    pub tx_low: Signal<Out, Bit>,
    pub clk: Signal<Out, Bit>,
    pub le: Signal<Out, Bit>,
    pub lit: Signal<Out, Bits<4>>,
    pub row: Signal<Out, Bits<8>>,
    pub bias: Signal<Out, Bit>,
    pub sdi: Signal<Out, Bits<16>>,
    pub sdo: Signal<In, Bits<16>>,
    pub link_led: Signal<Out, Bit>,
    pub error_led: Signal<Out, Bit>,
    /// See [`crate::picture::Scanner::sync`].
    pub sync: Signal<Out, Bits<11>>,
    starter: Reset,
    past_reset: DFF<Bits<3>>,
    uart: Uart,
    core: Core,
}

impl Controller {
    pub fn new(ports: &Ports, identity: Identity) -> Self {
        Self::with_hash(ports, identity, crate::hash(ports))
    }

    pub(crate) fn with_hash(ports: &Ports, identity: Identity, hash: u32) -> Self {
        Self {
            uart: Uart::new(identity.core_hz),
            core: Core::with_hash(ports, identity, hash),
            ..Self::default()
        }
    }
}

impl Logic for Controller {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, starter, uart, core);
        self.starter.locked.next = self.locked.val();
        dff_setup!(self, clock, past_reset);
        self.past_reset.d.next =
            (self.past_reset.q.val() << 1).replace_bit(0, self.starter.reset.val());
        self.in_reset.next = self.past_reset.q.val().get_bit(2);

        self.uart.reset.next = self.starter.reset.val();
        self.uart.rx_line.next = self.rx.val();
        self.uart.tx_data.next = self.core.tx_data.val();
        self.uart.tx_valid.next = self.core.tx_valid.val();
        self.uart.new_step.next = self.core.rate_step.val();
        self.uart.change.next = self.core.rate_change.val();
        self.tx_low.next = self.uart.tx_low.val();

        // A byte takes 40 clocks or more, so the core is always ready for the next.
        self.core.reset.next = self.starter.reset.val();
        self.core.rx_data.next = self.uart.rx_data.val();
        self.core.rx_valid.next = self.uart.rx_valid.val();
        self.core.tx_ready.next = self.uart.tx_ready.val();
        self.core.sdo.next = self.sdo.val();
        self.clk.next = self.core.drive.val().clk;
        self.le.next = self.core.drive.val().le;
        self.lit.next = self.core.drive.val().lit;
        self.row.next = self.core.drive.val().row;
        self.bias.next = self.core.drive.val().bias;
        self.sdi.next = self.core.sdi.val();
        self.link_led.next = self.core.link_led.val();
        self.error_led.next = self.core.error_led.val();
        self.sync.next = self.core.sync.val();
    }
}
