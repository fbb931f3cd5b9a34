//! How long the search for a slot table takes.

use anyhow::Result;
use chainlight::testing;
use chainlight_spec::plan::Plan;
use std::time::{Duration, Instant};

/// The fastest counts, since other work on the machine can only slow a round down.
const ROUNDS: usize = 5;

pub fn run() -> Result<()> {
    for (name, keys) in [
        ("hub75-64x64", ""),
        ("hub75-64x64", "timing.refresh_hz=3840"),
        ("hub75-64x64", "color.brightness=0.5"),
        ("static-64x32", ""),
        ("static-64x32", "color.brightness=0.2 power.stagger=spread"),
    ] {
        let display = testing::example(name, keys);
        let mut fastest = Duration::MAX;
        for _ in 0..ROUNDS {
            let start = Instant::now();
            std::hint::black_box(Plan::new(&display)?);
            fastest = fastest.min(start.elapsed());
        }
        println!("  {name:<14}{keys:<44}{:4} ms", fastest.as_millis());
    }
    Ok(())
}
