//! LED display controller for the iCEBreaker.

pub mod files;
pub mod frame;
pub mod tools;
