//! The manual's photographs of a dark scene.

use anyhow::Result;
use chainlight::testing::{self, Frame, Rig};
use chainlight_spec::{camera::Shutter, plan::Plan};
use image::ColorType;
use std::path::Path;

/// Sensor pixels along each side of a display pixel.
const SCALE: usize = 4;

/// Dusk over hills, with a moon. It is smooth, so any stripe is the shutter's.
fn scene(width: usize, height: usize) -> Frame {
    Frame::from_fn(width, height, |x, y| {
        let (across, down) = (x as f64 / width as f64, y as f64 / height as f64);
        let ridge = 0.72 + 0.06 * (7.0 * across).sin() + 0.03 * (17.0 * across).cos();
        let from_moon = (across - 0.72).hypot(down - 0.24);
        let glow = 45.0 * (-from_moon / 0.15).exp();
        let codes = if down > ridge {
            [14.0, 44.0 - 22.0 * down, 22.0]
        } else if from_moon < 0.07 {
            [150.0, 150.0, 135.0]
        } else {
            [
                18.0 + 120.0 * down * down + glow,
                26.0 + 40.0 * down + glow,
                72.0 + glow,
            ]
        };
        codes.map(|code| code as u8)
    })
}

/// All are taken at 1/250 s.
pub fn save(folder: &Path) -> Result<()> {
    for (name, keys) in [
        ("plain", ""),
        ("default", ""),
        ("shutter", "timing.shutter=1/250"),
    ] {
        let display = testing::example("hub75-64x64", keys);
        let plan = match name {
            "plain" => Plan::plain(&display),
            _ => Plan::new(&display)?,
        };
        let frame = scene(display.map.width, display.map.height);
        let mut rig = Rig::connect(testing::power_on(&display), display, plan);
        let Frame { width, height, rgb } = rig.photograph(&frame, Shutter::USUAL[1], SCALE);
        let path = folder.join(format!("photograph-{name}.png"));
        image::save_buffer(path, &rgb, width as u32, height as u32, ColorType::Rgb8)?;
    }
    Ok(())
}
