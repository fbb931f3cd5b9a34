//! A map gives an error, or whole chips with every LED on the canvas, and then reads back.
#![no_main]

use chainlight_spec::map::Map;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(maps) = Map::from_csv(bytes, 16) else {
        return;
    };
    for map in &maps {
        assert_eq!(map.positions % 16, 0);
        assert_eq!(map.leds.len(), map.lanes * map.rows * map.positions);
        for (_, led) in map.wired() {
            assert!(usize::from(led.x) < map.width && usize::from(led.y) < map.height);
        }
    }
    assert_eq!(
        Map::from_csv(Map::to_csv(&maps).as_bytes(), 16).unwrap(),
        maps
    );
});
