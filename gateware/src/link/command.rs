use crate::hdl::*;
use crate::parts::Fixed;
use chainlight_spec::protocol::{HEADER_BYTES, Op};

type Code<const OP: usize> = Fixed<4, OP>;

/// One bit for each operation. None is set for an opcode that is unknown.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Operation {
    /// `Write`.
    pub write: Bit,
    /// `Read`.
    pub read: Bit,
    /// `Pixels`.
    pub pixels: Bit,
    /// `Fill`.
    pub fill: Bit,
    /// `Compressed`.
    pub compressed: Bit,
    /// `Show`.
    pub show: Bit,
    /// `Stop`.
    pub stop: Bit,
    /// `Open`.
    pub open: Bit,
    /// `Rate`.
    pub rate: Bit,
    /// `Probe`.
    pub probe: Bit,
}

/// Takes the six bytes of a command from the FIFO, and holds them while the command runs.
///
/// The outputs mean nothing from `start` until the clock after `loaded`.
#[derive(LogicBlock, Default)]
pub(super) struct CommandRegisters {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Pulse: the next six bytes are a command.
    pub start: Signal<In, Bit>,
    /// The byte at the head of the FIFO, while `valid`.
    pub data: Signal<In, Bits<8>>,
    /// High while the FIFO has something at its head.
    pub valid: Signal<In, Bit>,
    /// High from the clock after `start` until `loaded`. It takes the head of the FIFO when that is valid.
    pub want: Signal<Out, Bit>,
    /// Pulses as the last byte is taken.
    pub loaded: Signal<Out, Bit>,
    /// The operation, from a register.
    pub operation: Signal<Out, Operation>,
    /// The argument.
    pub argument: Signal<Out, Bits<8>>,
    /// The address.
    pub address: Signal<Out, Bits<16>>,
    /// High until the count has run out.
    pub has_more: Signal<Out, Bit>,
    /// Pulse: two clocks later the address is one more, and the count one less.
    pub advance: Signal<In, Bit>,
    op_write: Code<{ Op::Write as usize }>,
    op_read: Code<{ Op::Read as usize }>,
    op_pixels: Code<{ Op::Pixels as usize }>,
    op_fill: Code<{ Op::Fill as usize }>,
    op_compressed: Code<{ Op::Compressed as usize }>,
    op_show: Code<{ Op::Show as usize }>,
    op_stop: Code<{ Op::Stop as usize }>,
    op_open: Code<{ Op::Open as usize }>,
    op_rate: Code<{ Op::Rate as usize }>,
    op_probe: Code<{ Op::Probe as usize }>,
    /// One-hot: which byte is next. Its register follows `data` until that is valid.
    field: DFF<Bits<HEADER_BYTES>>,
    wanting: DFF<Bit>,
    opcode: DFF<Bits<4>>,
    decoded: DFF<Operation>,
    held_argument: DFF<Bits<8>>,
    held_address: DFF<Bits<16>>,
    count: DFF<Bits<16>>,
    /// 0, or -1 for one clock after `advance`.
    count_step: DFF<Bits<16>>,
    next_address: Signal<Local, Bits<16>>,
    next_count: Signal<Local, Bits<16>>,
    low_byte: Signal<Local, Bits<16>>,
}

impl Logic for CommandRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, wanting, opcode, decoded, held_argument);
        dff_setup!(self, clock, held_address, count, count_step);
        self.want.next = self.wanting.q.val();
        self.loaded.next = self.field.q.val().get_bit(5) && self.valid.val();
        self.operation.next = self.decoded.q.val();
        self.argument.next = self.held_argument.q.val();
        self.address.next = self.held_address.q.val();
        self.has_more.next = self.count.q.val().any();

        self.decoded.d.next.write = self.opcode.q.val() == self.op_write.val();
        self.decoded.d.next.read = self.opcode.q.val() == self.op_read.val();
        self.decoded.d.next.pixels = self.opcode.q.val() == self.op_pixels.val();
        self.decoded.d.next.fill = self.opcode.q.val() == self.op_fill.val();
        self.decoded.d.next.compressed = self.opcode.q.val() == self.op_compressed.val();
        self.decoded.d.next.show = self.opcode.q.val() == self.op_show.val();
        self.decoded.d.next.stop = self.opcode.q.val() == self.op_stop.val();
        self.decoded.d.next.open = self.opcode.q.val() == self.op_open.val();
        self.decoded.d.next.rate = self.opcode.q.val() == self.op_rate.val();
        self.decoded.d.next.probe = self.opcode.q.val() == self.op_probe.val();

        self.count_step.d.next = 0.into();
        if self.advance.val() {
            self.count_step.d.next = 0xFFFF.into();
        }
        self.next_address.next = self.held_address.q.val() + (self.count_step.q.val() & 1);
        self.next_count.next = self.count.q.val() + self.count_step.q.val();
        self.low_byte.next = bit_cast::<16, 8>(self.data.val());
        if self.field.q.val().get_bit(0) {
            self.opcode.d.next = self.data.val().get_bits::<4>(0);
        }
        if self.field.q.val().get_bit(1) {
            self.held_argument.d.next = self.data.val();
        }
        if self.field.q.val().get_bit(2) {
            self.next_address.next = (self.next_address.val() & 0xFF00) | self.low_byte.val();
        }
        if self.field.q.val().get_bit(3) {
            self.next_address.next = (self.next_address.val() & 0xFF) | (self.low_byte.val() << 8);
        }
        if self.field.q.val().get_bit(4) {
            self.next_count.next = (self.next_count.val() & 0xFF00) | self.low_byte.val();
        }
        if self.field.q.val().get_bit(5) {
            self.next_count.next = (self.next_count.val() & 0xFF) | (self.low_byte.val() << 8);
        }
        self.held_address.d.next = self.next_address.val();
        self.count.d.next = self.next_count.val();

        if self.valid.val() {
            self.field.d.next = self.field.q.val() << 1;
            if self.field.q.val().get_bit(5) {
                self.wanting.d.next = false;
            }
        }
        if self.start.val() {
            self.field.d.next = 1.into();
            self.wanting.d.next = true;
        }
        if self.reset.val() {
            self.field.d.next = 0.into();
            self.wanting.d.next = false;
        }
    }
}
