//! The planner beside plain bit planes, on the same gateware, measured from the pins.

mod chart;
mod photographs;

use anyhow::{Context, Result, ensure};
use chainlight::testing::{self, Rig};
use chainlight_spec::{camera::Shutter, display::Display, plan::Plan};
use chart::{Point, Series};
use std::{fs, path::Path};

/// Shows all codes on each row, and prints one line of the table.
fn measure(label: &str, display: Display, plan: Plan) -> Result<Point> {
    let frame = testing::ramp_on_each_row(&display);
    let mut rig = Rig::connect(testing::power_on(&display), display, plan);
    rig.show(&frame);
    let pins = rig.figures();
    let violations = rig.violations();
    ensure!(violations.is_empty(), "{label}: {}", violations[0]);
    let errors = Shutter::USUAL.map(|shutter| rig.camera_error(&frame, &shutter.neighbours()));
    let named =
        (rig.display.timing.shutter).map(|shutter| rig.camera_error(&frame, &[shutter.seconds()]));
    println!(
        "    {label:<26}{:>6.2}{:>7.2}{:>8.1}{:>7}{:>7.1} %{:>6}{:>8}{:>8.0} Hz{:>7.0} Hz{:>7.0} Hz{:>7.1} %",
        errors[0],
        errors[1],
        errors[2],
        named.map(|codes| format!("{codes:.2}")).unwrap_or_default(),
        100.0 * pins.light,
        rig.plan.levels.depth(),
        pins.levels,
        pins.full_depth_hz,
        pins.refresh_hz,
        pins.refresh_dim_hz,
        100.0 * pins.banding,
    );
    Ok(Point {
        light: pins.light,
        error: errors[1],
        bits: rig.plan.levels.depth(),
    })
}

/// The table and the chart of one example. The chart has a point for each of `lights`.
fn compare(name: &str, plain: &[u8], lights: &[f64], others: &[&str], folder: &Path) -> Result<()> {
    println!(
        "  {name:<28}  1/60  1/250  1/1000  named    light  bits  levels full depth   refresh   at 1/64  banding"
    );
    let plain = plain.iter().map(|planes| {
        let display = testing::example(name, &format!("timing.planes={planes}"));
        let plan = Plan::plain(&display);
        measure(&format!("plain, {planes} planes"), display, plan)
    });
    let plain = plain.collect::<Result<_>>()?;
    let planned = |key: &str| {
        let display = testing::example(name, key);
        let plan = Plan::new(&display)?;
        measure(if key.is_empty() { "default" } else { key }, display, plan)
    };
    let mut points = vec![planned("")?];
    for light in lights {
        points.push(planned(&format!("timing.light={light}"))?);
    }
    points.sort_by(|a, b| a.light.total_cmp(&b.light));
    for key in others {
        planned(key)?;
    }
    let display = testing::example(name, "");
    let fastest = Plan::fastest(&display, 0.0).context("there is no table")?;
    measure("highest refresh rate", display, fastest)?;

    let series = |name, color, points| Series {
        name,
        color,
        points,
    };
    let all = [
        series("plain bit planes", "#c2500b", plain),
        series("planned", "#0b6fc2", points),
    ];
    let path = folder.join(format!("{name}-camera-error.svg"));
    Ok(fs::write(path, chart::draw(name, &all))?)
}

pub fn run(command: &Path) -> Result<()> {
    let folder = super::pictures(command)?;
    let others = [
        "color.brightness=0.5",
        "timing.refresh_hz=3840",
        "timing.shutter=1/50",
        "timing.shutter=1/250",
        "timing.shutter=1/500",
        "timing.shutter=1/1000",
    ];
    compare(
        "hub75-64x64",
        &[8, 10, 12],
        &[0.6, 0.7, 0.85, 0.89, 0.93],
        &others,
        &folder,
    )?;
    let others = ["timing.shutter=1/250", "timing.shutter=1/1000"];
    compare(
        "static-64x32",
        &[8, 10, 12, 16],
        &[0.7, 0.96],
        &others,
        &folder,
    )?;
    photographs::save(&folder)?;
    println!("  The charts and photographs are in {}", folder.display());
    Ok(())
}
