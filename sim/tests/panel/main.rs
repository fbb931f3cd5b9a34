//! The panel model, its figures and the trace, driven by pin sequences written out by hand.

mod figures;
mod light;
mod rig;
mod timing;
mod trace;
