//! `map`.

use crate::{cli::options::Common, output::console::to_stdout};
use anyhow::Result;
use chainlight_spec::{display::Display, map::Map};
use clap::Args;
use serde::{Serialize, Serializer};
use serde_json::json;

/// Print the pixel mapping as CSV: the driver output that each LED is connected to
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight map -d examples/static-64x32.toml > map.csv")]
pub struct MapArgs {}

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

pub fn run(common: &Common) -> Result<()> {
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
