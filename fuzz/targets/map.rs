//! A map gives an error, or whole chips with every LED on the canvas, and then reads back.
#![no_main]

use chainlight_spec::map::Map;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(Ok(maps)) = chainlight_spec::decode::decode(bytes).map(|text| Map::from_csv(&text, 16))
    else {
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
        Map::from_csv(&String::from_iter(Map::csv_lines(&maps)), 16).unwrap(),
        maps
    );
});
