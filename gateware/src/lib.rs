//! The controller in rust-hdl, and the generator of its Verilog.
//!
//! This crate is a part of `chainlight` and has no stable interface of its own.
//!
//! Kernels keep to the part of rust-hdl whose Verilog means what its Rust does; the rules are in
//! `docs/verification.md`.
//!
//! A counter that does not always count adds its enable, as `count + bit_cast(enable)`. That takes one
//! logic cell a bit, where an `if` round the addition takes two.

// A kernel's `match` on an enum ends in `_`, so that the Verilog covers every code of the register.
#![allow(unreachable_patterns)]

pub mod compression;
mod controller;
mod core;
mod embedded;
mod flash;
mod hash;
pub mod ice40;
pub mod interface;
mod led_ports;
pub mod link;
pub mod parts;
pub mod picture;
pub mod portable;
mod reset;
mod verilog;

/// rust-hdl, without its bus and chip libraries.
mod hdl {
    pub use rust_hdl_core::prelude::*;
    pub use rust_hdl_widgets::{dff::DFF, dff_setup};

    /// A block that only some layouts have, as a list of one or none.
    pub fn block_if<B: Default>(is_needed: bool) -> Vec<B> {
        is_needed.then(B::default).into_iter().collect()
    }
}

pub use controller::Controller;
pub use core::{Core, Target};
pub use hash::hash_of;
pub use reset::Reset;
