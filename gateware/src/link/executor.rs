use crate::parts::Fixed;
use chainlight_spec::protocol::Op;
use rust_hdl::prelude::*;

type Code<const OP: u64> = Fixed<4, OP>;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Step {
    Header,
    Admit,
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

/// Runs the commands of each packet in order, and answers it.
///
/// A command's action is repeated `count` times. Actions that other blocks carry out begin with a
/// one-clock pulse (`column`, `show`, `stop`, `beat`), and those blocks hold `busy` high from the next
/// clock until they are done; meanwhile they may take bytes from the FIFO themselves. A packet
/// that ends inside a command reads as zeros from there.
#[derive(LogicBlock, Default)]
pub struct Executor {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    // The FIFO.
    pub data: Signal<In, Bits<8>>,
    pub last: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    /// A byte is wanted, but not an end mark.
    pub want: Signal<Out, Bit>,
    /// Whatever is next is wanted.
    pub take: Signal<Out, Bit>,
    // The reply.
    pub reply_data: Signal<Out, Bits<8>>,
    pub reply_last: Signal<Out, Bit>,
    pub reply_put: Signal<Out, Bit>,
    pub reply_ready: Signal<In, Bit>,
    /// The status word that `address` names.
    pub status: Signal<In, Bits<16>>,
    // The command.
    pub argument: Signal<Out, Bits<8>>,
    pub address: Signal<Out, Bits<16>>,
    /// This is the command's first action.
    pub first: Signal<Out, Bit>,
    pub fill: Signal<Out, Bit>,
    /// Pulses when `written` is to go to `address`. The word lasts two clocks more.
    pub write: Signal<Out, Bit>,
    pub written: Signal<Out, Bits<16>>,
    pub column: Signal<Out, Bit>,
    pub show: Signal<Out, Bit>,
    pub stop: Signal<Out, Bit>,
    pub beat: Signal<Out, Bit>,
    /// High from a packet's first `beat` until its commands end or a `show` comes.
    pub probing: Signal<Out, Bit>,
    /// What a probe captures.
    pub sdo: Signal<In, Bits<16>>,
    pub busy: Signal<In, Bit>,
    /// Pulses for a packet out of sequence.
    pub refused: Signal<Out, Bit>,
    /// Valid from the `rate_change` pulse, which follows the reply.
    pub rate_step: Signal<Out, Bits<16>>,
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
    step: DFF<Step>,
    header: DFF<Bits<8>>,
    expected: DFF<Bits<7>>,
    open: DFF<Bit>,
    /// A single one that walks over the six bytes of a command.
    field: DFF<Bits<6>>,
    op: DFF<Bits<4>>,
    writes: DFF<Bit>,
    reads: DFF<Bit>,
    fills: DFF<Bit>,
    probes: DFF<Bit>,
    beat_pulse: DFF<Bit>,
    is_probing: DFF<Bit>,
    held_argument: DFF<Bits<8>>,
    held_address: DFF<Bits<16>>,
    count: DFF<Bits<16>>,
    in_turn: DFF<Bit>,
    is_first: DFF<Bit>,
    word: DFF<Bits<16>>,
    strobe: DFF<Bit>,
    column_pulse: DFF<Bit>,
    show_pulse: DFF<Bit>,
    stop_pulse: DFF<Bit>,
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
            self, clock, step, header, expected, open, field, op, writes, reads, fills, in_turn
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
            refused_pulse,
            rate_pulse
        );
        dff_setup!(
            self, clock, held_rate, rate_due, probes, beat_pulse, is_probing
        );
        self.argument.next = self.held_argument.q.val();
        self.address.next = self.held_address.q.val();
        self.first.next = self.is_first.q.val();
        self.fill.next = self.fills.q.val();
        self.written.next = self.word.q.val();
        self.write.next = self.strobe.q.val();
        self.column.next = self.column_pulse.q.val();
        self.show.next = self.show_pulse.q.val();
        self.stop.next = self.stop_pulse.q.val();
        self.beat.next = self.beat_pulse.q.val();
        self.probing.next = self.is_probing.q.val();
        self.refused.next = self.refused_pulse.q.val();
        self.rate_step.next = self.held_rate.q.val();
        self.rate_change.next = self.rate_pulse.q.val();
        self.high_byte.next = bit_cast::<16, 8>(self.data.val()) << 8;
        self.writes.d.next = self.op.q.val() == self.op_write.val();
        self.probes.d.next = self.op.q.val() == self.op_probe.val();
        self.reads.d.next = (self.op.q.val() == self.op_read.val())
            || (self.probes.q.val() && self.held_argument.q.val().get_bit(5));
        self.fills.d.next = self.op.q.val() == self.op_fill.val();
        self.in_turn.d.next =
            self.open.q.val() && (self.data.val().get_bits::<7>(0) == self.expected.q.val());

        self.want.next = false;
        self.take.next = false;
        self.reply_data.next = self.header.q.val();
        self.reply_last.next = false;
        self.reply_put.next = false;
        self.strobe.d.next = false;
        self.column_pulse.d.next = false;
        self.show_pulse.d.next = false;
        self.stop_pulse.d.next = false;
        self.beat_pulse.d.next = false;
        self.refused_pulse.d.next = false;
        self.rate_pulse.d.next = false;

        match self.step.q.val() {
            Step::Header => {
                self.want.next = true;
                self.header.d.next = self.data.val();
                if self.valid.val() {
                    self.step.d.next = Step::Admit;
                }
            }
            Step::Admit => {
                self.step.d.next = Step::Boundary;
                if !self.header.q.val().get_bit(7) {
                    if self.in_turn.q.val() {
                        self.expected.d.next = self.expected.q.val() + 1;
                    } else {
                        self.refused_pulse.d.next = true;
                        self.step.d.next = Step::Skip;
                    }
                }
            }
            Step::Skip => {
                self.want.next = true;
                if self.valid.val() && self.last.val() {
                    self.step.d.next = Step::ReplyHeader;
                }
            }
            Step::Boundary => {
                self.field.d.next = 1.into();
                self.is_first.d.next = true;
                if self.valid.val() {
                    self.step.d.next = Step::Fields;
                    if self.last.val() {
                        self.step.d.next = Step::ReplyHeader;
                    }
                }
            }
            Step::Fields => {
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
                        self.step.d.next = Step::Repeat;
                    }
                }
            }
            Step::Repeat => {
                self.count.d.next = self.count.q.val() - 1;
                self.step.d.next = Step::Boundary;
                if self.count.q.val().any() {
                    self.step.d.next = Step::Dispatch;
                }
            }
            Step::Dispatch => {
                self.word.d.next = self.status.val();
                if self.probes.q.val() {
                    self.word.d.next = self.sdo.val();
                    self.beat_pulse.d.next = true;
                    self.is_probing.d.next = true;
                }
                self.column_pulse.d.next =
                    (self.op.q.val() == self.op_pixels.val()) || self.fill.val();
                self.show_pulse.d.next = self.op.q.val() == self.op_show.val();
                self.stop_pulse.d.next = self.op.q.val() == self.op_stop.val();
                if self.op.q.val() == self.op_open.val() {
                    self.open.d.next = true;
                }
                if self.op.q.val() == self.op_rate.val() {
                    self.held_rate.d.next = self.held_address.q.val();
                    self.rate_due.d.next = true;
                }
                if self.writes.q.val() {
                    self.step.d.next = Step::WriteLow;
                } else if self.reads.q.val() {
                    self.step.d.next = Step::ReadLow;
                } else {
                    self.step.d.next = Step::Advance;
                }
            }
            Step::WriteLow => {
                self.want.next = true;
                if self.valid.val() {
                    self.word.d.next = (self.word.q.val() >> 8) | self.high_byte.val();
                    self.step.d.next = Step::WriteHigh;
                }
            }
            Step::WriteHigh => {
                self.want.next = true;
                if self.valid.val() {
                    self.word.d.next = (self.word.q.val() >> 8) | self.high_byte.val();
                    self.strobe.d.next = true;
                    self.step.d.next = Step::Advance;
                }
            }
            Step::ReadLow => {
                self.reply_data.next = self.word.q.val().get_bits::<8>(0);
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.step.d.next = Step::ReadHigh;
                }
            }
            Step::ReadHigh => {
                self.reply_data.next = self.word.q.val().get_bits::<8>(8);
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.step.d.next = Step::Advance;
                }
            }
            Step::Advance => {
                self.held_address.d.next = self.held_address.q.val() + 1;
                self.is_first.d.next = false;
                self.step.d.next = Step::Wait;
            }
            Step::Wait => {
                if !self.busy.val() {
                    self.step.d.next = Step::Repeat;
                }
            }
            Step::ReplyHeader => {
                self.is_probing.d.next = false;
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.step.d.next = Step::ReplyState;
                }
            }
            Step::ReplyState => {
                self.reply_data.next =
                    bit_cast::<8, 7>(self.expected.q.val()).replace_bit(7, self.open.q.val());
                self.reply_last.next = true;
                self.reply_put.next = true;
                if self.reply_ready.val() {
                    self.step.d.next = Step::Finish;
                }
            }
            Step::Finish => {
                if self.reply_ready.val() {
                    self.take.next = true;
                    self.rate_pulse.d.next = self.rate_due.q.val();
                    self.rate_due.d.next = false;
                    self.step.d.next = Step::Header;
                }
            }
            _ => self.step.d.next = Step::Header,
        }
        if self.show_pulse.q.val() || self.reset.val() {
            self.is_probing.d.next = false;
        }
        if self.reset.val() {
            self.step.d.next = Step::Header;
            self.open.d.next = false;
            self.rate_due.d.next = false;
        }
    }
}
