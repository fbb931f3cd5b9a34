//! The panel model, its figures and the trace, driven by pin sequences written out by hand.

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
