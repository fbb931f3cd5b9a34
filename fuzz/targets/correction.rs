//! A correction table gives an error on one of its lines, or a factor from 0 to 1 for every LED.
#![no_main]

use chainlight_spec::correction::Correction;
use chainlight_spec::map::{Color, Led};

const WIDTH: u16 = 5;
const HEIGHT: u16 = 3;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    match Correction::from_csv(&text, WIDTH.into(), HEIGHT.into()) {
        Ok(correction) => {
            for pixel in 0..WIDTH * HEIGHT {
                let (x, y) = (pixel % WIDTH, pixel / WIDTH);
                for color in [Color::Red, Color::Green, Color::Blue, Color::Single] {
                    assert!((0.0..=1.0).contains(&correction.factor(Led { x, y, color })));
                }
            }
        }
        Err(error) => assert!((1..=text.lines().count().max(1)).contains(&error.line)),
    }
});
