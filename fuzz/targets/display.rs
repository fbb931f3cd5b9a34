//! A display file gives an error that prints, or a map that fits its canvas and its layout.
//!
//! The input is split at zero bytes: the display file, any file that it names, then overrides.
#![no_main]

use chainlight_spec::display::Display;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let mut parts = text.split('\0');
    let mut part = || parts.next().unwrap_or_default();
    let (file, named) = (part(), part());
    let overrides: Vec<String> = parts.map(String::from).collect();
    match Display::parse(file, &overrides, &|_| Ok(named.into())) {
        Ok(display) => {
            let map = &display.map;
            assert!(map.lanes <= display.board.layout.pinout.lanes());
            for (output, led) in map.wired() {
                assert!(usize::from(led.x) < map.width && usize::from(led.y) < map.height);
                assert!(display.milliamps(output.lane, output.position).is_finite());
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
