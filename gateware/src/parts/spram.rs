use crate::{Target, hdl::*};

/// POWEROFF is active low.
const PRIMITIVE: &str = "SB_SPRAM256KA spram (
    .CLOCK(clock), .ADDRESS(address), .DATAIN(write_data), .DATAOUT(read_data),
    .WREN(write), .MASKWREN(write_mask),
    .CHIPSELECT(1'b1), .STANDBY(1'b0), .SLEEP(1'b0), .POWEROFF(1'b1));";

/// The plane memory writes whole bytes, and most RAMs have no finer enable.
const PLAIN: &str = "reg [15:0] words [0:16383];
reg [15:0] word;
always @(posedge clock)
    if (write) begin
        if (|write_mask[1:0]) words[address][7:0] <= write_data[7:0];
        if (|write_mask[3:2]) words[address][15:8] <= write_data[15:8];
    end else word <= words[address];
assign read_data = word;";

/// For cells of three nibbles.
const PLAIN_WITH_NIBBLES: &str = "reg [15:0] words [0:16383];
reg [15:0] word;
always @(posedge clock)
    if (write) begin
        if (write_mask[0]) words[address][3:0] <= write_data[3:0];
        if (write_mask[1]) words[address][7:4] <= write_data[7:4];
        if (write_mask[2]) words[address][11:8] <= write_data[11:8];
        if (write_mask[3]) words[address][15:12] <= write_data[15:12];
    end else word <= words[address];
assign read_data = word;";

/// A single-port RAM of 16K words of 16 bits, which is one SPRAM of the iCE40 UltraPlus.
///
/// Its contents are undefined at power-on.
#[derive(LogicBlock)]
pub struct Spram {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The word to read or write.
    pub address: Signal<In, Bits<14>>,
    /// High to write in this clock, and low to read.
    pub write: Signal<In, Bit>,
    /// One write enable for each nibble, valid with `write`. In the portable core, a memory
    /// that needs only whole bytes has only their enables.
    pub write_mask: Signal<In, Bits<4>>,
    /// The value to store, valid with `write`.
    pub write_data: Signal<In, Bits<16>>,
    /// The word at `address`, one clock later. It is undefined after a write, and for a word that
    /// was never written.
    pub read_data: Signal<Out, Bits<16>>,
    _words: Vec<u16>,
    _verilog: &'static str,
}

/// What the model reads where the hardware is undefined: a value that no test expects.
fn undefined_word(seed: usize) -> u16 {
    (seed.wrapping_add(1).wrapping_mul(0x9E37_79B9) >> 9) as u16
}

impl Default for Spram {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            address: Signal::default(),
            write: Signal::default(),
            write_mask: Signal::default(),
            write_data: Signal::default(),
            read_data: Signal::default(),
            _words: (0..1 << 14).map(undefined_word).collect(),
            _verilog: PRIMITIVE,
        }
    }
}

impl Spram {
    /// In the portable core it is an array, which a synthesizer maps to whatever RAM its part has. That
    /// has a write enable for each nibble only with `writes_nibbles`.
    pub fn new(target: Target, writes_nibbles: bool) -> Self {
        Self {
            _verilog: match (target, writes_nibbles) {
                (Target::Board, _) => PRIMITIVE,
                (Target::Portable, false) => PLAIN,
                (Target::Portable, true) => PLAIN_WITH_NIBBLES,
            },
            ..Self::default()
        }
    }
}

impl Logic for Spram {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let word = &mut self._words[self.address.val().index()];
        if self.write.val() {
            let enabled = (0..4).filter(|&nibble| self.write_mask.val().get_bit(nibble));
            let mask: u16 = enabled.map(|nibble| 0xF << (4 * nibble)).sum();
            *word = *word & !mask | self.write_data.val().to_u16() & mask;
            self.read_data.next = undefined_word(usize::from(*word)).to_bits();
        } else {
            self.read_data.next = word.to_bits();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Wrapper(Wrapper {
            code: self._verilog.into(),
            cores: String::new(),
        })
    }
}
