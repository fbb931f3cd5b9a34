//! Makes a schedule take an exact time, for a named shutter.

use super::{Clocking, Schedule, bisect::highest};
use crate::protocol::MAX_TICKS;

/// `schedule(room)` has `room` of the full light, and time for it. This takes the one with the most that
/// fits in `period` ticks, and fills what is left with a longer gap at the end of each of its `repeats`.
pub fn fit(
    schedule: impl Fn(f64) -> Schedule,
    period: f64,
    repeats: usize,
    clocking: &Clocking,
) -> Schedule {
    let fits = |schedule: &Schedule| schedule.period(clocking) as f64 <= period;
    let mut fitting = schedule(1.0);
    if !fits(&fitting) {
        fitting = schedule(highest(0.0, 1.0, 10, |room| fits(&schedule(room))));
    }
    let padded = |ticks: f64| {
        let mut padded = fitting.clone();
        let scans = padded.scans.len() / repeats;
        for repeat in padded.scans.chunks_mut(scans) {
            let scan = &mut repeat[scans - 1];
            let is_first = scan.len() == 1;
            if let Some(last) = scan.last_mut() {
                last.gap = (last.gap + ticks as u32).min(MAX_TICKS);
                last.quiet |= last.must_be_quiet(is_first, clocking);
            }
        }
        padded
    };
    padded(highest(0.0, 32768.0, 15, |ticks| fits(&padded(ticks))))
}
