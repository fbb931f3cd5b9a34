//! From a block to a Verilog file that people can read.
//!
//! rust-hdl writes one module for each instance, with no comments. [`translate`] takes that text,
//! [`parse`] splits each module into its parts, [`library`] keeps one definition of those that are
//! identical, and [`mod@print`] writes them with the doc comments of their Rust source. No step changes
//! the logic, which the agreement tests check against the Rust model.

mod docs;
mod heading;
mod library;
mod parse;
mod print;
#[cfg(test)]
mod tests;
mod tidy;
mod translate;

pub use docs::port_meaning;
pub use print::PortLine;
pub use translate::Translation;

use chainlight_spec::layout::Layout;
use library::Library;

/// The outermost module of a file, which is written as text round one block.
pub struct Wrapper<'a> {
    pub name: &'a str,
    /// Its contract, whose first sentence is its line in the index.
    pub contract: &'a str,
    pub ports: Vec<PortLine>,
    pub body: String,
    /// Verilator's warnings to turn off for the blocks under it.
    pub waivers: &'a [&'a str],
}

/// A whole file: the heading, `wrapper`, and the modules of the block inside it.
pub fn file(layout: &Layout, core_hz: u32, wrapper: &Wrapper, block: &Translation) -> String {
    let library = Library::new(block);
    let lint = |state: &str| -> String {
        let waivers = wrapper.waivers.iter();
        waivers
            .map(|name| format!("/* verilator lint_{state} {name} */\n"))
            .collect()
    };
    let modules: Vec<_> = (library.definitions())
        .map(|definition| print::module(definition, &library))
        .collect();
    let sections = [
        heading::heading(layout, core_hz, wrapper, &library, block),
        "`default_nettype none\n".into(),
        format!(
            "{}{}{}endmodule\n",
            docs::comment(wrapper.contract, ""),
            print::module_header(wrapper.name, &wrapper.ports),
            wrapper.body
        ),
        lint("off"),
        modules.join("\n"),
        lint("on"),
        "`default_nettype wire\n".into(),
    ];
    let sections: Vec<_> = sections
        .into_iter()
        .filter(|text| !text.is_empty())
        .collect();
    sections.join("\n")
}
