//! `map`.

use super::{args::Common, report::to_stdout};
use anyhow::Result;
use chainlight_spec::{display::Display, map::Map};
use serde::{Serialize, Serializer};
use serde_json::json;

/// A wall has millions of LEDs, so each is written as it is found.
#[derive(Serialize)]
struct Listing<'a> {
    height: usize,
    #[serde(serialize_with = "each_led")]
    leds: &'a Display,
    width: usize,
}

fn each_led<S: Serializer>(display: &Display, out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(display.maps().enumerate().flat_map(|(board, map)| {
        map.wired().map(move |(output, led)| {
            json!({"board": board, "lane": output.lane, "row": output.row, "position": output.position, "x": led.x, "y": led.y, "color": led.color.letter()})
        })
    }))
}

pub fn print(common: &Common) -> Result<()> {
    let display = common.display()?;
    if !common.json {
        return to_stdout(|out| {
            Map::csv_lines(display.maps()).try_for_each(|line| out.write_all(line.as_bytes()))
        });
    }
    let Map { width, height, .. } = display.map;
    common.print(
        &Listing {
            height,
            leds: &display,
            width,
        },
        "",
    )
}
