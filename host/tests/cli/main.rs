//! The `chainlight` command, run as a user runs it. No test opens a port that it did not make.

mod advice;
#[cfg(unix)]
mod api;
#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod cache;
mod camera;
mod check;
mod defaults;
mod diag;
mod errors;
mod faults;
mod files;
mod gain;
mod gateware;
#[cfg(unix)]
mod http;
mod identify;
mod init;
#[cfg(unix)]
mod interrupt;
#[cfg(unix)]
mod library;
#[cfg(unix)]
mod live_files;
mod log;
#[cfg(unix)]
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod modules;
#[cfg(unix)]
mod overwriting;
mod panel;
mod play;
#[cfg(unix)]
mod ports;
mod preview;
#[cfg(unix)]
mod recovery;
mod reports;
mod sandbox;
#[cfg(unix)]
mod serve;
#[cfg(unix)]
mod server;
#[cfg(unix)]
mod setup;
mod store;
mod stored;
#[cfg(unix)]
mod testbench;
mod text;
mod tolerance;
#[cfg(unix)]
mod unattended;
mod wall;
#[cfg(unix)]
mod wall_on_ports;
mod warnings;
