use crate::hdl::*;
use crate::{
    flash::{FlashDrive, Standalone},
    interface::{LedPins, PlayerState},
    link::Link,
    parts::Parameter,
    picture::PlaneEngine,
};
use chainlight_spec::{layout::Pinout, protocol::Identity};

/// What a core is built for.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// An iCE40 UltraPlus with its configuration flash: the core has SPRAMs and a flash player.
    Board,
    /// Any FPGA: the core has no vendor's primitive, and no player.
    Portable,
}

/// The whole controller above the byte stream: the link, the flash player and the display engine.
///
/// A byte moves in a clock where its `valid` and `ready` are both high.
#[derive(LogicBlock, Default)]
pub struct Core {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high, from a [`crate::Reset`]. The LEDs are dark one clock after
    /// it rises.
    pub reset: Signal<In, Bit>,
    /// The next byte from the host, valid with `rx_valid`.
    pub rx_data: Signal<In, Bits<8>>,
    /// High while `rx_data` is offered.
    pub rx_valid: Signal<In, Bit>,
    /// High when a byte can be taken. It is high again within 12 clocks of taking one, or 30 with a
    /// player.
    pub rx_ready: Signal<Out, Bit>,
    /// The next byte of a reply, valid with `tx_valid`.
    pub tx_data: Signal<Out, Bits<8>>,
    /// High until `tx_data` is taken.
    pub tx_valid: Signal<Out, Bit>,
    /// High when the link can take a byte.
    pub tx_ready: Signal<In, Bit>,
    /// The UART's new phase step, valid from the `rate_change` pulse.
    pub rate_step: Signal<Out, Bits<16>>,
    /// Pulses once the reply to a `Rate` command has been taken.
    pub rate_change: Signal<Out, Bit>,
    /// The pins that go to the panel.
    pub pins: Signal<Out, LedPins>,
    /// Serial data back from the chips, lane 0 lowest. Only a `Probe` command reads it.
    pub sdo: Signal<In, Bits<16>>,
    /// High for about a third of a second after a good packet.
    pub link_led: Signal<Out, Bit>,
    /// High for about a third of a second after a damaged or overflowed packet.
    pub error_led: Signal<Out, Bit>,
    /// The scanner's trigger for a simulation, which goes to no pin.
    pub sync: Signal<Out, Bits<11>>,
    /// The configuration flash's pins, from registers. Only a core with a player has them.
    pub(crate) flash: Vec<Signal<Out, FlashDrive>>,
    /// The flash's data, one register after the pin.
    pub(crate) flash_miso: Vec<Signal<In, Bit>>,
    link: Link,
    standalone: Vec<Standalone>,
    engine: PlaneEngine,
    no_player: Parameter<PlayerState>,
    player: Signal<Local, PlayerState>,
    /// The bytes for the link, and whether the host's can be taken.
    received: Signal<Local, Bits<8>>,
    is_received: Signal<Local, Bit>,
    takes_bytes: Signal<Local, Bit>,
}

impl Core {
    /// `identity` and `hash` are what its status words say.
    pub fn new(pinout: &Pinout, identity: Identity, hash: u32, target: Target) -> Self {
        let has_player = target == Target::Board;
        Self {
            flash: block_if(has_player),
            flash_miso: block_if(has_player),
            link: Link::new(identity, hash),
            standalone: Vec::from_iter(has_player.then(|| Standalone::new(identity))),
            engine: PlaneEngine::new(pinout, target),
            ..Self::default()
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, link, engine);

        // Each input of a block is assigned once. Two blocks that overrode each other's inputs would
        // wake each other for ever in an event-driven simulator.
        self.received.next = self.rx_data.val();
        self.is_received.next = self.rx_valid.val();
        self.takes_bytes.next = self.link.rx_ready.val();
        self.player.next = self.no_player.val();
        for i in 0..self.standalone.len() {
            self.standalone[i].clock.next = self.clock.val();
            self.standalone[i].reset.next = self.reset.val();
            self.standalone[i].miso.next = self.flash_miso[i].val();
            self.standalone[i].host_data.next = self.rx_data.val();
            self.standalone[i].host_valid.next = self.rx_valid.val();
            self.standalone[i].ready.next = self.link.rx_ready.val();
            self.standalone[i].link.next = self.link.state.val();
            self.standalone[i].bus.next = self.link.bus.val();
            self.standalone[i].action.next = self.link.action.val();
            self.standalone[i].engine.next = self.engine.state.val();
            self.flash[i].next = self.standalone[i].pins.val();
            self.received.next = self.standalone[i].data.val();
            self.is_received.next = self.standalone[i].valid.val();
            self.takes_bytes.next = self.standalone[i].host_ready.val();
            self.player.next = self.standalone[i].state.val();
        }

        self.link.reset.next = self.reset.val();
        self.link.rx_data.next = self.received.val();
        self.link.rx_valid.next = self.is_received.val();
        self.link.tx_ready.next = self.tx_ready.val();
        self.link.sdo.next = self.sdo.val();
        self.link.player.next = self.player.val();
        self.link.engine.next = self.engine.state.val();
        self.link.ask.next = self.engine.ask.val();
        self.link.color_table.next = self.engine.color_table.val();
        self.rx_ready.next = self.takes_bytes.val();
        self.tx_data.next = self.link.tx_data.val();
        self.tx_valid.next = self.link.tx_valid.val();
        self.rate_step.next = self.link.rate_step.val();
        self.rate_change.next = self.link.rate_change.val();
        self.link_led.next = self.link.link_led.val();
        self.error_led.next = self.link.error_led.val();

        self.engine.reset.next = self.reset.val();
        self.engine.bus.next = self.link.bus.val();
        self.engine.action.next = self.link.action.val();
        self.engine.code.next = self.link.code.val();
        self.engine.code_valid.next = self.link.code_valid.val();
        self.engine.abandon.next = self.link.abandon.val();
        self.engine.expired.next = self.link.state.val().expired && !self.player.val().playing;
        self.pins.next = self.engine.pins.val();
        self.sync.next = self.engine.sync.val();
    }
}
