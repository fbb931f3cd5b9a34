//! From the UART's pins to commands, and back.

mod codes;
mod command;
mod executor;
mod fifo;
mod receiver;
mod replier;
mod status;
mod uart;
mod uart_rx;
mod uart_tx;
mod watch;

pub use codes::CodeSource;
pub use executor::Executor;
pub use fifo::PacketFifo;
pub use receiver::Receiver;
pub use replier::Replier;
pub use status::StatusWords;
pub use uart::Uart;
pub use uart_rx::UartRx;
pub use uart_tx::UartTx;
pub use watch::LinkWatch;

use crate::hdl::*;
use crate::interface::{Action, EngineState, LinkState, PlayerState};
use crate::parts::{BusDecoder, BusWrite};
use chainlight_spec::protocol::Identity;

/// Checks, buffers, runs and answers packets. It knows nothing of how the display is lit.
///
/// A byte moves in a clock where its `valid` and `ready` are both high.
#[derive(LogicBlock, Default)]
pub struct Link {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It closes the link.
    pub reset: Signal<In, Bit>,
    /// The next byte of a packet, valid with `rx_valid`.
    pub rx_data: Signal<In, Bits<8>>,
    /// High while `rx_data` is offered.
    pub rx_valid: Signal<In, Bit>,
    /// High when a byte can be taken. It is high again within 12 clocks of taking one.
    pub rx_ready: Signal<Out, Bit>,
    /// The next byte of a reply, valid with `tx_valid`.
    pub tx_data: Signal<Out, Bits<8>>,
    /// High until `tx_data` is taken.
    pub tx_valid: Signal<Out, Bit>,
    /// High when the transmitter can take a byte.
    pub tx_ready: Signal<In, Bit>,
    /// The UART's new phase step, valid from the `rate_change` pulse.
    pub rate_step: Signal<Out, Bits<16>>,
    /// Pulses once the reply to a `Rate` command has been taken.
    pub rate_change: Signal<Out, Bit>,
    /// Serial data back from the chips, lane 0 lowest. Only a `Probe` command reads it.
    pub sdo: Signal<In, Bits<16>>,
    /// High for about a third of a second after a host's good packet, unless the flash is in use.
    pub link_led: Signal<Out, Bit>,
    /// High for about a third of a second after a host's dropped packet, or a fault of the player.
    pub error_led: Signal<Out, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<Out, BusWrite>,
    /// What the executor does.
    pub action: Signal<Out, Action>,
    /// Asks for the next code of a column, until `code_valid`. It is then low for three clocks or more.
    pub ask: Signal<In, Bit>,
    /// With `ask`: the output's colour table.
    pub color_table: Signal<In, Bits<2>>,
    /// The code, valid with `code_valid`.
    pub code: Signal<Out, Bits<8>>,
    /// With `ask`: the code is there.
    pub code_valid: Signal<Out, Bit>,
    /// Pulse: the column's codes will not come, so the engine is to give it up.
    pub abandon: Signal<Out, Bit>,
    /// What the display engine does.
    pub engine: Signal<In, EngineState>,
    /// What the flash player does.
    pub player: Signal<In, PlayerState>,
    /// What the flash player must know.
    pub state: Signal<Out, LinkState>,
    receiver: Receiver,
    fifo: PacketFifo,
    executor: Executor,
    decoder: BusDecoder,
    codes: CodeSource,
    replier: Replier,
    status: StatusWords,
    watch: LinkWatch,
    address: Signal<Local, Bits<16>>,
    is_dropped: Signal<Local, Bit>,
    /// The counters and the timeout are the host's alone.
    is_from_host: Signal<Local, Bit>,
}

impl Link {
    pub fn new(identity: Identity, hash: u32) -> Self {
        Self {
            status: StatusWords::new(identity, hash),
            ..Self::default()
        }
    }
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, receiver, fifo, executor, decoder, codes, replier, status, watch
        );
        self.address.next = self.executor.action.val().address;
        self.is_dropped.next = self.receiver.damaged.val() || self.receiver.overflowed.val();
        self.is_from_host.next = !self.player.val().receives_stored;

        self.receiver.reset.next = self.reset.val();
        self.receiver.data.next = self.rx_data.val();
        self.receiver.valid.next = self.rx_valid.val();
        self.receiver.full.next = self.fifo.full.val();
        self.rx_ready.next = self.receiver.ready.val();

        self.fifo.reset.next = self.reset.val();
        self.fifo.push.next = self.receiver.push.val();
        self.fifo.push_data.next = self.receiver.push_data.val();
        self.fifo.commit.next = self.receiver.good.val();
        self.fifo.discard.next = self.is_dropped.val();
        self.fifo.take.next = self.executor.take.val()
            || ((self.executor.want.val() || self.codes.want.val()) && !self.fifo.last.val());

        self.executor.reset.next = self.reset.val() || self.player.val().closes_link;
        self.executor.data.next = self.fifo.data.val();
        self.executor.last.next = self.fifo.last.val();
        self.executor.valid.next = self.fifo.valid.val();
        self.executor.reply_ready.next = self.replier.ready.val();
        self.executor.status.next = self.status.word.val();
        self.executor.busy.next = self.engine.val().busy || self.player.val().busy;
        self.executor.abandon.next = self.codes.starved.val();
        self.executor.sdo.next = self.sdo.val();
        self.action.next = self.executor.action.val();
        self.rate_step.next = self.executor.rate_step.val();
        self.rate_change.next = self.executor.rate_change.val();

        self.decoder.address.next = self.address.val().get_bits::<13>(0);
        self.decoder.data.next = self.executor.written.val();
        self.decoder.strobe.next =
            self.executor.action.val().write && !self.player.val().claims_write;
        self.bus.next = self.decoder.bus.val();

        self.codes.reset.next = self.reset.val();
        self.codes.start.next = self.executor.action.val().column;
        self.codes.first.next = self.executor.action.val().first;
        self.codes.fill.next = self.executor.fill.val();
        self.codes.compressed.next = self.executor.compressed.val();
        self.codes.data.next = self.fifo.data.val();
        self.codes.last.next = self.fifo.last.val();
        self.codes.valid.next = self.fifo.valid.val();
        self.codes.ask.next = self.ask.val();
        self.codes.color_table.next = self.color_table.val();
        self.code.next = self.codes.code.val();
        self.code_valid.next = self.codes.code_valid.val();
        self.abandon.next = self.codes.starved.val();

        self.replier.reset.next = self.reset.val();
        self.replier.data.next = self.executor.reply_data.val();
        self.replier.last.next = self.executor.reply_last.val();
        self.replier.put.next = self.executor.reply_put.val() && !self.player.val().runs_stored;
        self.replier.out_ready.next = self.tx_ready.val();
        self.tx_data.next = self.replier.out_data.val();
        self.tx_valid.next = self.replier.out_valid.val();

        self.status.reset.next = self.reset.val();
        self.status.engine.next = self.engine.val();
        self.status.player.next = self.player.val();
        self.status.damaged.next = self.receiver.damaged.val() && self.is_from_host.val();
        self.status.refused.next = self.executor.refused.val();
        self.status.overflowed.next = self.receiver.overflowed.val() && self.is_from_host.val();
        self.status.index.next = self.address.val().get_bits::<4>(0);

        self.watch.reset.next = self.reset.val();
        self.watch.bus.next = self.decoder.bus.val();
        self.watch.good.next = self.receiver.good.val() && self.is_from_host.val();
        self.watch.bad.next =
            (self.is_dropped.val() && self.is_from_host.val()) || self.player.val().fault;
        // This LED's pin can select a PSRAM that shares the flash's bus.
        self.link_led.next = self.watch.link_led.val() && !self.player.val().uses_flash;
        self.error_led.next = self.watch.error_led.val();

        self.state.next.good = self.receiver.good.val();
        self.state.next.full = self.fifo.full.val();
        self.state.next.queued = self.fifo.valid.val();
        self.state.next.finished = self.executor.take.val();
        self.state.next.expired = self.watch.expired.val();
        self.state.next.tick = self.watch.tick.val();
    }
}
