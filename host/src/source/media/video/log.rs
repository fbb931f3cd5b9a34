//! Reading ffmpeg's stderr as it comes: timestamps, the clip's length, and complaints.

use std::{
    collections::VecDeque,
    io::{self, BufRead, BufReader},
    process::{ChildStderr, ExitStatus},
    sync::{
        Arc, OnceLock,
        mpsc::{self, Receiver},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use crate::source::media::{
    Problem,
    limits::{self, VIDEO_MEGAPIXELS},
};

/// Filters that print `frame:N pts:MICROSECONDS pts_time:SECONDS` before each frame is sent.
/// Only a frame with metadata is printed, so each is given some.
pub const STAMP_FILTERS: &str = "settb=1/1000000,metadata=mode=add:key=stamp:value=1,\
    metadata=mode=print:key=stamp:direct=1:file='pipe\\:2'";

/// A timestamp is written before its picture, so only a broken ffmpeg makes this run out.
const STAMP_PATIENCE: Duration = Duration::from_secs(30);

const QUOTED_LINES: usize = 5;

/// ffmpeg's words for a file that ends early, after which it still exits with success.
const CUT_SHORT: [&str; 3] = ["partial file", "ended prematurely", "corrupt input packet"];

/// A thread that drains stderr until ffmpeg closes it.
pub struct FfmpegLog {
    stamps: Receiver<Option<i64>>,
    frames: Arc<OnceLock<u64>>,
    reader: Option<JoinHandle<Notes>>,
}

impl FfmpegLog {
    /// `start` is how much of the clip is left out.
    pub fn follow(stderr: ChildStderr, start: Duration) -> Self {
        let (stamps_out, stamps) = mpsc::channel();
        let mut notes = Notes {
            start,
            ..Notes::default()
        };
        let frames = Arc::clone(&notes.frames);
        let reader = thread::spawn(move || {
            for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
                let line = String::from_utf8_lossy(&line);
                match stamp(&line) {
                    // A send fails only when the clip is no longer wanted.
                    Some(pts) => _ = stamps_out.send(pts.parse().ok()),
                    None => notes.take(line.trim_end()),
                }
            }
            notes
        });
        Self {
            stamps,
            frames,
            reader: Some(reader),
        }
    }

    /// The time in microseconds of the picture just read, if it has one.
    pub fn next_stamp(&self) -> io::Result<Option<i64>> {
        self.stamps
            .recv_timeout(STAMP_PATIENCE)
            .map_err(|_| io::Error::other("it gave no timestamps"))
    }

    pub fn frames_hint(&self) -> Option<u64> {
        self.frames.get().copied()
    }

    /// Whether an ffmpeg that has exited with `status` decoded a whole clip.
    pub fn verdict(&mut self, status: ExitStatus) -> Result<(), Problem> {
        let notes = self
            .reader
            .take()
            .and_then(|reader| reader.join().ok())
            .unwrap_or_default();
        if let Some(size) = notes.refused_size {
            limits::admit(size, VIDEO_MEGAPIXELS)?;
        }
        if status.success() {
            return notes.cut_short.map_or(Ok(()), |said| {
                Err(Problem::Damaged(format!("ffmpeg says: {said}")))
            });
        }
        let said = Vec::from(notes.errors).join("\n");
        Err(if said.is_empty() || status.code().is_none() {
            Problem::FfmpegBroken(io::Error::other(status.to_string()))
        } else if said.contains("matches no streams") {
            Problem::NoVideo
        } else {
            Problem::Ffmpeg(said)
        })
    }
}

/// The `pts` of a line from [`STAMP_FILTERS`], which may follow half of another thread's line.
fn stamp(line: &str) -> Option<&str> {
    let (_, fields) = line.rsplit_once("frame:")?;
    Some(
        fields
            .split_once(" pts:")?
            .1
            .split_once(" pts_time:")?
            .0
            .trim(),
    )
}

/// From `Picture size 16000x9000 exceeds ...` or `... is invalid`. A side of 0 is only unknown.
fn refused_size(text: &str) -> Option<(u32, u32)> {
    let size = text.strip_prefix("Picture size ")?.split(' ').next()?;
    let (width, height) = size.split_once('x')?;
    Some((width.parse().ok()?, height.parse().ok()?)).filter(|&(w, h)| w > 0 && h > 0)
}

#[derive(Default)]
struct Notes {
    start: Duration,
    seconds: Option<f64>,
    frames: Arc<OnceLock<u64>>,
    /// The last few, indented for quoting.
    errors: VecDeque<String>,
    cut_short: Option<String>,
    /// The first picture size that ffmpeg would not take.
    refused_size: Option<(u32, u32)>,
}

impl Notes {
    fn take(&mut self, line: &str) {
        let at_level = |level| line.split_once(level).map(|(_, text)| text.trim());
        let error = at_level("[error] ").or(at_level("[fatal] "));
        if let Some(text) = error {
            self.refused_size = self.refused_size.or_else(|| refused_size(text));
            if self.errors.len() == QUOTED_LINES {
                self.errors.pop_front();
            }
            self.errors.push_back(format!("  {text}"));
        }
        if let Some(text) = error.or(at_level("[warning] ")) {
            if CUT_SHORT.iter().any(|words| text.contains(words)) {
                self.cut_short.get_or_insert_with(|| text.into());
            }
        } else if let Some(text) = at_level("[info] ") {
            self.estimate_frames(text);
        }
    }

    /// From `Duration: 00:00:05.00, ...` and then `Stream #0:0: Video: ..., 24 fps, ...`.
    fn estimate_frames(&mut self, text: &str) -> Option<()> {
        if let Some(rest) = text.strip_prefix("Duration: ") {
            let mut parts = rest.split(',').next()?.split(':');
            self.seconds = parts.try_fold(0.0, |sum, part| {
                Some(sum * 60.0 + part.parse::<f64>().ok()?)
            });
        } else if text.starts_with("Stream #") {
            let rate: f64 = text
                .split(", ")
                .find_map(|field| field.strip_suffix(" fps"))?
                .parse()
                .ok()?;
            self.frames
                .set(((self.seconds? - self.start.as_secs_f64()) * rate).round() as u64)
                .ok()?;
        }
        Some(())
    }
}
