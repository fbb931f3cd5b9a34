use rust_hdl::prelude::*;

/// The LED pins other than data, for one clock. All are active high here.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Drive {
    pub clk: Bit,
    pub le: Bit,
    pub lit: Bits<4>,
    pub row: Bits<8>,
    pub bias: Bit,
}
