//! Tests of the whole path: from a frame, over the UART and through the gateware, to the light.

mod chips;
mod color;
mod diag;
mod diag_recovery;
mod forecast;
mod frames;
mod gain;
mod groups;
mod link;
mod pictures;
mod timing;

use crate::{frame::Frame, rig::Rig};
use chainlight_sim::{board::Exposure, pins::Pins};

/// A frame in which each LED is full on or off, which any depth shows exactly.
fn speckle(rig: &Rig, seed: u64) -> Frame {
    let mut frame = crate::rig::noise(&rig.display, seed);
    (frame.rgb.iter_mut()).for_each(|code| *code = (*code & 1) * 255);
    frame
}

fn is_dark(exposure: &Exposure) -> bool {
    exposure.light.iter().all(|&light| light == 0.0)
}

/// The clocks in which `pin` rises.
fn rises(pins: &[Pins], pin: impl Fn(&Pins) -> bool) -> Vec<usize> {
    (1..pins.len())
        .filter(|&clock| pin(&pins[clock]) && !pin(&pins[clock - 1]))
        .collect()
}

/// The fastest that CLK runs in `pins`, in kHz.
fn shift_khz(rig: &Rig, pins: &[Pins]) -> u64 {
    let rises = rises(pins, |pins| pins.clk);
    let clocks = rises.windows(2).map(|pair| pair[1] - pair[0]).min();
    let board = rig.board();
    let clock_ps = board.now_ps() as f64 / board.ticks() as f64;
    (1e9 / (clock_ps * clocks.unwrap() as f64)).round() as u64
}
