//! The panel model, its figures and the trace, driven by pin sequences written out by hand.
//!
//! With `CHAINLIGHT_WAVES` set to a folder, each test leaves a VCD file of its pins there.

mod adapter;
mod cascade;
mod commands;
mod described;
mod errors;
mod figures;
mod flash;
mod gain;
mod latches;
mod light;
mod limits;
mod modes;
mod row_chips;
mod second_clock;
mod sheets;
mod table;
mod testbench;
mod timing;
mod trace;
mod waves;
