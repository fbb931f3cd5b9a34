//! A PCF file gives an error that prints, or ports that the gateware can drive.
#![no_main]

use chainlight_spec::layout::{Layout, MAX_GROUPS, MAX_LANES, MAX_ROW_PINS};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Layout::parse("fuzz.pcf", &String::from_utf8_lossy(bytes)) {
        Ok(layout) => {
            let pinout = layout.pinout;
            assert!((1..=MAX_LANES).contains(&pinout.data_pins));
            assert!((1..=MAX_GROUPS).contains(&pinout.groups));
            assert_eq!(pinout.group_of(pinout.lanes() - 1), pinout.groups - 1);
            assert!(pinout.row_pins <= MAX_ROW_PINS && pinout.sdo_lanes <= pinout.lanes());
            assert!((0..pinout.lanes()).all(|lane| pinout.pin_of(lane).0 < pinout.data_pins));
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
