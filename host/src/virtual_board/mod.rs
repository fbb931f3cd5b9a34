//! The virtual board on the host's side: starting it, injecting faults, and recording its light and pins.
//!
//! The gateware, the preview and the chip models that it runs are in `chainlight-sim`. A build without the `sim`
//! feature still parses the options here, and then refuses to start.

#[cfg_attr(not(feature = "sim"), path = "absent.rs")]
mod display;
#[cfg(all(feature = "sim", unix))]
mod emulator;
#[cfg(feature = "sim")]
mod engines;
mod injection;
#[cfg(all(feature = "sim", unix))]
pub mod pty;
#[cfg(feature = "sim")]
mod real_time;
#[cfg(feature = "sim")]
pub mod recorder;
mod setup;
#[cfg(feature = "sim")]
mod standalone;
#[cfg(feature = "sim")]
pub mod wire;

pub use display::VirtualDisplay;
#[cfg(all(feature = "sim", unix))]
pub use emulator::emulate;
pub use injection::InjectedFault;
pub use setup::{Engine, LightOutput, Setup, White};
