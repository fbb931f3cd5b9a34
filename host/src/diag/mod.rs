//! Finding what is wrong: with a design, with this computer's set-up, with a wiring, or with the LEDs.

pub mod camera;
pub mod check;
pub mod doctor;
pub mod identify;
pub mod readback;
