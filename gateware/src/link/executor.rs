use super::command::CommandRegisters;
use crate::hdl::*;
use crate::interface::Action;
use crate::parts::BitIndex;
use chainlight_spec::protocol::{SEQUENCE_MODULUS, fields::probe_flags};

/// The bits of a sequence number. The bit above them says "tagged" in a header, and "open" in a reply.
const SEQUENCE_BITS: usize = SEQUENCE_MODULUS.ilog2() as usize;

/// Runs the commands of each packet in order, and then answers the packet.
///
/// A command's action is repeated `count` times. An action that another block carries out begins
/// with a pulse (`column`, `show`, `stop` or `step`). That block holds `busy` high from
/// the next clock until it is done, and meanwhile may take bytes from the FIFO itself. A packet
/// that ends inside a command reads as zeros from there, unless `abandon` ends the command.
#[derive(LogicBlock, Default)]
pub struct Executor {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It closes the link.
    pub reset: Signal<In, Bit>,
    /// The byte at the head of the FIFO, while `valid`.
    pub data: Signal<In, Bits<8>>,
    /// With `valid`: the head of the FIFO is the end mark of a packet.
    pub last: Signal<In, Bit>,
    /// High while the FIFO has something at its head.
    pub valid: Signal<In, Bit>,
    /// Level: takes the head of the FIFO when it is valid, unless it is an end mark.
    pub want: Signal<Out, Bit>,
    /// Pulse: takes the packet's end mark, once the reply has gone.
    pub take: Signal<Out, Bit>,
    /// The next byte of the reply, valid with `reply_put`.
    pub reply_data: Signal<Out, Bits<8>>,
    /// With `reply_put`: this is the last byte before the CRC.
    pub reply_last: Signal<Out, Bit>,
    /// Offers `reply_data`, until a clock in which `reply_ready` is high.
    pub reply_put: Signal<Out, Bit>,
    /// High when the replier can take a byte.
    pub reply_ready: Signal<In, Bit>,
    /// The status word that the action's address selects. It may lag that by one clock.
    pub status: Signal<In, Bits<16>>,
    /// What it does in this clock.
    pub action: Signal<Out, Action>,
    /// Through a command's columns: it is `Fill`, and not `Pixels`.
    pub fill: Signal<Out, Bit>,
    /// Through a command's columns: it is `Compressed`, and not `Pixels`.
    pub compressed: Signal<Out, Bit>,
    /// The word to store, valid with the action's `write` and for two clocks more.
    pub written: Signal<Out, Bits<16>>,
    /// The SDO pins, which a capture samples in the clock before `step`.
    pub sdo: Signal<In, Bits<16>>,
    /// High while another block carries out an action.
    pub busy: Signal<In, Bit>,
    /// Pulse, in the last clock of `busy`: the command's remaining actions are left out.
    pub abandon: Signal<In, Bit>,
    /// Pulses for a packet that is out of sequence, or is sequenced while the link is closed.
    pub refused: Signal<Out, Bit>,
    /// The UART's new phase step, valid from the `rate_change` pulse.
    pub rate_step: Signal<Out, Bits<16>>,
    /// Pulses once the reply to a `Rate` command has been taken.
    pub rate_change: Signal<Out, Bit>,
    capture_flag: BitIndex<{ probe_flags::CAPTURE.offset }>,
    in_place_flag: BitIndex<{ probe_flags::IN_PLACE.offset }>,
    top_bit: BitIndex<SEQUENCE_BITS>,
    command: CommandRegisters,
    // One flip-flop a state, in the order in which a packet passes them. None is set while `command`
    // takes its bytes.
    awaiting: DFF<Bit>,
    checking: DFF<Bit>,
    skipping: DFF<Bit>,
    at_boundary: DFF<Bit>,
    repeating: DFF<Bit>,
    dispatching: DFF<Bit>,
    writing: DFF<Bit>,
    reading: DFF<Bit>,
    advancing: DFF<Bit>,
    waiting: DFF<Bit>,
    replying: DFF<Bit>,
    finishing: DFF<Bit>,
    /// With `writing`, `reading` or `replying`: the first of its two bytes has moved.
    on_second_byte: DFF<Bit>,
    header: DFF<Bits<8>>,
    expected: DFF<Bits<SEQUENCE_BITS>>,
    in_sequence: DFF<Bit>,
    open: DFF<Bit>,
    /// The command adds a word to the reply for each action.
    reads: DFF<Bit>,
    word: DFF<Bits<16>>,
    /// The action's flags and pulses.
    flags: DFF<Action>,
    refused_pulse: DFF<Bit>,
    held_rate: DFF<Bits<16>>,
    rate_due: DFF<Bit>,
    rate_pulse: DFF<Bit>,
    is_tagged: Signal<Local, Bit>,
    is_expected: Signal<Local, Bit>,
    at_end: Signal<Local, Bit>,
    has_written: Signal<Local, Bit>,
    has_replied: Signal<Local, Bit>,
}

impl Logic for Executor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, awaiting, checking, skipping, at_boundary);
        dff_setup!(self, clock, repeating, dispatching, writing, reading);
        dff_setup!(self, clock, advancing, waiting, replying, finishing);
        dff_setup!(self, clock, on_second_byte, header, expected, in_sequence);
        dff_setup!(self, clock, open, reads, word, flags, refused_pulse);
        dff_setup!(self, clock, held_rate, rate_due, rate_pulse);
        clock!(self, clock, command);
        self.command.reset.next = self.reset.val();
        self.command.start.next = self.at_boundary.q.val() && self.valid.val() && !self.last.val();
        self.command.data.next = self.data.val();
        self.command.valid.next = self.valid.val();
        self.command.advance.next = self.advancing.q.val();
        self.want.next = self.awaiting.q.val()
            || self.skipping.q.val()
            || self.command.want.val()
            || self.writing.q.val();
        self.take.next = self.finishing.q.val() && self.reply_ready.val();
        self.action.next = self.flags.q.val();
        self.action.next.address = self.command.address.val();
        self.action.next.argument = self.command.argument.val();
        self.fill.next = self.command.operation.val().fill;
        self.compressed.next = self.command.operation.val().compressed;
        self.written.next = self.word.q.val();
        self.refused.next = self.refused_pulse.q.val();
        self.rate_step.next = self.held_rate.q.val();
        self.rate_change.next = self.rate_pulse.q.val();

        // The header.
        if self.awaiting.q.val() {
            self.header.d.next = self.data.val();
        }
        self.in_sequence.d.next = self.open.q.val()
            && (self.data.val().get_bits::<SEQUENCE_BITS>(0) == self.expected.q.val());
        self.is_tagged.next = self.header.q.val().get_bit(self.top_bit.index());
        self.is_expected.next =
            self.checking.q.val() && !self.is_tagged.val() && self.in_sequence.q.val();
        self.expected.d.next =
            self.expected.q.val() + bit_cast::<SEQUENCE_BITS, 1>(self.is_expected.val().into());
        self.refused_pulse.d.next =
            self.checking.q.val() && !self.is_tagged.val() && !self.in_sequence.q.val();

        // The next state.
        self.at_end.next = self.valid.val() && self.last.val();
        self.has_written.next = self.on_second_byte.q.val() && self.valid.val();
        self.has_replied.next = self.on_second_byte.q.val() && self.reply_ready.val();
        self.awaiting.d.next = (self.finishing.q.val() && self.reply_ready.val())
            || (self.awaiting.q.val() && !self.valid.val());
        self.checking.d.next = self.awaiting.q.val() && self.valid.val();
        self.skipping.d.next =
            (self.checking.q.val() && !self.is_tagged.val() && !self.in_sequence.q.val())
                || (self.skipping.q.val() && !self.at_end.val());
        self.at_boundary.d.next = (self.checking.q.val()
            && (self.is_tagged.val() || self.in_sequence.q.val()))
            || (self.repeating.q.val() && !self.command.has_more.val())
            || (self.waiting.q.val() && self.abandon.val())
            || (self.at_boundary.q.val() && !self.valid.val());
        self.repeating.d.next = self.command.loaded.val()
            || (self.waiting.q.val() && !self.busy.val() && !self.abandon.val());
        self.dispatching.d.next = self.repeating.q.val() && self.command.has_more.val();
        self.writing.d.next = (self.dispatching.q.val() && self.command.operation.val().write)
            || (self.writing.q.val() && !self.has_written.val());
        self.reading.d.next = (self.dispatching.q.val() && self.reads.q.val())
            || (self.reading.q.val() && !self.has_replied.val());
        self.advancing.d.next = (self.dispatching.q.val()
            && !self.command.operation.val().write
            && !self.reads.q.val())
            || (self.writing.q.val() && self.has_written.val())
            || (self.reading.q.val() && self.has_replied.val());
        self.waiting.d.next = self.advancing.q.val()
            || (self.waiting.q.val() && self.busy.val() && !self.abandon.val());
        self.replying.d.next = ((self.skipping.q.val() || self.at_boundary.q.val())
            && self.at_end.val())
            || (self.replying.q.val() && !self.has_replied.val());
        self.finishing.d.next = (self.replying.q.val() && self.has_replied.val())
            || (self.finishing.q.val() && !self.reply_ready.val());
        if (self.writing.q.val() && self.valid.val())
            || ((self.reading.q.val() || self.replying.q.val()) && self.reply_ready.val())
        {
            self.on_second_byte.d.next = !self.on_second_byte.q.val();
        }

        // The action.
        self.reads.d.next = self.command.operation.val().read
            || (self.command.operation.val().probe
                && self
                    .command
                    .argument
                    .val()
                    .get_bit(self.capture_flag.index()));
        self.flags.d.next.first =
            self.at_boundary.q.val() || (self.flags.q.val().first && !self.advancing.q.val());
        self.flags.d.next.write = self.writing.q.val() && self.has_written.val();
        self.flags.d.next.column = self.dispatching.q.val()
            && (self.command.operation.val().pixels
                || self.command.operation.val().fill
                || self.command.operation.val().compressed);
        self.flags.d.next.show = self.dispatching.q.val() && self.command.operation.val().show;
        self.flags.d.next.stop = self.dispatching.q.val() && self.command.operation.val().stop;
        self.flags.d.next.opened = self.dispatching.q.val() && self.command.operation.val().open;
        self.flags.d.next.step = self.dispatching.q.val() && self.command.operation.val().probe;
        if !self.flags.q.val().probing {
            self.flags.d.next.in_place = self
                .command
                .argument
                .val()
                .get_bit(self.in_place_flag.index());
        }
        if self.dispatching.q.val() {
            self.word.d.next = self.status.val();
            if self.command.operation.val().probe {
                self.word.d.next = self.sdo.val();
                self.flags.d.next.probing = true;
            }
            if self.command.operation.val().rate {
                self.held_rate.d.next = self.command.address.val();
                self.rate_due.d.next = true;
            }
        }
        if self.flags.q.val().opened {
            self.open.d.next = true;
        }
        if self.writing.q.val() && self.valid.val() {
            self.word.d.next = (self.word.q.val() >> 8) | (bit_cast::<16, 8>(self.data.val()) << 8);
        }

        // The reply.
        self.reply_put.next = self.reading.q.val() || self.replying.q.val();
        self.reply_last.next = self.replying.q.val() && self.on_second_byte.q.val();
        if self.reading.q.val() {
            self.reply_data.next = self.word.q.val().get_bits::<8>(0);
            if self.on_second_byte.q.val() {
                self.reply_data.next = self.word.q.val().get_bits::<8>(8);
            }
        } else if self.on_second_byte.q.val() {
            self.reply_data.next = bit_cast::<8, SEQUENCE_BITS>(self.expected.q.val())
                .replace_bit(self.top_bit.index(), self.open.q.val());
        } else {
            self.reply_data.next = self.header.q.val();
        }
        self.rate_pulse.d.next = false;
        if self.finishing.q.val() && self.reply_ready.val() {
            self.rate_pulse.d.next = self.rate_due.q.val();
            self.rate_due.d.next = false;
        }

        if self.flags.q.val().show || self.replying.q.val() || self.reset.val() {
            self.flags.d.next.probing = false;
        }
        if self.reset.val() {
            self.awaiting.d.next = true;
            self.checking.d.next = false;
            self.skipping.d.next = false;
            self.at_boundary.d.next = false;
            self.repeating.d.next = false;
            self.dispatching.d.next = false;
            self.writing.d.next = false;
            self.reading.d.next = false;
            self.advancing.d.next = false;
            self.waiting.d.next = false;
            self.replying.d.next = false;
            self.finishing.d.next = false;
            self.on_second_byte.d.next = false;
            self.flags.d.next.opened = false;
            self.open.d.next = false;
            self.rate_due.d.next = false;
        }
    }
}
