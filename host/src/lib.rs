//! LED display controller for the iCEBreaker.

pub mod files;
pub mod frame;
pub mod media;
pub mod output;
pub mod synth;
pub mod tools;
