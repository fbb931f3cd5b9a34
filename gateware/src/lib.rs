//! The controller in rust-hdl, and the generator of its Verilog.
//!
//! This crate is a part of `chainlight` and has no stable interface of its own.
