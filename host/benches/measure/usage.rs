//! What Linux says that a process has used.

use anyhow::{Context, Result};
use std::fs;

/// Seconds of user and system time, in hundredths. `task` is `self`, or `thread-self`.
pub fn processor_seconds(task: &str) -> Result<f64> {
    sum_of_times(task, 2)
}

/// The same for this process and its children that have ended.
#[cfg(target_os = "linux")]
pub fn family_seconds() -> Result<f64> {
    sum_of_times("self", 4)
}

fn sum_of_times(task: &str, count: usize) -> Result<f64> {
    let stat =
        fs::read_to_string(format!("/proc/{task}/stat")).context("this topic needs Linux")?;
    let fields = stat
        .rsplit(')')
        .next()
        .unwrap_or_default()
        .split_whitespace();
    let ticks: Result<f64, _> = fields.skip(11).take(count).map(str::parse::<f64>).sum();
    Ok(ticks? / 100.0)
}

/// A number from the status of process `id`, unless it has ended.
pub fn status(id: &str, key: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let (_, rest) = status.split_once(key)?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The most that process `id` has held so far, in KiB.
pub fn peak_kb(id: &str) -> Option<u64> {
    status(id, "VmHWM:")
}
