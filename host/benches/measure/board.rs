//! Core clocks for each second of wall time, while frames of random bytes stream at 12 Mbaud.

use super::usage::processor_seconds;
use anyhow::{Result, ensure};
use chainlight::testing::{self, Rig};
use chainlight_sim::board::VirtualBoard;
use std::time::Instant;

/// The fastest counts, since other work on the machine can only slow a round down.
const ROUNDS: u64 = 5;
const FRAMES: u64 = 8;

pub fn run() -> Result<()> {
    let cpu_seconds = || processor_seconds("thread-self").ok();
    for name in ["static-64x32", "hub75-64x64"] {
        let mut rig = Rig::new(testing::example(name, ""));
        rig.show(&testing::noise(&rig.display, 0));
        let cpu_start = cpu_seconds();
        let first_tick = rig.board().ticks();
        let mut rates = Vec::new();
        for round in 0..ROUNDS {
            let start = Instant::now();
            let before = rig.board().ticks();
            for frame in 1..=FRAMES {
                let frame = testing::noise(&rig.display, round * FRAMES + frame);
                rig.device.show(&frame)?;
            }
            let shown = rig.exposures().len() as u64;
            ensure!(shown == FRAMES, "{name} showed {shown} of {FRAMES} frames");
            rig.board().run(rig.period());
            let clocks = rig.board().ticks() - before;
            rates.push(clocks as f64 / start.elapsed().as_secs_f64() / 1e6);
        }
        let violations = rig.violations();
        ensure!(violations.is_empty(), "{name}: {}", violations[0]);
        let millions = (rig.board().ticks() - first_tick) as f64 / 1e6;
        let by_cpu = cpu_seconds().zip(cpu_start).map(|(end, start)| {
            format!(
                " ({:.1} M for each second of CPU time)",
                millions / (end - start)
            )
        });
        let fastest = rates.into_iter().fold(0.0, f64::max);
        println!(
            "  {name:<14}{fastest:5.1} M clocks/s{}",
            by_cpu.unwrap_or_default()
        );
    }
    Ok(())
}
