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
//! needed only for the virtual board and for the command's `generate`, `build`, `flash` and `store`.

// The `testing` feature exports private items, which are no part of the documented interface.
#![cfg_attr(not(feature = "testing"), warn(missing_docs))]

// The frame pipeline, in order. docs/architecture.md has the map, and tests/layers.rs keeps the imports one way.
mod frame;

mod source;

mod playback;

mod wall;

mod device;

mod link;

// What the pipeline and the subcommands also use.
mod config;
mod diag;
mod output;
#[cfg(feature = "gateware")]
mod store;
mod toolchain;
mod virtual_board;

// The entry points.
mod api;
mod cli;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;

pub use api::{Canvas, Display, Error, ErrorKind, Fault, Options, Test};
pub use embedded_graphics;

/// The command's entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
