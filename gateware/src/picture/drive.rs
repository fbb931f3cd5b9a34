use crate::hdl::*;

/// The LED pins other than data, for one clock. All are active high here.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Drive {
    /// The driver chips' shift clock.
    pub clk: Bit,
    /// Latch enable.
    pub le: Bit,
    /// Output enable: one bit for each OE group, high when lit.
    pub lit: Bits<4>,
    /// The row address.
    pub row: Bits<8>,
    /// The bias supply for diagnostics.
    pub bias: Bit,
}
