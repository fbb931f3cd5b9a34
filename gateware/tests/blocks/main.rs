//! Each block against the contract in its doc comment, in rust-hdl's simulator.
//!
//! A test that fails leaves a waveform and prints its path; see [`recorder::traced`]. With
//! `CHAINLIGHT_WAVES` set to a folder, every test leaves one there.

#[macro_use]
mod bench;

mod decompressor;
mod fixtures;
mod packets;
mod recorder;
mod reset;
mod waveform;

mod link {
    mod executor;
    mod fifo;
    mod receiver;
    mod replier;
    mod status;
    mod uart;
    mod uart_margin;
    mod watch;
}

mod parts {
    mod bus;
    mod crc;
    mod rams;
}

mod picture {
    mod conductor;
    mod cursor;
    mod guard;
    mod memory;
    mod prober;
    mod rows;
    mod scanner;
    mod sequencer;
    mod shifter;
    mod slot_table;
    mod stagger;
    mod writer;
}

/// What nearly every test needs.
mod prelude {
    pub use crate::bench::Bench;
    pub use crate::fixtures::*;
    pub use crate::recorder::traced;
    pub use chainlight_spec::protocol::*;
    pub use fastrand::Rng;
    pub use rust_hdl_core::prelude::{ToBits, bits};
}
