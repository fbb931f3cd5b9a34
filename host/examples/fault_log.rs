//! Tests a sign's LEDs once a minute, and prints each fault when it comes and when it goes.
//!
//! `cargo run --example fault_log -- DISPLAY.toml [PORT|sim|preview] [ROUNDS]`

use anyhow::{Context, Result};
use chainlight::{Options, Test};
use std::time::{Duration, UNIX_EPOCH};

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments
        .next()
        .context("usage: fault_log DISPLAY.toml [PORT|sim|preview] [ROUNDS]")?;
    let options = match arguments.next() {
        Some(port) => Options::new()
            .simulated(port == "sim")
            .preview(port == "preview")
            .port(port),
        None => Options::new(),
    };
    let rounds = arguments
        .next()
        .map_or(Ok(u64::MAX), |text| text.parse())
        .context("ROUNDS is a whole number")?;

    let mut display = options.open(file)?;
    let mut known = Vec::new();
    for round in 0..rounds {
        if round > 0 {
            display.wait(Duration::from_secs(60))?;
        }
        let faults = display.diagnose(Test::Open)?;
        let time = UNIX_EPOCH.elapsed()?.as_secs();
        for fault in faults.iter().filter(|fault| !known.contains(*fault)) {
            println!("{time} new: {fault}");
        }
        for fault in known.iter().filter(|fault| !faults.contains(fault)) {
            println!("{time} gone: {fault}");
        }
        println!("{time} faults: {}", faults.len());
        known = faults;
    }
    Ok(())
}
