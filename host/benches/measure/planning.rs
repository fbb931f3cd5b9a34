//! How long the search for a slot table takes, and how long it takes to rescale one.

use anyhow::Result;
use chainlight::testing;
use chainlight_spec::plan::Plan;
use std::{
    fs,
    hint::black_box,
    time::{Duration, Instant},
};

/// The fastest counts, since other work on the machine can only slow a round down.
const ROUNDS: usize = 5;

fn fastest_ms<T>(work: impl Fn() -> T) -> f64 {
    let round = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    };
    1e3 * (0..ROUNDS)
        .map(round)
        .fold(Duration::MAX, Duration::min)
        .as_secs_f64()
}

fn examples() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(testing::example_path("any").with_file_name(""))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        names.extend(name.strip_suffix(".toml").map(String::from));
    }
    names.sort();
    Ok(names)
}

pub fn run() -> Result<()> {
    let examples = examples()?;
    let changed = [
        ("hub75-64x64", "timing.light=0.6"),
        ("hub75-64x64", "timing.shutter=1/250"),
        ("hub75-64x64", "timing.refresh_hz=3840"),
        ("hub75-64x64", "color.brightness=0.5"),
        ("static-64x32", "color.brightness=0.2 power.stagger=spread"),
    ];
    for (name, keys) in examples
        .iter()
        .map(|name| (name.as_str(), ""))
        .chain(changed)
    {
        let display = testing::example(name, keys);
        let plan = Plan::new(&display)?;
        let search = fastest_ms(|| Plan::new(&display));
        let rescale = fastest_ms(|| plan.dimmed(&display, 0.7));
        println!("  {name:<15}{keys:<44}{search:4.0} ms; {rescale:.2} ms to rescale");
    }
    Ok(())
}
