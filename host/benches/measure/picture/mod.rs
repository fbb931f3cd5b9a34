//! The planner beside plain bit planes, on the same gateware, measured from the pins.

mod chart;
mod photograph;

use anyhow::{Result, ensure};
use chainlight::testing::{self, Rig};
use chainlight_sim::figures::Figures;
use chainlight_spec::{display::Display, plan::Plan};
use chart::Series;
use std::{fs, path::Path};

/// The least light of each point on the chart, in percent.
const LIGHTS: [u8; 8] = [95, 90, 85, 75, 65, 55, 45, 35];

/// Shows a ramp of all codes, and prints one line of the table.
fn measure(label: &str, display: &Display, plan: Plan) -> Result<(Rig, Figures)> {
    let mut rig = Rig::connect(testing::power_on(display), display.clone(), plan);
    rig.show(&testing::ramp(display));
    let pins = rig.figures();
    let violations = rig.violations();
    ensure!(violations.is_empty(), "{label}: {}", violations[0]);
    println!(
        "    {label:<24}{:>4}{:>8}{:>7.0} Hz{:>7.0} Hz{:>7.1} %{:>9.0} Hz{:>6.1} %",
        rig.plan.levels.depth(),
        pins.levels,
        pins.refresh_hz,
        pins.refresh_dim_hz,
        100.0 * pins.banding,
        pins.full_depth_hz,
        100.0 * pins.light,
    );
    Ok((rig, pins))
}

/// The table, the photographs and the chart of one example.
fn compare(name: &str, wishes: &[u32], fewer_planes: [u8; 2], folder: &Path) -> Result<()> {
    println!("  {name:<26}bits  levels   refresh   at 1/64  banding  full depth   light");
    let display = testing::example(name, "");
    let photographed = |label: &str, file: &str, display: &Display, plan| -> Result<Figures> {
        let (mut rig, figures) = measure(label, display, plan)?;
        photograph::take(&mut rig).save(folder.join(format!("{name}-{file}.png")))?;
        Ok(figures)
    };

    let mut plain = Vec::new();
    for planes in fewer_planes {
        let display = testing::example(name, &format!("timing.planes={planes}"));
        let label = format!("plain, {planes} planes");
        plain.push(measure(&label, &display, Plan::plain(&display))?.1);
    }
    plain.push(photographed(
        "plain",
        "plain",
        &display,
        Plan::plain(&display),
    )?);
    photographed("planned", "planned", &display, Plan::new(&display)?)?;
    for wish in wishes {
        let key = format!("timing.refresh_hz={wish}");
        let display = testing::example(name, &key);
        photographed(&key, &wish.to_string(), &display, Plan::new(&display)?)?;
    }
    let mut fastest = Vec::new();
    for percent in LIGHTS {
        if let Some(plan) = Plan::fastest(&display, f64::from(percent) / 100.0) {
            fastest.push(measure(&format!("fastest at {percent} % light"), &display, plan)?.1);
        }
    }

    let series = |name, color, points| Series {
        name,
        color,
        points,
    };
    let all = [
        series("planned", "#0b6fc2", fastest),
        series("plain bit planes", "#c2500b", plain),
    ];
    let path = folder.join(format!("{name}-refresh.svg"));
    Ok(fs::write(path, chart::draw(name, &all))?)
}

pub fn run(command: &Path) -> Result<()> {
    let folder = super::pictures(command)?;
    compare("hub75-64x64", &[3840], [8, 10], &folder)?;
    compare("static-64x32", &[], [10, 13], &folder)?;
    println!("  The charts and photographs are in {}", folder.display());
    Ok(())
}
