//! LED display controller for the iCEBreaker.
//!
//! Open a [`Display`] from its display file, draw on a [`Canvas`] with [`embedded_graphics`], and show it:
//!
//! ```no_run
//! use chainlight::embedded_graphics::{pixelcolor::Rgb888, prelude::*, primitives::*};
//!
//! fn main() -> Result<(), chainlight::Error> {
//!     let mut display = chainlight::Display::open("sign.toml")?;
//!     let mut canvas = display.canvas();
//!     let disc = Circle::new(Point::zero(), 16).into_styled(PrimitiveStyle::with_fill(Rgb888::RED));
//!     disc.draw(&mut canvas)?;
//!     display.show(&canvas)
//! }
//! ```
//!
//! [`Options`] chooses a port or the virtual board. The default features, `sim` and `gateware`, are
//! needed only for the virtual board and for the command's `generate`, `build` and `flash`.

#![warn(missing_docs)]

#[cfg(feature = "bench")]
mod bench;
mod cli;
mod device;
mod diag;
mod display_file;
mod doctor;
mod files;
#[cfg(feature = "sim")]
mod film;
mod frame;
mod identify;
mod interrupt;
mod library;
mod link;
mod luminance;
mod media;
mod network;
#[cfg(all(test, feature = "sim"))]
mod on_board;
mod output;
mod player;
#[cfg(all(feature = "sim", unix))]
mod pty;
#[cfg(all(feature = "sim", any(test, feature = "bench")))]
mod rig;
mod serve;
#[cfg(all(test, feature = "sim"))]
mod silicon;
#[cfg(feature = "gateware")]
mod synth;
mod text;
mod tools;
mod wall;

pub use embedded_graphics;
pub use library::{Canvas, Display, Error, ErrorKind, Fault, Options, Test};

/// The command's entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command;

/// The entry point of `make bench`, and no part of the library's interface.
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use bench::main as bench;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
