//! Turns a clip into a show that boards play from their flash, with no host. No I/O.
//!
//! `docs/show-format.md` has the format, and `docs/standalone.md` says what a board does with it.

mod chain;
mod timeline;
mod track;

use crate::{
    config::Part,
    link::ShowHeader,
    playback::{LOOPED_STILL_TIME, player::Pace},
    source::{Source, Timed, media::MediaError},
};
use chainlight_spec::protocol::player::{ERASED, FLASH_BYTES, SHOW_ADDRESS};
use std::time::Duration;
use timeline::Timeline;
use track::{Join, Track};

/// The bytes that the flash has for a show.
pub const ROOM: usize = FLASH_BYTES - SHOW_ADDRESS;

/// The current limit remembers the frames of the last second, and takes up to two more to brighten. So a
/// show that it dims loops back to this far into the clip, where the first pass and the later ones agree.
const LEAD_IN: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, Copy)]
pub struct StoreOptions {
    pub pace: Pace,
    /// Take only this many of the clip's frames.
    pub frames: Option<u64>,
    /// The most that a code may be off while the picture moves.
    pub tolerance: u8,
    /// The most bytes that a board's show may take.
    pub room: usize,
}

impl Default for StoreOptions {
    fn default() -> Self {
        Self {
            pace: Pace::default(),
            frames: None,
            tolerance: 0,
            room: ROOM,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    Media(#[from] MediaError),
    #[error(
        "the show is too long for the flash, so nothing was erased or written; its first {:.1} s \
         would fit, which is {frames} frames. Cut it to that, or make it smaller with --tolerance 2",
        (.time.as_secs_f64() * 10.0).floor() / 10.0
    )]
    TooLong { frames: u64, time: Duration },
    #[error("these frames have no frame rate of their own; give one with --fps")]
    NoPace,
    #[error("there is no frame to store; check the files and --start")]
    NoFrames,
}

/// One board's share of a show.
pub struct BoardShow {
    pub header: ShowHeader,
    /// For the flash from [`SHOW_ADDRESS`] on.
    pub bytes: Vec<u8>,
    /// For each swap up to the end of the first loop, whether it shows a new frame.
    swaps: Vec<bool>,
}

impl BoardShow {
    /// The flash's contents from address 0, with `bitstream` before the show.
    pub fn image(&self, bitstream: &[u8]) -> Vec<u8> {
        let mut image = bitstream.to_vec();
        image.resize(SHOW_ADDRESS, ERASED);
        image.extend(&self.bytes);
        image
    }
}

/// A show for each board of a display.
pub struct EncodedShow {
    pub boards: Vec<BoardShow>,
    /// The clip's frames that were left out, because the boards could not have shown them in time.
    pub dropped: u64,
    /// For each frame up to the one that closes the loop, when its time is over.
    frame_ends: Vec<Duration>,
    /// The frames of one loop, and their time.
    period: (usize, Duration),
}

impl EncodedShow {
    /// When the first `frames` frames are over, from the start of the first.
    pub fn time_of(&self, frames: u64) -> Duration {
        let (loops, frames) = self.unroll(frames);
        self.frame_ends[frames - 1] + self.period.1.mul_f64(loops as f64)
    }

    /// How many swaps `board` makes to show the first `frames` frames.
    pub fn swaps_for(&self, board: usize, frames: u64) -> u64 {
        let swaps = self.boards[board].swaps.iter().zip(1..);
        let counts: Vec<u64> = swaps
            .filter_map(|(&new, count)| new.then_some(count))
            .collect();
        let (loops, frames) = self.unroll(frames);
        let before_the_loop = counts[counts.len() - 1 - self.period.0];
        let in_a_loop = self.boards[board].swaps.len() as u64 - before_the_loop;
        counts[frames - 1] + loops.saturating_mul(in_a_loop)
    }

    /// `frames` as whole loops, and from 1 up to as many frames as the first loop ends with.
    fn unroll(&self, frames: u64) -> (u64, usize) {
        let over = frames.saturating_sub(self.frame_ends.len() as u64);
        let loops = over.div_ceil(self.period.0 as u64);
        (
            loops,
            (frames - loops * self.period.0 as u64).max(1) as usize,
        )
    }
}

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
struct Recording {
    timeline: Timeline,
    options: StoreOptions,
    has_limit: bool,
    /// The clip's first frames, which the loop needs again.
    head: Vec<Timed>,
    /// The first frame, and then the first after [`LEAD_IN`] if there is a current limit.
    starts: Vec<LoopStart>,
    /// The length and the time of the show after each frame of the clip.
    totals: Vec<(usize, Duration)>,
}

impl Recording {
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
        let rounds = self.timeline.tracks.iter().map(Track::round_time);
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
        })
    }
}

/// The clip's frames, each with the duration that `pace` gives it.
fn paced(
    mut source: Box<dyn Source>,
    options: StoreOptions,
) -> impl Iterator<Item = Result<Timed, StoreError>> {
    let most = options.frames.map_or(usize::MAX, |frames| frames as usize);
    let frames = std::iter::from_fn(move || source.next().transpose());
    let (mut frames, mut is_first) = (frames.take(most).peekable(), true);
    std::iter::from_fn(move || {
        let Timed { frame, duration } = match frames.next()? {
            Ok(timed) => timed,
            Err(error) => return Some(Err(error.into())),
        };
        let is_only = std::mem::take(&mut is_first) && frames.peek().is_none();
        let duration = match (options.pace, duration) {
            (Pace::Every(period), _) => Some(period),
            (Pace::Max, _) => None,
            (Pace::Source, None) if is_only => Some(LOOPED_STILL_TIME),
            (Pace::Source, None) => return Some(Err(StoreError::NoPace)),
            (Pace::Source, duration) => duration,
        };
        let duration = duration.filter(|duration| !duration.is_zero());
        Some(Ok(Timed { frame, duration }))
    })
}

/// Encodes one pass of `source` as a show called `name`, for the boards of `parts`. `progress` gets the
/// number of frames so far.
pub fn encode(
    source: Box<dyn Source>,
    name: &str,
    parts: &[Part],
    options: StoreOptions,
    progress: &mut dyn FnMut(u64),
) -> Result<EncodedShow, StoreError> {
    let mut recording = Recording {
        timeline: Timeline::new(parts, options.tolerance),
        options,
        has_limit: (parts.iter()).any(|part| part.display.power.limit_amps.is_some()),
        head: Vec::new(),
        starts: Vec::new(),
        totals: Vec::new(),
    };
    let mut dropped = 0;
    for (in_clip, timed) in paced(source, options).enumerate() {
        let timed = timed?;
        if recording.needs_head() {
            recording.head.push(timed.clone());
        }
        dropped += u64::from(!recording.add(in_clip, &timed)?);
        let timeline = &recording.timeline;
        recording.totals.push((timeline.length(), timeline.due));
        progress(recording.totals.len() as u64);
    }
    let &(_, pass_time) = recording.totals.last().ok_or(StoreError::NoFrames)?;
    let frames = recording.timeline.frame_ends.len();

    let index = recording.find_loop()?;
    let (timeline, start) = (&mut recording.timeline, &recording.starts[index]);
    let period_time = timeline.loop_to(&start.joins) - start.time;
    let period = (timeline.frame_ends.len() - start.shown, period_time);
    let mut frame_ends = timeline.frame_ends.clone();
    frame_ends.push(frame_ends[start.shown] + period_time);
    for (track, join) in timeline.tracks.iter_mut().zip(&recording.starts[0].joins) {
        track.add_warm_entries(join);
    }
    recording.check_room()?;

    let canvas = &parts[0].display.map;
    let share = |track: Track| {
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
        boards: recording.timeline.tracks.into_iter().map(share).collect(),
        dropped,
        frame_ends,
        period,
    })
}
