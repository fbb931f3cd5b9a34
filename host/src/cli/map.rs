//! `map`.

use super::args::Common;
use anyhow::Result;
use serde_json::json;

pub fn print(common: &Common) -> Result<()> {
    let map = common.display()?.map;
    if !common.json {
        return common.print(&(), map.to_csv());
    }
    let leds = map.wired().map(|(output, led)| {
        json!({"board": 0, "lane": output.lane, "row": output.row, "position": output.position, "x": led.x, "y": led.y, "color": led.color.letter()})
    });
    common.print(
        &json!({"width": map.width, "height": map.height, "leds": leds.collect::<Vec<_>>()}),
        "",
    )
}
