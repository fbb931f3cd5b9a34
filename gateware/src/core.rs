use crate::compression::Decompressor;
use crate::flash::{FlashDrive, PlayerSignals, Standalone};
use crate::hdl::*;
use crate::link::{Executor, LinkWatch, PacketFifo, Receiver, Replier, StatusWords};
use crate::parts::{BusDecoder, Number, Parameter};
use crate::picture::{
    AntiphaseClocks, Conductor, CounterGuard, Drive, Guard, NibbleMemory, PlaneMemory, PlaneWriter,
    Prober, RowGuard, Scanner,
};
use chainlight_spec::{
    layout::{
        Pinout,
        row_pins::{ROW_CLOCK, ROW_RESET},
    },
    protocol::{
        Identity,
        fields::{probe_flags, show_flags},
    },
};

const SHOW_FLAG_BITS: usize = show_flags::RESTART.end();
/// The prober takes a probe's flags below `CAPTURE`. The others are the executor's.
const PROBER_FLAG_BITS: usize = probe_flags::CAPTURE.offset;

/// The whole controller above the byte stream: packets in, replies and LED signals out.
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
    /// High when a byte can be taken. It is high again within 12 clocks of taking one.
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
    /// The LED pins other than data.
    pub drive: Signal<Out, Drive>,
    /// The second shift clock, where two chains share a data pin. It and the first are then for DDR
    /// cells, which register them at the rising edge.
    pub clk_b: Signal<Out, Bit>,
    /// What the first clock's DDR cell registers at the falling edge.
    pub clk_late: Signal<Out, Bit>,
    /// What the second clock's DDR cell registers at the falling edge.
    pub clk_b_late: Signal<Out, Bit>,
    /// Serial data to the chips, lane 0 lowest, from a register.
    pub sdi: Signal<Out, Bits<16>>,
    /// Serial data back from the chips, lane 0 lowest. Only a `Probe` command reads it.
    pub sdo: Signal<In, Bits<16>>,
    /// High for about a third of a second after a good packet.
    pub link_led: Signal<Out, Bit>,
    /// High for about a third of a second after a damaged or overflowed packet.
    pub error_led: Signal<Out, Bit>,
    /// The scanner's trigger for a simulation, which goes to no pin.
    pub sync: Signal<Out, Bits<11>>,
    /// The configuration flash's pins, from registers. Only the core of a [`crate::Controller`]
    /// has them.
    pub(crate) flash: Vec<Signal<Out, FlashDrive>>,
    /// The flash's data, one register after the pin.
    pub(crate) flash_miso: Vec<Signal<In, Bit>>,
    flip_flag: Number<{ show_flags::FLIP.offset }>,
    receiver: Receiver,
    fifo: PacketFifo,
    executor: Executor,
    decoder: BusDecoder,
    replier: Replier,
    status: StatusWords,
    watch: LinkWatch,
    conductor: Conductor,
    decompressor: Decompressor,
    writer: PlaneWriter,
    // A layout has one of these two. Like the lists below, each holds one block or none.
    memory: Vec<PlaneMemory>,
    nibble_memory: Vec<NibbleMemory>,
    /// The clock that the `NibbleMemory` takes more, for the pins that do not come from it.
    late_drive: Vec<DFF<Drive>>,
    late_probe_sdi: Vec<DFF<Bits<16>>>,
    scanner: Scanner,
    prober: Prober,
    row_guard: RowGuard,
    counter_guard: Vec<CounterGuard>,
    guard: Guard,
    clocks: Vec<AntiphaseClocks>,
    standalone: Vec<Standalone>,
    no_player: Parameter<PlayerSignals>,
    player: Signal<Local, PlayerSignals>,
    resets_executor: Signal<Local, Bit>,
    /// The bytes for the receiver, and whether the host's can be taken.
    received: Signal<Local, Bits<8>>,
    is_received: Signal<Local, Bit>,
    takes_bytes: Signal<Local, Bit>,
    /// The counters and the timeout are the link's alone.
    is_from_host: Signal<Local, Bit>,
    /// What the scanner asks of the pins, in step with the data.
    wanted: Signal<Local, Drive>,
}

/// A block that only some layouts have.
pub(crate) fn block_if<B: Default>(is_needed: bool) -> Vec<B> {
    is_needed.then(B::default).into_iter().collect()
}

impl Core {
    /// For a layout whose chains have a data pin each.
    pub fn new(ports: &Pinout, identity: Identity) -> Self {
        Self::with_hash(ports, identity, crate::hash(ports))
    }

    pub(crate) fn with_hash(pinout: &Pinout, identity: Identity, hash: u32) -> Self {
        let (ports, has_nibble_cells) = (*pinout, pinout.has_nibble_cells());
        let row_pins = if pinout.counts_rows() {
            (ROW_CLOCK | ROW_RESET).count_ones() as usize
        } else {
            ports.row_pins
        };
        let memory = (!has_nibble_cells).then(|| PlaneMemory::new(&ports));
        Self {
            status: StatusWords::with_hash(identity, hash),
            writer: PlaneWriter::new(&ports),
            memory: memory.into_iter().collect(),
            nibble_memory: block_if(has_nibble_cells),
            late_drive: block_if(has_nibble_cells),
            late_probe_sdi: block_if(has_nibble_cells),
            scanner: Scanner::new(pinout.is_shared()),
            prober: Prober::new(pinout.is_shared()),
            counter_guard: block_if(pinout.counts_rows()),
            guard: Guard::new(&Pinout { row_pins, ..ports }),
            clocks: block_if(pinout.is_shared()),
            ..Self::default()
        }
    }

    /// The same core with the flash's pins, and a player for the show behind them.
    pub(crate) fn with_player(self, identity: Identity) -> Self {
        Self {
            flash: block_if(true),
            flash_miso: block_if(true),
            standalone: vec![Standalone::new(identity)],
            ..self
        }
    }

    /// As [`Core::new`], with no vendor's primitive.
    pub fn portable(ports: &Pinout, identity: Identity) -> Self {
        Self::portable_for(ports, identity)
    }

    pub(crate) fn portable_for(pinout: &Pinout, identity: Identity) -> Self {
        let mut core = Self::with_hash(pinout, identity, crate::hash_of(pinout));
        core.memory.iter_mut().for_each(PlaneMemory::make_portable);
        (core.nibble_memory.iter_mut()).for_each(NibbleMemory::make_portable);
        core
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, receiver, fifo, executor, decoder, replier, status, watch
        );
        clock!(
            self,
            clock,
            conductor,
            decompressor,
            writer,
            scanner,
            prober,
            row_guard,
            guard
        );

        // Each input of a block is assigned once. Two blocks that overrode each other's inputs would
        // wake each other for ever in an event-driven simulator.
        self.takes_bytes.next = self.receiver.ready.val();
        self.received.next = self.rx_data.val();
        self.is_received.next = self.rx_valid.val();
        self.player.next = self.no_player.val();
        self.resets_executor.next = self.reset.val();
        for i in 0..self.standalone.len() {
            self.standalone[i].clock.next = self.clock.val();
            self.standalone[i].reset.next = self.reset.val();
            self.standalone[i].miso.next = self.flash_miso[i].val();
            self.standalone[i].host_data.next = self.rx_data.val();
            self.standalone[i].host_valid.next = self.rx_valid.val();
            self.standalone[i].ready.next = self.receiver.ready.val();
            self.standalone[i].good.next = self.receiver.good.val();
            self.standalone[i].full.next = self.fifo.full.val();
            self.standalone[i].queued.next = self.fifo.valid.val();
            self.standalone[i].finished.next = self.executor.take.val();
            self.standalone[i].bus.next = self.decoder.bus.val();
            self.standalone[i].acts.next = self.executor.opened.val()
                || self.executor.column.val()
                || self.executor.beat.val();
            self.standalone[i].show.next = self.executor.show.val();
            self.standalone[i].stop.next = self.executor.stop.val();
            self.standalone[i].running.next = self.conductor.run.val();
            self.standalone[i].bank.next = self.scanner.bank.val();
            self.standalone[i].expired.next = self.watch.expired.val();
            self.standalone[i].address.next = self.executor.address.val().get_bits::<14>(0);
            self.standalone[i].write.next = self.executor.write.val();

            self.flash[i].next = self.standalone[i].pins.val();
            self.takes_bytes.next = self.standalone[i].host_ready.val();
            self.received.next = self.standalone[i].data.val();
            self.is_received.next = self.standalone[i].valid.val();
            self.resets_executor.next = self.standalone[i].executor_reset.val();
            self.player.next = self.standalone[i].signals.val();
        }

        self.receiver.reset.next = self.reset.val();
        self.receiver.data.next = self.received.val();
        self.receiver.valid.next = self.is_received.val();
        self.receiver.full.next = self.fifo.full.val();
        self.rx_ready.next = self.takes_bytes.val();
        self.is_from_host.next = !self.player.val().receives_stored;

        self.fifo.reset.next = self.reset.val();
        self.fifo.push.next = self.receiver.push.val();
        self.fifo.push_data.next = self.receiver.push_data.val();
        self.fifo.commit.next = self.receiver.good.val();
        self.fifo.discard.next = self.receiver.damaged.val() || self.receiver.overflowed.val();
        self.fifo.take.next = self.executor.take.val()
            || ((self.executor.want.val()
                || self.writer.want.val()
                || self.decompressor.want.val())
                && !self.fifo.last.val());

        self.executor.reset.next = self.resets_executor.val();
        self.executor.data.next = self.fifo.data.val();
        self.executor.last.next = self.fifo.last.val();
        self.executor.valid.next = self.fifo.valid.val();
        self.executor.reply_ready.next = self.replier.ready.val();
        self.executor.status.next = self.status.word.val() | self.player.val().word;
        self.executor.busy.next = self.writer.busy.val()
            || self.conductor.busy.val()
            || self.prober.busy.val()
            || self.player.val().busy;
        self.executor.abandon.next = self.decompressor.starved.val();
        self.executor.sdo.next = self.sdo.val();
        self.rate_step.next = self.executor.rate_step.val();
        self.rate_change.next = self.executor.rate_change.val();

        self.decoder.address.next = self.executor.address.val().get_bits::<13>(0);
        self.decoder.data.next = self.executor.written.val();
        self.decoder.strobe.next = self.executor.write.val() && !self.player.val().claims_write;

        self.replier.reset.next = self.reset.val();
        self.replier.data.next = self.executor.reply_data.val();
        self.replier.last.next = self.executor.reply_last.val();
        self.replier.put.next = self.executor.reply_put.val() && !self.player.val().runs_stored;
        self.replier.out_ready.next = self.tx_ready.val();
        self.tx_data.next = self.replier.out_data.val();
        self.tx_valid.next = self.replier.out_valid.val();

        self.status.reset.next = self.reset.val();
        self.status.configured.next = self.conductor.configured.val();
        self.status.running.next = self.conductor.run.val();
        self.status.bank.next = self.scanner.bank.val();
        self.status.damaged.next = self.receiver.damaged.val() && self.is_from_host.val();
        self.status.refused.next = self.executor.refused.val();
        self.status.overflowed.next = self.receiver.overflowed.val() && self.is_from_host.val();
        self.status.shown.next = self.scanner.swapped.val();
        self.status.index.next = self.executor.address.val().get_bits::<4>(0);

        self.watch.reset.next = self.reset.val();
        self.watch.bus.next = self.decoder.bus.val();
        self.watch.good.next = self.receiver.good.val() && self.is_from_host.val();
        self.watch.bad.next = ((self.receiver.damaged.val() || self.receiver.overflowed.val())
            && self.is_from_host.val())
            || self.player.val().fault;
        // This LED's pin can select a PSRAM that shares the flash's bus.
        self.link_led.next = self.watch.link_led.val() && !self.player.val().uses_flash;
        self.error_led.next = self.watch.error_led.val();

        self.conductor.reset.next = self.reset.val();
        self.conductor.bus.next = self.decoder.bus.val();
        self.conductor.show.next = self.executor.show.val();
        self.conductor.flip.next = self.executor.argument.val().get_bit(self.flip_flag.index());
        self.conductor.stop.next = self.executor.stop.val();
        self.conductor.expired.next = self.watch.expired.val() && !self.player.val().playing;
        self.conductor.swapped.next = self.scanner.swapped.val();
        self.conductor.idle.next = self.scanner.idle.val();

        self.decompressor.reset.next = self.reset.val();
        self.decompressor.start.next = self.executor.column.val() && self.executor.compressed.val();
        self.decompressor.first.next = self.executor.first.val();
        self.decompressor.data.next = self.fifo.data.val();
        self.decompressor.last.next = self.fifo.last.val();
        self.decompressor.valid.next = self.fifo.valid.val();
        self.decompressor.ask.next = self.writer.ask.val();
        self.decompressor.color_table.next = self.writer.asked_table.val();

        self.writer.reset.next = self.reset.val() || self.decompressor.starved.val();
        self.writer.bus.next = self.decoder.bus.val();
        self.writer.start.next = self.executor.column.val();
        self.writer.first.next = self.executor.first.val();
        self.writer.fill.next = self.executor.fill.val();
        self.writer.compressed.next = self.executor.compressed.val();
        self.writer.first_cell.next = self.executor.address.val();
        self.writer.first_phase.next = self.executor.argument.val().get_bits::<7>(0);
        self.writer.data.next = self.fifo.data.val();
        self.writer.valid.next = self.fifo.valid.val();
        self.writer.decoded.next = self.decompressor.code.val();
        self.writer.decoded_valid.next = self.decompressor.code_valid.val();

        self.scanner.reset.next = self.reset.val();
        self.scanner.bus.next = self.decoder.bus.val();
        self.scanner.run.next = self.conductor.run.val()
            && (!self.executor.probing.val() || self.executor.in_place.val());
        self.scanner.request.next = self.conductor.request.val();
        self.scanner.flags.next = self.executor.argument.val().get_bits::<SHOW_FLAG_BITS>(0);
        self.scanner.probing.next =
            self.prober.owns.val() || (self.executor.probing.val() && self.executor.in_place.val());
        self.scanner.probe.next = self.prober.drive.val();
        self.sync.next = self.scanner.sync.val();

        self.prober.bus.next = self.decoder.bus.val();
        self.prober.claim.next = self.executor.probing.val();
        self.prober.idle.next = self.scanner.idle.val() || self.scanner.paused.val();
        self.prober.start.next = self.executor.beat.val();
        self.prober.first.next = self.executor.first.val();
        self.prober.flags.next = self.executor.argument.val().get_bits::<PROBER_FLAG_BITS>(0);
        self.prober.word.next = self.executor.address.val();

        for i in 0..self.memory.len() {
            self.memory[i].clock.next = self.clock.val();
            self.memory[i].front.next = self.scanner.front.val();
            self.memory[i].read.next = self.scanner.read.val();
            self.memory[i].read_cell.next = self.scanner.read_cell.val();
            self.memory[i].write.next = self.writer.write.val();
            self.memory[i].write_cell.next = self.writer.write_cell.val();
            self.memory[i].write_lanes.next = self.writer.write_lanes.val();

            self.wanted.next = self.scanner.drive.val();
            self.guard.wanted_sdi.next = self.memory[i].lanes.val() | self.prober.sdi.val();
        }
        for i in 0..self.nibble_memory.len() {
            self.nibble_memory[i].clock.next = self.clock.val();
            self.nibble_memory[i].front.next = self.scanner.front.val();
            self.nibble_memory[i].read.next = self.scanner.read.val();
            self.nibble_memory[i].read_cell.next = self.scanner.read_cell.val();
            self.nibble_memory[i].write.next = self.writer.write.val();
            self.nibble_memory[i].write_cell.next = self.writer.write_cell.val();
            self.nibble_memory[i].write_lanes.next = self.writer.write_lanes.val();

            self.late_drive[i].clock.next = self.clock.val();
            self.late_drive[i].d.next = self.scanner.drive.val();
            self.late_probe_sdi[i].clock.next = self.clock.val();
            self.late_probe_sdi[i].d.next = self.prober.sdi.val();
            self.wanted.next = self.late_drive[i].q.val();
            self.guard.wanted_sdi.next =
                self.nibble_memory[i].lanes.val() | self.late_probe_sdi[i].q.val();
        }

        self.guard.wanted.next = self.wanted.val();
        self.row_guard.bus.next = self.decoder.bus.val();
        self.row_guard.pins.next = self.guard.safe.val();
        if self.row_guard.blank.val() {
            self.guard.wanted.next.lit = 0.into();
        }
        for i in 0..self.counter_guard.len() {
            self.counter_guard[i].clock.next = self.clock.val();
            self.counter_guard[i].pins.next = self.guard.safe.val();
            if self.counter_guard[i].blank.val() {
                self.guard.wanted.next.lit = 0.into();
            }
        }
        self.guard.enable.next = self.conductor.configured.val() && !self.reset.val();
        self.drive.next = self.guard.safe.val();
        self.sdi.next = self.guard.sdi.val();

        self.clk_b.next = false;
        self.clk_late.next = false;
        self.clk_b_late.next = false;
        for i in 0..self.clocks.len() {
            self.clocks[i].clock.next = self.clock.val();
            self.clocks[i].bus.next = self.decoder.bus.val();
            self.clocks[i].probing.next = self.prober.owns.val();
            self.clocks[i].early.next = self.wanted.val().clk;
            self.drive.next.clk = self.clocks[i].clk.val();
            self.clk_b.next = self.clocks[i].clk_b.val();
            self.clk_late.next = self.clocks[i].clk_late.val();
            self.clk_b_late.next = self.clocks[i].clk_b_late.val();
        }
    }
}
