//! Tests of the whole path: from a frame, over the UART and through the gateware, to the light.

mod altered_wire;
mod artefacts;
mod brightness;
mod chips;
mod color;
mod compression;
mod corners;
mod diag;
mod diag_recovery;
mod features;
mod forecast;
mod frames;
mod gain;
mod groups;
mod latches;
mod link;
mod motion;
mod pictures;
mod preview;
mod properties;
mod quality;
mod recovery;
mod replay;
mod row_guard;
mod row_timing;
mod shared_pins;
mod speed;
mod standalone;
mod startup;
mod tap;
mod timing;
mod tolerance;
mod wall;
mod wiring;

use chainlight::testing::{self, Frame, Rig, SMALL_HUB75};
use chainlight_sim::{board::Exposure, pins::Pins};
use chainlight_spec::plan::Plan;

/// A frame in which each LED is full on or off, which any depth shows exactly.
fn speckle(rig: &Rig, seed: u64) -> Frame {
    let mut frame = testing::noise(&rig.display, seed);
    frame
        .rgb
        .iter_mut()
        .for_each(|code| *code = (*code & 1) * 255);
    frame
}

/// A small panel with the keys `real`, driven from a file with the keys `believed`.
fn mismatched(real: &str, believed: &str) -> Rig {
    let [panel, file] = [real, believed].map(|keys| testing::display(SMALL_HUB75, keys));
    let plan = Plan::new(&file).unwrap();
    Rig::connect(testing::power_on(&panel), file, plan)
}

/// Whether `exposure` has just the LEDs of the speckle `frame` on, each at nearly full light.
fn shows_speckle(rig: &Rig, exposure: &Exposure, frame: &Frame) -> bool {
    let codes = rig.picture(exposure).rgb.into_iter();
    let rounded = codes.map(|code| if code > 200 { 255 } else { code });
    rounded.eq(frame.rgb.iter().copied())
}

/// Whether a new speckle is shown rightly.
fn works(rig: &mut Rig) -> bool {
    let frame = speckle(rig, 1);
    let exposure = rig.show(&frame);
    shows_speckle(rig, &exposure, &frame)
}

/// Shows `frame`, and gives the light of each code in it. All LEDs with one code must be equal.
#[track_caller]
fn lights_of(rig: &mut Rig, frame: &Frame) -> [Option<f64>; 256] {
    let exposure = rig.show(frame);
    let map = &rig.display.map;
    assert!(exposure.whole);
    let mut lights = [None; 256];
    for (output, led) in map.wired() {
        let color = usize::from(chainlight_spec::plan::table_of(led.color));
        let code = frame.get(led.x.into(), led.y.into())[color];
        let light = exposure.light[map.index(output)];
        let first = *lights[usize::from(code)].get_or_insert(light);
        assert!(
            (light - first).abs() < 1e-6,
            "code {code} gives {first}, but {light} at {output:?}"
        );
    }
    lights
}

/// Shows a ramp, and gives the light of all 256 codes.
#[track_caller]
fn lights_by_code(rig: &mut Rig) -> [f64; 256] {
    lights_of(rig, &testing::ramp(&rig.display)).map(Option::unwrap)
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
