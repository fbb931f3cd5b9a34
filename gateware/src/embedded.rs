use crate::{Core, Reset, picture::Drive};
use chainlight_spec::{layout::Ports, protocol::Identity};
use rust_hdl::prelude::*;

/// The core for another design: with its reset, and a register in the place of each I/O cell.
///
/// One clock of `reset` is enough. The LEDs are dark five clocks after it rises, and no byte is
/// taken until 1,024 clocks after it falls, or after power-on.
#[derive(LogicBlock, Default)]
pub struct Embedded {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub rx_data: Signal<In, Bits<8>>,
    pub rx_valid: Signal<In, Bit>,
    pub rx_ready: Signal<Out, Bit>,
    pub tx_data: Signal<Out, Bits<8>>,
    pub tx_valid: Signal<Out, Bit>,
    pub tx_ready: Signal<In, Bit>,
    pub clk: Signal<Out, Bit>,
    pub le: Signal<Out, Bit>,
    pub lit: Signal<Out, Bits<4>>,
    pub lit_n: Signal<Out, Bits<4>>,
    pub row: Signal<Out, Bits<8>>,
    pub bias: Signal<Out, Bit>,
    pub sdi: Signal<Out, Bits<16>>,
    pub sdo: Signal<In, Bits<16>>,
    pub link_led: Signal<Out, Bit>,
    pub error_led: Signal<Out, Bit>,
    starter: Reset,
    core: Core,
    drive_cell: DFF<Drive>,
    sdi_cell: DFF<Bits<16>>,
    sdo_cell: DFF<Bits<16>>,
}

impl Embedded {
    pub fn new(ports: &Ports, identity: Identity) -> Self {
        Self {
            core: Core::portable(ports, identity),
            ..Self::default()
        }
    }
}

impl Logic for Embedded {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, starter, core);
        dff_setup!(self, clock, drive_cell, sdi_cell, sdo_cell);
        self.starter.locked.next = !self.reset.val();
        self.core.reset.next = self.starter.reset.val();

        self.core.rx_data.next = self.rx_data.val();
        self.core.rx_valid.next = self.rx_valid.val();
        self.rx_ready.next = self.core.rx_ready.val() && !self.starter.reset.val();
        self.tx_data.next = self.core.tx_data.val();
        self.tx_valid.next = self.core.tx_valid.val();
        self.core.tx_ready.next = self.tx_ready.val();

        self.drive_cell.d.next = self.core.drive.val();
        self.sdi_cell.d.next = self.core.sdi.val();
        self.sdo_cell.d.next = self.sdo.val();
        self.core.sdo.next = self.sdo_cell.q.val();
        self.clk.next = self.drive_cell.q.val().clk;
        self.le.next = self.drive_cell.q.val().le;
        self.lit.next = self.drive_cell.q.val().lit;
        self.lit_n.next = !self.lit.val();
        self.row.next = self.drive_cell.q.val().row;
        self.bias.next = self.drive_cell.q.val().bias;
        self.sdi.next = self.sdi_cell.q.val();
        self.link_led.next = self.core.link_led.val();
        self.error_led.next = self.core.error_led.val();
    }
}
