use crate::hdl::*;
use crate::parts::{Fixed, Number};
use chainlight_spec::protocol::{Op, SEQUENCE_MODULUS, fields::probe_flags};

/// The bits of a sequence number. The bit above them says "tagged" in a header, and "open" in a reply.
const SEQUENCE_BITS: usize = SEQUENCE_MODULUS.ilog2() as usize;

type Code<const OP: u64> = Fixed<4, OP>;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
#[expect(clippy::enum_variant_names, reason = "a reply has a state byte")]
enum State {
    Header,
    CheckSequence,
    Skip,
    Boundary,
    Fields,
    Repeat,
    Dispatch,
    WriteLow,
    WriteHigh,
    ReadLow,
    ReadHigh,
    Advance,
    Wait,
    ReplyHeader,
    ReplyState,
    Finish,
}

/// Runs the commands of each packet in order, and then answers the packet.
///
/// A command's action is repeated `count` times. An action that another block carries out begins
/// with a one-clock pulse (`column`, `show`, `stop` or `beat`). That block holds `busy` high from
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
    /// The status word that `address` selects. It may lag `address` by one clock.
    pub status: Signal<In, Bits<16>>,
    /// The command's argument, steady through all its actions.
    pub argument: Signal<Out, Bits<8>>,
    /// The command's address. It rises by one after each action has begun.
    pub address: Signal<Out, Bits<16>>,
    /// Valid with an action's pulse: this is the command's first action.
    pub first: Signal<Out, Bit>,
    /// Valid with `column`: the command is `Fill`, and not `Pixels`.
    pub fill: Signal<Out, Bit>,
    /// Valid with `column`: the command is `Compressed`, and not `Pixels`.
    pub compressed: Signal<Out, Bit>,
    /// Pulse: `written` is to be stored at `address`.
    pub write: Signal<Out, Bit>,
    /// The word to store, valid with `write` and for two clocks more.
    pub written: Signal<Out, Bits<16>>,
    /// Pulse: write one column to the back buffer.
    pub column: Signal<Out, Bit>,
    /// Pulse: carry out a `Show`, whose flags are in `argument`.
    pub show: Signal<Out, Bit>,
    /// Pulse: stop the display.
    pub stop: Signal<Out, Bit>,
    /// Pulses for an `Open`.
    pub opened: Signal<Out, Bit>,
    /// Pulse: carry out one beat of a `Probe`, whose flags are in `argument`.
    pub beat: Signal<Out, Bit>,
    /// High from a packet's first `beat` until its commands end or a `show` comes.
    pub probing: Signal<Out, Bit>,
    /// With `probing`: the first `beat` asked for the display to pause, and not to stop.
    pub in_place: Signal<Out, Bit>,
    /// The SDO pins, which a capture samples in the clock before `beat`.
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
    op_write: Code<{ Op::Write as u64 }>,
    op_read: Code<{ Op::Read as u64 }>,
    op_pixels: Code<{ Op::Pixels as u64 }>,
    op_fill: Code<{ Op::Fill as u64 }>,
    op_show: Code<{ Op::Show as u64 }>,
    op_stop: Code<{ Op::Stop as u64 }>,
    op_open: Code<{ Op::Open as u64 }>,
    op_rate: Code<{ Op::Rate as u64 }>,
    op_probe: Code<{ Op::Probe as u64 }>,
    op_compressed: Code<{ Op::Compressed as u64 }>,
    capture_flag: Number<{ probe_flags::CAPTURE.offset }>,
    in_place_flag: Number<{ probe_flags::IN_PLACE.offset }>,
    tagged_bit: Number<SEQUENCE_BITS>,
    open_bit: Number<SEQUENCE_BITS>,
    state: DFF<State>,
    header: DFF<Bits<8>>,
    expected: DFF<Bits<SEQUENCE_BITS>>,
    open: DFF<Bit>,
    /// One-hot: which of the six bytes of a command is next.
    field: DFF<Bits<6>>,
    op: DFF<Bits<4>>,
    writes: DFF<Bit>,
    reads: DFF<Bit>,
    fills: DFF<Bit>,
    decompresses: DFF<Bit>,
    probes: DFF<Bit>,
    beat_pulse: DFF<Bit>,
    is_probing: DFF<Bit>,
    is_in_place: DFF<Bit>,
    held_argument: DFF<Bits<8>>,
    held_address: DFF<Bits<16>>,
    count: DFF<Bits<16>>,
    in_sequence: DFF<Bit>,
    is_first: DFF<Bit>,
    word: DFF<Bits<16>>,
    strobe: DFF<Bit>,
    column_pulse: DFF<Bit>,
    show_pulse: DFF<Bit>,
    stop_pulse: DFF<Bit>,
    open_pulse: DFF<Bit>,
    refused_pulse: DFF<Bit>,
    rate_pulse: DFF<Bit>,
    held_rate: DFF<Bits<16>>,
    rate_due: DFF<Bit>,
    /// `data` as the high byte of a word.
    high_byte: Signal<Local, Bits<16>>,
}

impl Logic for Executor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            header,
            expected,
            open,
            field,
            op,
            writes,
            reads,
            fills,
            decompresses,
            in_sequence
        );
        dff_setup!(
            self,
            clock,
            held_argument,
            held_address,
            count,
            is_first,
            word,
            strobe
        );
        dff_setup!(
            self,
            clock,
            column_pulse,
            show_pulse,
            stop_pulse,
            open_pulse,
            refused_pulse,
            rate_pulse
        );
        dff_setup!(
            self,
            clock,
            held_rate,
            rate_due,
            probes,
            beat_pulse,
            is_probing,
            is_in_place
        );
        self.argument.next = self.held_argument.q.val();
        self.address.next = self.held_address.q.val();
        self.first.next = self.is_first.q.val();
        self.fill.next = self.fills.q.val();
        self.compressed.next = self.decompresses.q.val();
        self.written.next = self.word.q.val();
        self.write.next = self.strobe.q.val();
        self.column.next = self.column_pulse.q.val();
        self.show.next = self.show_pulse.q.val();
        self.stop.next = self.stop_pulse.q.val();
        self.opened.next = self.open_pulse.q.val();
        self.beat.next = self.beat_pulse.q.val();
        self.probing.next = self.is_probing.q.val();
        self.in_place.next = self.is_in_place.q.val();
        self.refused.next = self.refused_pulse.q.val();
        self.rate_step.next = self.held_rate.q.val();
        self.rate_change.next = self.rate_pulse.q.val();
        self.high_byte.next = bit_cast::<16, 8>(self.data.val()) << 8;
        self.writes.d.next = self.op.q.val() == self.op_write.val();
        self.probes.d.next = self.op.q.val() == self.op_probe.val();
        self.reads.d.next = (self.op.q.val() == self.op_read.val())
            || (self.probes.q.val()
                && self
                    .held_argument
                    .q
                    .val()
                    .get_bit(self.capture_flag.index()));
        self.fills.d.next = self.op.q.val() == self.op_fill.val();
        self.decompresses.d.next = self.op.q.val() == self.op_compressed.val();
        if !self.is_probing.q.val() {
            self.is_in_place.d.next = self
                .held_argument
                .q
                .val()
                .get_bit(self.in_place_flag.index());
        }
        self.in_sequence.d.next = self.open.q.val()
            && (self.data.val().get_bits::<SEQUENCE_BITS>(0) == self.expected.q.val());

        self.want.next = false;
        self.take.next = false;
        self.reply_data.next = self.header.q.val();
        self.reply_last.next = false;
        self.reply_put.next = false;
        self.strobe.d.next = false;
        self.column_pulse.d.next = false;
        self.show_pulse.d.next = false;
        self.stop_pulse.d.next = false;
        self.open_pulse.d.next = false;
        self.beat_pulse.d.next = false;
        self.refused_pulse.d.next = false;
        self.rate_pulse.d.next = false;

        match self.state.q.val() {
            State::Header => {
                self.want.next = true;
                self.header.d.next = self.data.val();
                if self.valid.val() {
                    self.state.d.next = State::CheckSequence;
                }
            }
            State::CheckSequence => {
                self.state.d.next = State::Boundary;
                if !self.header.q.val().get_bit(self.tagged_bit.index()) {
                    if self.in_sequence.q.val() {
                        self.expected.d.next = self.expected.q.val() + 1;
                    } else {
                        self.refused_pulse.d.next = true;
                        self.state.d.next = State::Skip;
                    }
                }
            }
            State::Skip => {
                self.want.next = true;
                if self.valid.val() && self.last.val() {
                    self.state.d.next = State::ReplyHeader;
                }
            }
            State::Boundary => {
                self.field.d.next = 1.into();
                self.is_first.d.next = true;
                if self.valid.val() {
                    self.state.d.next = State::Fields;
                    if self.last.val() {
                        self.state.d.next = State::ReplyHeader;
                    }
                }
            }
            State::Fields => {
                self.want.next = true;
                if self.valid.val() {
                    self.field.d.next = self.field.q.val() << 1;
                    if self.field.q.val().get_bit(0) {
                        self.op.d.next = self.data.val().get_bits::<4>(0);
                    }
                    if self.field.q.val().get_bit(1) {
                        self.held_argument.d.next = self.data.val();
                    }
                    if self.field.q.val().get_bits::<2>(2).any() {
                        self.held_address.d.next =
                            (self.held_address.q.val() >> 8) | self.high_byte.val();
                    }
                    self.count.d.next = (self.count.q.val() >> 8) | self.high_byte.val();
                    if self.field.q.val().get_bit(5) {
                        self.state.d.next = State::Repeat;
                    }
                }
            }
            State::Repeat => {
                self.count.d.next = self.count.q.val() - 1;
                self.state.d.next = State::Boundary;
                if self.count.q.val().any() {
                    self.state.d.next = State::Dispatch;
                }
            }
            State::Dispatch => {
                self.word.d.next = self.status.val();
                if self.probes.q.val() {
                    self.word.d.next = self.sdo.val();
                    self.beat_pulse.d.next = true;
                    self.is_probing.d.next = true;
                }
                self.column_pulse.d.next = (self.op.q.val() == self.op_pixels.val())
                    || self.fill.val()
                    || self.compressed.val();
                self.show_pulse.d.next = self.op.q.val() == self.op_show.val();
                self.stop_pulse.d.next = self.op.q.val() == self.op_stop.val();
                if self.op.q.val() == self.op_open.val() {
                    self.open.d.next = true;
                    self.open_pulse.d.next = true;
                }
                if self.op.q.val() == self.op_rate.val() {
                    self.held_rate.d.next = self.held_address.q.val();
                    self.rate_due.d.next = true;
                }
                if self.writes.q.val() {
                    self.state.d.next = State::WriteLow;
                } else if self.reads.q.val() {
                    self.state.d.next = State::ReadLow;
                } else {
                    self.state.d.next = State::Advance;
                }
            }
            State::WriteLow => {
                self.want.next = true;
                if self.valid.val() {
                    self.word.d.next = (self.word.q.val() >> 8) | self.high_byte.val();
                    self.state.d.next = State::WriteHigh;
                }
            }
            State::WriteHigh => {
                self.want.next = true;
                if self.valid.val() {
                    self.word.d.next = (self.word.q.val() >> 8) | self.high_byte.val();
                    self.strobe.d.next = true;
                    self.state.d.next = State::Advance;
                }
            }
            State::ReadLow => {
                self.reply_data.next = self.word.q.val().get_bits::<8>(0);
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.state.d.next = State::ReadHigh;
                }
            }
            State::ReadHigh => {
                self.reply_data.next = self.word.q.val().get_bits::<8>(8);
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.state.d.next = State::Advance;
                }
            }
            State::Advance => {
                self.held_address.d.next = self.held_address.q.val() + 1;
                self.is_first.d.next = false;
                self.state.d.next = State::Wait;
            }
            State::Wait => {
                if !self.busy.val() {
                    self.state.d.next = State::Repeat;
                }
                if self.abandon.val() {
                    self.state.d.next = State::Boundary;
                }
            }
            State::ReplyHeader => {
                self.is_probing.d.next = false;
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.state.d.next = State::ReplyState;
                }
            }
            State::ReplyState => {
                self.reply_data.next = bit_cast::<8, SEQUENCE_BITS>(self.expected.q.val())
                    .replace_bit(self.open_bit.index(), self.open.q.val());
                self.reply_last.next = true;
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.state.d.next = State::Finish;
                }
            }
            State::Finish => {
                if self.reply_ready.val() {
                    self.take.next = true;
                    self.rate_pulse.d.next = self.rate_due.q.val();
                    self.rate_due.d.next = false;
                    self.state.d.next = State::Header;
                }
            }
            _ => self.state.d.next = State::Header,
        }
        if self.show_pulse.q.val() || self.reset.val() {
            self.is_probing.d.next = false;
        }
        if self.reset.val() {
            self.state.d.next = State::Header;
            self.open.d.next = false;
            self.rate_due.d.next = false;
        }
    }
}
