//! The manual's drawings: the pins from a trace, and the wirings from their maps.

mod layouts;
mod schematic;
mod two_clocks;

use anyhow::{Context, Result};
use chainlight::testing::{self, Rig, files};
use chainlight_sim::pins::Pins;
use chainlight_spec::{display::wiring::PRESETS, map::Map};
use std::path::Path;

const CLOCKS: usize = 300;

fn svg(width: usize, height: usize, body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
    )
}

fn label(x: usize, y: usize, text: &str) -> String {
    format!("<text x='{x}' y='{y}'>{text}</text>\n")
}

/// The clocks round a change of row.
fn timing() -> Result<String> {
    let mut rig = Rig::new(testing::example(
        "hub75-128x64",
        "board.layout=hub75x2 panel.width=16 timing.planes=4 color.brightness=0.6",
    ));
    rig.show(&testing::noise(&rig.display, 1));
    let pins = rig.pins(rig.period());
    let change = (CLOCKS..pins.len() - CLOCKS).find(|&at| pins[at].row & 1 > pins[at - 1].row & 1);
    let pins = &pins[change.context("no row changes")? - CLOCKS / 2..][..CLOCKS];
    type PinLevel = fn(&Pins) -> bool;
    let traces: [(&str, PinLevel); 6] = [
        ("led_clk", |pins| pins.clk),
        ("led_sdi[0]", |pins| pins.sdi & 1 == 1),
        ("led_le", |pins| pins.le),
        ("led_row[0]", |pins| pins.row & 1 == 1),
        ("led_oe_n[0]", |pins| pins.lit & 1 == 0),
        ("led_oe_n[1]", |pins| pins.lit & 2 == 0),
    ];
    let mut body = String::new();
    for (micros, clock) in (0..CLOCKS).step_by(99).enumerate() {
        let x = 90 + 3 * clock;
        body += &format!(
            "<path d='M{x} 8V200' stroke='#ddd'/>\n{}",
            label(x - 12, 215, &format!("{} µs", 2 * micros))
        );
    }
    for (line, (name, level)) in traces.into_iter().enumerate() {
        let y = |pins: &Pins| 32 * line + if level(pins) { 12 } else { 30 };
        let runs = pins
            .chunk_by(|a, b| level(a) == level(b))
            .map(|run| format!("V{}h{}", y(&run[0]), 3 * run.len()));
        body += &label(6, 32 * line + 26, name);
        body += &format!(
            "<path d='M90 {}{}' fill='none' stroke='#0a58a8'/>\n",
            y(&pins[0]),
            String::from_iter(runs)
        );
    }
    Ok(svg(3 * CLOCKS + 110, 225, &body))
}

/// The way of lane 0 through the LEDs of row 0, from position 0.
fn path(map: &Map, (left, top): (usize, usize), pitch: usize) -> String {
    let leds = map.wired().filter(|(at, _)| at.lane == 0 && at.row == 0);
    let points: Vec<_> = leds
        .map(|(_, led)| {
            (
                left + 4 + 8 * usize::from(led.x),
                top + 8 + pitch * usize::from(led.y),
            )
        })
        .collect();
    let step = |pair: &[(usize, usize)]| {
        let ((x, y), (to_x, to_y)) = (pair[0], pair[1]);
        let style = if y == to_y && x.abs_diff(to_x) == 8 {
            "stroke='#0a58a8' stroke-width='4'"
        } else {
            "stroke='#e08a00'"
        };
        format!("<path d='M{x} {y}L{to_x} {to_y}' {style}/>")
    };
    let (x, y) = points[0];
    format!(
        "{}<circle cx='{x}' cy='{y}' r='5' fill='#c01c28'/>\n",
        points.windows(2).map(step).collect::<String>()
    )
}

fn wirings() -> String {
    let drawing = |(index, preset): (usize, &chainlight_spec::display::wiring::Preset)| {
        let bands = preset.bands.split(' ').count();
        let keys = format!(
            "panel.wiring={} panel.height={} panel.colors=single",
            preset.name,
            4 * bands
        );
        let (left, top) = (15 + 290 * (index % 3), 25 + 90 * (index / 3));
        let name = label(left, top - 5, &format!("{}: {}", preset.name, preset.bands));
        name + &path(
            &testing::example("outdoor-32x16", &keys).map,
            (left, top),
            16 / bands,
        )
    };
    svg(
        870,
        370,
        &PRESETS.iter().enumerate().map(drawing).collect::<String>(),
    )
}

pub fn run(command: &Path) -> Result<()> {
    let folder = super::pictures(command)?;
    files::write(&folder.join("timing.svg"), timing()?)?;
    files::write(&folder.join("wirings.svg"), wirings())?;
    files::write(&folder.join("two-clocks.svg"), two_clocks::draw()?)?;
    for (name, drawing) in layouts::all()? {
        files::write(&folder.join(name), drawing)?;
    }
    println!("  the drawings are in {}", folder.display());
    Ok(())
}
