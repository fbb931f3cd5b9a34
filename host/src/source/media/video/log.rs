//! Reading ffmpeg's stderr as it comes: timestamps and complaints.

use std::{
    io::{self, BufRead, BufReader},
    process::{ChildStderr, ExitStatus},
    sync::mpsc::{self, Receiver},
    thread::{self, JoinHandle},
    time::Duration,
};

use super::failure::Failure;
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

/// How many errors are kept from the beginning, which has the cause, and from the end, which has the result.
const FIRST_ERRORS: usize = 3;
const LAST_ERRORS: usize = 3;

/// ffmpeg's words for a file that ends early, after which it still exits with success.
const CUT_SHORT: [&str; 3] = ["partial file", "ended prematurely", "corrupt input packet"];

/// A thread that drains stderr until ffmpeg closes it.
pub struct FfmpegLog {
    stamps: Receiver<Option<i64>>,
    reader: Option<JoinHandle<Failure>>,
}

impl FfmpegLog {
    pub fn follow(stderr: ChildStderr) -> Self {
        let (stamps_out, stamps) = mpsc::channel();
        let reader = thread::spawn(move || {
            let mut notes = Failure::default();
            for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
                let line = String::from_utf8_lossy(&line);
                match stamp(&line) {
                    // A send fails only when the clip is no longer wanted.
                    Some(pts) => drop(stamps_out.send(pts.parse().ok())),
                    None => notes.take(line.trim_end()),
                }
            }
            notes
        });
        Self {
            stamps,
            reader: Some(reader),
        }
    }

    /// The time in microseconds of the picture just read, if it has one.
    pub fn next_stamp(&self) -> io::Result<Option<i64>> {
        self.stamps
            .recv_timeout(STAMP_PATIENCE)
            .map_err(|_| io::Error::other("it gave no timestamps"))
    }

    /// Whether an ffmpeg that has exited with `status` decoded a whole clip.
    pub fn verdict(&mut self, status: ExitStatus) -> Result<(), Failure> {
        let notes = self.reader.take().and_then(|reader| reader.join().ok());
        let notes = notes.unwrap_or_default();
        if status.success() && notes.cut_short.is_none() && notes.refused_size.is_none() {
            return Ok(());
        }
        Err(Failure { status, ..notes })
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

/// From `Picture size 16000x9000 exceeds ...` or `... is invalid`, if that size is past the limits.
fn refused_size(text: &str) -> Option<(u32, u32)> {
    let size = text.strip_prefix("Picture size ")?.split(' ').next()?;
    let (width, height) = size.split_once('x')?;
    let size = (width.parse().ok()?, height.parse().ok()?);
    // A side of 0 is only unknown.
    let problem = limits::admit(size, VIDEO_MEGAPIXELS).err()?;
    matches!(problem, Problem::TooLarge { .. }).then_some(size)
}

impl Failure {
    /// Notes a line of ffmpeg's log.
    fn take(&mut self, line: &str) {
        let at_level = |level| line.split_once(level).map(|(_, text)| text.trim());
        let error = at_level("[error] ").or(at_level("[fatal] "));
        if let Some(text) = error {
            self.refused_size = self.refused_size.or_else(|| refused_size(text));
            if self.errors.len() == FIRST_ERRORS + LAST_ERRORS {
                self.errors.remove(FIRST_ERRORS);
            }
            self.errors.push(text.into());
        }
        if let Some(text) = error.or(at_level("[warning] "))
            && CUT_SHORT.iter().any(|words| text.contains(words))
        {
            self.cut_short.get_or_insert_with(|| text.into());
        }
    }
}
