//! The `chainlight` command, run as a user runs it. No test opens a port that it did not make.

mod check;
mod desk;
mod diag;
mod errors;
mod faults;
mod files;
mod gain;
mod gateware;
mod identify;
#[cfg(unix)]
mod interrupt;
mod panel;
mod play;
#[cfg(unix)]
mod ports;
#[cfg(unix)]
mod recovery;
mod reports;
mod text;
mod wall;
