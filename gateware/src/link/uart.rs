use super::{UartRx, UartTx};
use crate::hdl::*;
use crate::parts::Parameter;
use chainlight_spec::protocol::{BASE_BAUD, rate_step};

/// The UART's receiver and transmitter, and the baud rate that they share.
///
/// Reset restores the base rate. So does a line that is held low for longer than any byte at a
/// higher rate, so a host finds the board at any rate by sending a zero at the base rate.
#[derive(LogicBlock, Default)]
pub struct Uart {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// The receive line, one register after the pin.
    pub rx_line: Signal<In, Bit>,
    /// The transmit line, inverted, from a register.
    pub tx_low: Signal<Out, Bit>,
    /// The received byte, valid with `rx_valid`.
    pub rx_data: Signal<Out, Bits<8>>,
    /// Pulses for each received byte. There is no flow control.
    pub rx_valid: Signal<Out, Bit>,
    /// The byte to send, taken in a clock where `tx_valid` and `tx_ready` are both high.
    pub tx_data: Signal<In, Bits<8>>,
    /// High while `tx_data` is offered.
    pub tx_valid: Signal<In, Bit>,
    /// High when the transmitter can take a byte.
    pub tx_ready: Signal<Out, Bit>,
    /// The phase step of the next rate. It must stay from `change` until it has taken effect.
    pub new_step: Signal<In, Bits<16>>,
    /// Pulse: takes `new_step` as soon as the transmitter is idle.
    pub change: Signal<In, Bit>,
    base_step: Parameter<Bits<16>>,
    step: DFF<Bits<16>>,
    changing: DFF<Bit>,
    load: DFF<Bit>,
    restore: DFF<Bit>,
    rx: UartRx,
    tx: UartTx,
}

impl Uart {
    pub fn new(core_hz: u32) -> Self {
        Self {
            base_step: Parameter::new(rate_step(BASE_BAUD, core_hz).to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Uart {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, changing, load, restore);
        clock!(self, clock, rx, tx);
        self.rx.reset.next = self.reset.val();
        self.rx.line.next = self.rx_line.val();
        self.rx.step.next = self.step.q.val();
        self.rx_data.next = self.rx.data.val();
        self.rx_valid.next = self.rx.valid.val();
        self.tx.reset.next = self.reset.val();
        self.tx.step.next = self.step.q.val();
        self.tx.data.next = self.tx_data.val();
        self.tx.valid.next = self.tx_valid.val();
        self.tx_ready.next = self.tx.ready.val();
        self.tx_low.next = self.tx.low.val();

        self.restore.d.next = self.reset.val() || self.rx.held_low.val();
        self.load.d.next = self.changing.q.val() && self.tx.idle.val();
        if self.load.q.val() {
            self.step.d.next = self.new_step.val();
            self.changing.d.next = false;
        }
        if self.change.val() {
            self.changing.d.next = true;
        }
        if self.restore.q.val() {
            self.step.d.next = self.base_step.val();
            self.changing.d.next = false;
        }
    }
}
