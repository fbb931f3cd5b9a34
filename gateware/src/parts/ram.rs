use crate::hdl::*;

/// Block RAM with one write port and one read port. It starts as zeros.
///
/// The bitstream provides the zeros, so only simulators see the initial block. It would triple the
/// time that yosys takes.
#[derive(LogicBlock)]
pub struct Ram<const A: usize, const W: usize> {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Write enable: stores `write_data` at this clock edge.
    pub write: Signal<In, Bit>,
    /// The word to write, valid with `write`.
    pub write_address: Signal<In, Bits<A>>,
    /// The value to store, valid with `write`.
    pub write_data: Signal<In, Bits<W>>,
    /// Read enable.
    pub read: Signal<In, Bit>,
    /// The word to read, valid with `read`.
    pub read_address: Signal<In, Bits<A>>,
    /// The word at `read_address`, from one clock after `read` until the next. It is undefined if that
    /// word was written in the same clock.
    pub read_data: Signal<Out, Bits<W>>,
    _words: Vec<Bits<W>>,
}

impl<const A: usize, const W: usize> Default for Ram<A, W> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Signal::default(),
            write_data: Signal::default(),
            read: Signal::default(),
            read_address: Signal::default(),
            read_data: Signal::default(),
            _words: vec![Bits::default(); 1 << A],
        }
    }
}

impl<const A: usize, const W: usize> Logic for Ram<A, W> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            if self.read.val() {
                self.read_data.next = self._words[self.read_address.val().index()];
            }
            if self.write.val() {
                self._words[self.write_address.val().index()] = self.write_data.val();
                if self.read.val() && self.write_address.val() == self.read_address.val() {
                    self.read_data.next = !self.write_data.val();
                }
            }
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (top_bit, words) = (W - 1, 1 << A);
        Verilog::Wrapper(Wrapper {
            code: format!(
                "(* no_rw_check *) reg [{top_bit}:0] words [0:{words} - 1];
reg [{top_bit}:0] word;
`ifndef SYNTHESIS
integer i;
initial for (i = 0; i < {words}; i = i + 1) words[i] = 0;
`endif
always @(posedge clock) if (read) word <= words[read_address];
always @(posedge clock) if (write) words[write_address] <= write_data;
assign read_data = word;"
            ),
            cores: String::new(),
        })
    }
}
