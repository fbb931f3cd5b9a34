//! LED display controller for the iCEBreaker.
//!
//! The `chainlight` command is the interface; the README introduces it.

mod cli;
mod device;
mod display_file;
mod files;
mod frame;
mod interrupt;
mod link;
mod media;
#[cfg_attr(not(feature = "sim"), allow(dead_code))]
mod output;
mod player;
#[cfg(all(feature = "sim", unix))]
mod pty;
#[cfg(feature = "gateware")]
mod synth;
mod tools;

/// The command's entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command;
