//! What a camera with a rolling shutter sees of the recorded pulses.

use chainlight::testing::{Frame, Rig};
use chainlight_spec::{color::light_to_srgb, plan::table_of};
use image::{Rgb, RgbImage};
use std::time::Duration;

/// Each line of the sensor is open for 1/250 s, and the last opens 1/60 s after the first.
const EXPOSURE_PS: u64 = 4_000_000_000;
const READOUT_PS: u64 = 16_666_666_667;
/// Sensor pixels along each side of a display pixel.
const SCALE: usize = 4;

/// Smooth from top to bottom, so that any stripe is the shutter's: a grey ramp, then a sunset.
fn scene(width: usize, height: usize) -> Frame {
    Frame::from_fn(width, height, |x, y| {
        let (across, down) = (x as f64 / width as f64, y as f64 / height as f64);
        let codes = if across < 0.5 {
            [100.0 + 280.0 * across; 3]
        } else {
            [110.0 + 130.0 * down, 150.0, 230.0 - 130.0 * down]
        };
        codes.map(|code| code as u8)
    })
}

/// The photograph is exposed so that steady full light would be white.
pub fn take(rig: &mut Rig) -> RgbImage {
    let map = rig.display.map.clone();
    rig.show(&scene(map.width, map.height));
    let mut board = rig.board();
    let start = board.now_ps();
    board.panel.record(true);
    // A pulse is recorded when it ends, so run on for longer than any lasts.
    board.run(Duration::from_nanos((READOUT_PS + 2 * EXPOSURE_PS) / 1000));
    board.panel.record(false);

    let white_ns = EXPOSURE_PS as f64 / 1e3 * rig.plan.white / map.rows as f64;
    let lines = map.height * SCALE;
    let mut image = RgbImage::new((map.width * SCALE) as u32, lines as u32);
    for line in 0..lines {
        let open = start + READOUT_PS * line as u64 / lines as u64;
        let light = board
            .panel
            .recording()
            .light_between(open, open + EXPOSURE_PS);
        let mut pixels = vec![[0; 3]; map.width];
        for (output, led) in map.wired() {
            if usize::from(led.y) == line / SCALE {
                pixels[usize::from(led.x)][usize::from(table_of(led.color))] =
                    light_to_srgb(light[map.index(output)] / white_ns);
            }
        }
        for x in 0..map.width * SCALE {
            image.put_pixel(x as u32, line as u32, Rgb(pixels[x / SCALE]));
        }
    }
    image
}
