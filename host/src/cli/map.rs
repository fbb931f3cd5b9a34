//! `map`.

use super::args::Common;
use anyhow::Result;
use chainlight_spec::map::Map;
use serde_json::json;

pub fn print(common: &Common) -> Result<()> {
    let display = common.display()?;
    if !common.json {
        return common.print(&(), Map::to_csv(display.maps()));
    }
    let mut leds = Vec::new();
    for (board, map) in display.maps().enumerate() {
        leds.extend(map.wired().map(|(output, led)| {
            json!({"board": board, "lane": output.lane, "row": output.row, "position": output.position, "x": led.x, "y": led.y, "color": led.color.letter()})
        }));
    }
    let Map { width, height, .. } = display.map;
    common.print(&json!({"width": width, "height": height, "leds": leds}), "")
}
