//! Facts and arithmetic shared by the gateware, the virtual board and the host. No I/O.
//!
//! This crate is a part of `chainlight` and has no stable interface of its own.

pub mod camera;
pub mod check;
pub mod chip;
pub mod color;
pub mod correction;
pub mod decode;
pub mod display;
pub mod gain;
pub mod layout;
pub mod map;
pub mod plan;
pub mod probe;
pub mod protocol;
mod spelling;
pub mod table;
#[doc(hidden)]
pub mod tools;
