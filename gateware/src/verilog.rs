//! Verilog from a block.

use rust_hdl::prelude::*;

/// The first line of a generated file.
pub const HEADING: &str = concat!(
    "// Made by chainlight ",
    env!("CARGO_PKG_VERSION"),
    ". Changes belong in its source.\n"
);

/// The modules of `block`, with `name` as the outermost.
///
/// # Panics
/// If a signal inside the block is left open or loops, which is a mistake in this crate.
pub fn modules(mut block: impl Block, name: &str) -> String {
    block.connect_all();
    check_all(&block).expect("the gateware is wired wrongly");
    let mut defines = ModuleDefines::default();
    block.accept(name, &mut defines);
    defines.defines()
}
