//! Takes a clip frame by frame, keeps it within the flash, and finds where it can loop.

use super::{
    StoreError, StoreOptions,
    show::{BoardShow, EncodedShow},
    timeline::Timeline,
    track::{Join, Track},
};
use crate::{config::Part, link::ShowHeader, source::Timed};
use std::{collections::VecDeque, time::Duration};

/// The current limit remembers the frames of the last second, and takes up to two more to brighten. So a
/// show that it dims loops back to this far into the clip, where the first pass and the later ones agree.
const LEAD_IN: Duration = Duration::from_secs(3);

/// How many frames are tried with a tolerance before that is advised, the tolerance, and the share of their
/// bytes that it must save.
const TRIAL_FRAMES: usize = 12;
const TRIAL_TOLERANCE: u8 = 2;
const LEAST_SAVING: f64 = 0.05;

/// A place that the show can loop back to: just after one of its frames.
struct LoopStart {
    joins: Vec<Join>,
    /// The frame's number in the clip, and among the frames that are shown.
    in_clip: usize,
    shown: usize,
    time: Duration,
    /// The length of the show up to here.
    bytes: usize,
}

/// A clip on its way into a show.
#[derive(Default)]
pub struct Recording<'a> {
    parts: &'a [Part],
    options: StoreOptions,
    timeline: Timeline,
    has_limit: bool,
    /// The clip's first frames, which the loop needs again.
    head: Vec<Timed>,
    /// The first frame, and then the first after [`LEAD_IN`] if there is a current limit.
    starts: Vec<LoopStart>,
    /// The length and the time of the show after each frame of the clip.
    totals: Vec<(usize, Duration)>,
    /// The clip's last [`TRIAL_FRAMES`].
    recent: VecDeque<Timed>,
    dropped: u64,
    /// As [`EncodedShow::tolerance_would_help`].
    tolerance_would_help: bool,
}

impl<'a> Recording<'a> {
    pub fn new(parts: &'a [Part], options: StoreOptions) -> Self {
        Self {
            timeline: Timeline::new(parts, options.tolerance),
            parts,
            options,
            has_limit: (parts.iter()).any(|part| part.display.power.limit_amps.is_some()),
            ..Self::default()
        }
    }

    /// Takes the clip's next frame.
    pub fn push(&mut self, timed: &Timed) -> Result<(), StoreError> {
        if self.needs_head() {
            self.head.push(timed.clone());
        }
        if self.recent.len() == TRIAL_FRAMES {
            self.recent.pop_front();
        }
        self.recent.push_back(timed.clone());
        if !self.add(self.totals.len(), timed)? {
            if self.dropped == 0 {
                self.tolerance_would_help = self.try_tolerance();
            }
            self.dropped += 1;
        }
        self.totals
            .push((self.timeline.length(), self.timeline.due));
        Ok(())
    }

    /// Closes the loop, and gives the show under `name`.
    pub fn finish(mut self, name: &str) -> Result<EncodedShow, StoreError> {
        let &(_, pass_time) = self.totals.last().ok_or(StoreError::NoFrames)?;
        let frames = self.timeline.frame_ends.len();

        let index = self.find_loop()?;
        let (timeline, start) = (&mut self.timeline, &self.starts[index]);
        let period_time = timeline.loop_to(&start.joins) - start.time;
        let period = (timeline.frame_ends.len() - start.shown, period_time);
        let mut frame_ends = timeline.frame_ends.clone();
        frame_ends.push(frame_ends[start.shown] + period_time);
        for (track, join) in timeline.tracks.iter_mut().zip(&self.starts[0].joins) {
            track.add_warm_entries(join);
        }
        self.check_room()?;

        let share = |track: Track| {
            let canvas = &track.encoder.display.map;
            let header = ShowHeader {
                name: name.into(),
                frames: frames as u32,
                seconds: (pass_time.as_secs_f64() * 1e3).round() / 1e3,
                width: canvas.width as u16,
                height: canvas.height as u16,
                bytes: track.length() as u32,
            };
            BoardShow {
                bytes: track.encode(&header),
                header,
                swaps: track.swaps,
            }
        };
        Ok(EncodedShow {
            boards: self.timeline.tracks.into_iter().map(share).collect(),
            dropped: self.dropped,
            tolerance_would_help: self.tolerance_would_help,
            frame_ends,
            period,
        })
    }

    /// Adds the clip's frame number `in_clip`, unless it would come too late. Says whether it did.
    fn add(&mut self, in_clip: usize, timed: &Timed) -> Result<bool, StoreError> {
        let timeline = &mut self.timeline;
        if timeline.is_too_late_for(timed.duration) {
            timeline.skip(timed.duration.unwrap_or_default());
            return Ok(false);
        }
        let time = timeline.due;
        timeline.show(&timed.frame, timed.duration);
        let is_late_start = self.has_limit && self.starts.len() == 1 && time >= LEAD_IN;
        if self.starts.is_empty() || is_late_start {
            self.starts.push(LoopStart {
                joins: timeline.join(),
                in_clip,
                shown: timeline.frame_ends.len() - 1,
                time,
                bytes: timeline.length(),
            });
        }
        self.check_room().map(|()| true)
    }

    /// Whether a later frame of the clip may still become a loop's start, or be part of a short loop.
    fn needs_head(&self) -> bool {
        self.timeline.due <= LEAD_IN || (self.has_limit && self.starts.len() == 1)
    }

    /// Goes on into the clip's next passes until the show can loop, and gives where to.
    fn find_loop(&mut self) -> Result<usize, StoreError> {
        let rounds = self
            .timeline
            .tracks
            .iter()
            .map(|track| track.encoder.round_time());
        let round = rounds.max().unwrap_or_default();
        let head = std::mem::take(&mut self.head);
        let mut in_clip = 0;
        loop {
            let index = usize::from(self.timeline.has_dimmed);
            let closes = |start: &LoopStart| {
                start.in_clip == in_clip && self.timeline.due >= start.time + round
            };
            // Only a clip that is shorter than its head can need more than the head.
            if self.starts.get(index).is_some_and(closes) || in_clip == head.len() {
                return Ok(index);
            }
            self.add(in_clip, &head[in_clip])?;
            in_clip = (in_clip + 1) % self.totals.len();
        }
    }

    /// Whether [`TRIAL_TOLERANCE`] would make the recent frames smaller. Stills and flat colours gain nothing.
    fn try_tolerance(&self) -> bool {
        let bytes = |tolerance| {
            let mut timeline = Timeline::new(self.parts, tolerance);
            let empty = timeline.length();
            for Timed { frame, duration } in &self.recent {
                timeline.show(frame, *duration);
            }
            (timeline.length() - empty) as f64
        };
        bytes(TRIAL_TOLERANCE) < (1.0 - LEAST_SAVING) * bytes(self.options.tolerance)
    }

    fn check_room(&self) -> Result<(), StoreError> {
        if self.timeline.length() <= self.options.room {
            return Ok(());
        }
        // What follows the last frame: the lead-in again, the frame that closes the loop, and the warm entries.
        let lengths = self.totals.windows(2).map(|pair| pair[1].0 - pair[0].0);
        let largest = lengths.max().unwrap_or(0);
        let lead_in = self.starts.get(1).map_or(0, |start| start.bytes);
        let reserve = 2 * lead_in + 2 * largest + 4 * self.starts[0].bytes;
        let fits = |&(bytes, _): &(usize, Duration)| bytes + reserve <= self.options.room;
        let frames = self.totals.partition_point(fits);
        Err(StoreError::TooLong {
            frames: frames as u64,
            time: self.totals[..frames]
                .last()
                .map_or(Duration::ZERO, |total| total.1),
            tolerance_would_help: self.try_tolerance(),
        })
    }
}
