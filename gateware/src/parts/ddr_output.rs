use crate::hdl::*;

/// Each edge changes one of two flip-flops, so their XOR does not glitch. With `if`, an X at the
/// start of a four-state simulation does not stay in them for ever.
const PLAIN: &str = "reg rose = 0, fell = 0;
always @(posedge clock) if (rising ^ fell) rose <= 1; else rose <= 0;
always @(negedge clock) if (falling ^ rose) fell <= 1; else fell <= 0;
assign pin = rose ^ fell;";

/// A DDR output cell for any FPGA, which stands in for the iCE40's `SB_IO`.
#[derive(LogicBlock, Default)]
pub(crate) struct DdrOutput {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The level that the pin takes at the clock's rising edge.
    pub rising: Signal<In, Bit>,
    /// The level that the pin takes at its falling edge.
    pub falling: Signal<In, Bit>,
    /// The output.
    pub pin: Signal<Out, Bit>,
}

impl Logic for DdrOutput {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.pin.next = self.rising.val();
        } else if self.clock.neg_edge() {
            self.pin.next = self.falling.val();
        }
    }

    fn connect(&mut self) {
        self.pin.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Wrapper(Wrapper {
            code: PLAIN.into(),
            cores: String::new(),
        })
    }
}
