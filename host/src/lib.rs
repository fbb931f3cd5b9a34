//! LED display controller for the iCEBreaker.
//!
//! The `chainlight` command is the interface; the README introduces it.

#[cfg(feature = "bench")]
mod bench;
mod cli;
mod device;
mod diag;
mod display_file;
mod files;
#[cfg(feature = "sim")]
mod film;
mod frame;
mod identify;
mod interrupt;
mod link;
mod media;
#[cfg(all(test, feature = "sim"))]
mod on_board;
mod output;
mod player;
#[cfg(all(feature = "sim", unix))]
mod pty;
#[cfg(all(feature = "sim", any(test, feature = "bench")))]
mod rig;
#[cfg(all(test, feature = "sim"))]
mod silicon;
#[cfg(feature = "gateware")]
mod synth;
mod text;
mod tools;
mod wall;

/// The command's entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command;

/// The entry point of `make bench`, and no part of the library's interface.
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use bench::main as bench;
