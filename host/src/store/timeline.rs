//! When each frame of a show appears, on all of its boards.

use super::track::{Join, Track};
use crate::{
    config::Part,
    device::{Allowance, SETTLE_TIME, STEP_TIME},
    frame::Frame,
};
use std::time::Duration;

/// The longest time between two cues. The player's timer holds 5.4 s at the fastest core clock.
const MAX_CUE_INTERVAL: Duration = Duration::from_secs(5);

/// The time of the show begins with its first frame.
#[derive(Default)]
pub struct Timeline {
    pub tracks: Vec<Track>,
    tolerance: u8,
    /// When the last cue is.
    now: Duration,
    /// When the next frame is due.
    pub due: Duration,
    /// The frame on display, and since when it has been.
    shown: Option<(Frame, Duration)>,
    /// What the boards took to stage that frame.
    staging_time: Duration,
    /// Whether a current limit has dimmed any frame.
    pub has_dimmed: bool,
    /// For each frame that is shown, when its time is over.
    pub frame_ends: Vec<Duration>,
}

impl Timeline {
    pub fn new(parts: &[Part], tolerance: u8) -> Self {
        Self {
            tracks: parts.iter().cloned().map(Track::new).collect(),
            tolerance,
            ..Self::default()
        }
    }

    /// The bytes of the longest track.
    pub fn length(&self) -> usize {
        self.tracks.iter().map(Track::length).max().unwrap_or(0)
    }

    /// Whether the boards are so far behind that a frame of `duration` would be over before it began.
    pub fn is_too_late_for(&self, duration: Option<Duration>) -> bool {
        self.shown.is_some() && duration.is_some_and(|time| self.now >= self.due + time)
    }

    /// Leaves out a frame.
    pub fn skip(&mut self, duration: Duration) {
        self.due += duration;
        self.frame_ends.pop();
        self.frame_ends.push(self.due);
    }

    /// Shows `frame` when it is due. With no `duration`, the next follows as soon as the boards can show it.
    pub fn show(&mut self, frame: &Frame, duration: Option<Duration>) {
        self.wait();
        let since = match self.shown.take() {
            Some((shown, since)) if shown == *frame => since,
            _ => self.due,
        };
        let end = self.due + duration.unwrap_or_default();
        let allowance = self.allowance(end - since);
        let dimmings = self
            .tracks
            .iter()
            .map(|track| track.encoder.dimming_for(frame));
        let dimming = dimmings.max().unwrap_or(0);
        self.has_dimmed |= dimming > 0;
        for track in &mut self.tracks {
            track.encoder.least_dimming = dimming;
            track.stage(frame, self.due.max(self.now), allowance);
        }
        self.staging_time = self.busy_time();
        self.cue(self.due, true);
        self.resend_startup();
        self.shown = Some((frame.clone(), since));
        self.due = duration.map_or(self.now, |_| end);
        self.frame_ends.push(self.due);
    }

    /// What a picture may give up if it has been on display for `time` when its frame ends.
    fn allowance(&self, time: Duration) -> Allowance {
        match time < SETTLE_TIME {
            true => Allowance {
                tolerance: self.tolerance,
                bytes: 0,
            },
            false => Allowance::EXACT,
        }
    }

    fn busy_time(&self) -> Duration {
        let times = self.tracks.iter().map(Track::busy_time);
        times.max().unwrap_or_default()
    }

    /// Adds a cue at `time`, or as soon after it as every board is ready.
    fn cue(&mut self, time: Duration, is_frame: bool) {
        if !self.frame_ends.is_empty() {
            self.now = time.max(self.now + self.busy_time());
        }
        for track in &mut self.tracks {
            track.cue(self.now, is_frame);
        }
    }

    fn resend_startup(&mut self) {
        for track in &mut self.tracks {
            track.resend_startup(self.now);
        }
    }

    /// Does what a host does until the next frame is due: it brightens the picture as the current limit
    /// allows, and sends the start-up words.
    fn wait(&mut self) {
        let Some((frame, since)) = self.shown.take() else {
            return;
        };
        let allowance = self.allowance(self.due - since);
        let margin = self.staging_time.max(STEP_TIME);
        let mut time = self.now + STEP_TIME;
        while time + margin <= self.due {
            let mut needs_cue = time >= self.now + MAX_CUE_INTERVAL - margin.min(MAX_CUE_INTERVAL);
            for track in &mut self.tracks {
                needs_cue |= track.encoder.owes_startup(time);
                if track.encoder.needs_refresh(time, None) {
                    track.stage(&frame, time, allowance);
                    needs_cue = true;
                }
            }
            if needs_cue {
                self.cue(time, false);
                self.resend_startup();
            }
            time = time.max(self.now) + STEP_TIME;
        }
        self.shown = Some((frame, since));
    }

    /// Makes the place after the last frame a join, on each track.
    pub fn join(&mut self) -> Vec<Join> {
        let tracks = self.tracks.iter_mut();
        tracks.map(|track| track.join(self.now)).collect()
    }

    /// Ends the show: when the next frame is due, the frame before `joins` is shown, and the show goes on
    /// from there. Gives the time of that cue.
    pub fn loop_to(&mut self, joins: &[Join]) -> Duration {
        self.wait();
        let tracks = self.tracks.iter_mut().zip(joins);
        let swaps: Vec<_> = tracks.map(|(track, join)| track.stage_join(join)).collect();
        self.cue(self.due, true);
        for ((track, join), swap) in self.tracks.iter_mut().zip(joins).zip(swaps) {
            track.lead_to(join, swap);
        }
        self.now
    }
}
