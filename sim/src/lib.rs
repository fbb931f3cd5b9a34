//! The virtual board: the real gateware, driving pin-level models of the chips, and a faster preview of it.
//!
//! This crate is a part of `chainlight` and has no stable interface of its own.

pub mod board;
pub mod engine;
pub mod figures;
pub mod flash;
pub mod panel;
pub mod pins;
pub mod preview;
pub mod trace;
