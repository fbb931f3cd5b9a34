//! The panel model, its figures and the trace, driven by pin sequences written out by hand.
//!
//! With `CHAINLIGHT_WAVES` set to a folder, each test leaves a VCD file of its pins there.

mod cascade;
mod errors;
mod figures;
mod gain;
mod light;
mod modes;
mod sheets;
mod testbench;
mod timing;
mod trace;
mod waves;
