//! How ffmpeg and ffprobe are given a file or a stream, so that a name is only a name and a start time is exact.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read, Seek},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    time::Duration,
};

use super::replay::Replay;
use crate::source::media::{Problem, signature::Signature};

/// A seek in a stream with no index gives nothing until the next key frame, so it aims this much
/// early. That is x264's usual longest gap between key frames at 24 frames a second.
const RUN_UP: Duration = Duration::from_millis(10_500);

/// ffmpeg's protocol and name for a file on its stdin in which it can seek.
const STDIN_FILE: [&str; 2] = match cfg!(unix) {
    true => ["file", "file:/dev/stdin"],
    false => ["fd", "fd:"],
};

enum Origin {
    Path(PathBuf),
    File(File),
    Stream(Replay),
}

pub struct Input {
    origin: Origin,
    demuxer: Option<&'static str>,
    pub signature: Option<Signature>,
    /// How much of the clip is left out.
    pub start: Duration,
    /// The part of that which is decoded after the seek, and dropped.
    trim: Duration,
}

impl Input {
    /// `file` begins with `head`. A temporary file has no `path`.
    pub fn file(file: File, path: Option<&Path>, head: &[u8], start: Duration) -> Self {
        // ffmpeg would take `%d.tif` for a numbered series, and has descriptors of its own.
        let is_misread = |path: &&Path| {
            let has_percent = path.as_os_str().as_encoded_bytes().contains(&b'%');
            cfg!(unix) && (has_percent || path.starts_with("/dev") || path.starts_with("/proc"))
        };
        Self {
            origin: match path.filter(|path| !is_misread(path)) {
                Some(path) => Origin::Path(path.into()),
                None => Origin::File(file),
            },
            demuxer: None,
            signature: Signature::of(head),
            start,
            trim: match has_no_index(head) {
                true => start.min(RUN_UP),
                false => Duration::ZERO,
            },
        }
    }

    pub fn stream(bytes: impl Read + Send + 'static, signature: Signature) -> Self {
        Self {
            origin: Origin::Stream(Replay::new(bytes)),
            demuxer: None,
            signature: Some(signature),
            start: Duration::ZERO,
            trim: Duration::ZERO,
        }
    }

    pub fn heif_tiles(bytes: impl Read + Send + 'static, demuxer: &'static str) -> Self {
        Self {
            demuxer: Some(demuxer),
            ..Self::stream(bytes, Signature::Heif)
        }
    }

    /// Whether two programs can read it at once. Those that are handed an open file may share its position.
    pub fn can_be_shared(&self) -> bool {
        !matches!(self.origin, Origin::File(_))
    }

    /// Adds the seek that comes before [`Input::trim_filter`].
    pub fn add_start(&self, command: &mut Command) {
        // A seek to 0 loses the first frames of some files.
        if self.start > self.trim {
            let micros = (self.start - self.trim).as_micros();
            command.args(["-ss", &format!("{micros}us")]);
        }
    }

    /// Adds the last of the input's options, and its name.
    pub fn add_to(&self, command: &mut Command) -> io::Result<()> {
        let is_transport_stream = self.signature == Some(Signature::TransportStream);
        if let Some(demuxer) = self.demuxer.or(is_transport_stream.then_some("mpegts")) {
            command.args(["-f", demuxer]);
        }
        let (protocol, name, stdin) = match &self.origin {
            Origin::Path(path) => {
                // With this prefix a name is never taken for an option or a protocol.
                let mut name = OsString::from("file:");
                name.push(path);
                ("file", name, Stdio::null())
            }
            Origin::File(file) => {
                let mut file = file.try_clone()?;
                file.rewind()?;
                (STDIN_FILE[0], STDIN_FILE[1].into(), file.into())
            }
            Origin::Stream(_) => {
                // A live stream would stay behind by the frames that were read to estimate its rate.
                command.args(["-fpsprobesize", "0"]);
                if is_transport_stream {
                    // Or by the five seconds in which it looks for more programmes.
                    command.args(["-scan_all_pmts", "0"]);
                }
                ("pipe", "pipe:0".into(), Stdio::piped())
            }
        };
        // A playlist can then name no URL either.
        command.args(["-protocol_whitelist", protocol, "-i"]);
        command.arg(name).stdin(stdin);
        Ok(())
    }

    /// Sends a stream to `child` from its beginning.
    pub fn feed(&self, child: &mut Child) {
        if let (Origin::Stream(replay), Some(stdin)) = (&self.origin, child.stdin.take()) {
            replay.feed(stdin);
        }
    }

    /// Says that ffmpeg will not be started again.
    pub fn stop_recording(&self) {
        if let Origin::Stream(replay) = &self.origin {
            replay.stop_recording();
        }
    }

    /// Fails if a stream ended because it could not be read.
    pub fn check_reading(&self) -> Result<(), Problem> {
        match &self.origin {
            Origin::Stream(replay) => replay.take_problem().map_or(Ok(()), Err),
            _ => Ok(()),
        }
    }

    /// A part of a filter chain.
    pub fn trim_filter(&self) -> String {
        match self.trim.as_micros() {
            0 => String::new(),
            micros => format!("trim=start={micros}us,"),
        }
    }
}

/// An MPEG transport stream, with or without a time code before each packet, or a program stream.
fn has_no_index(head: &[u8]) -> bool {
    matches!(
        head,
        [0x47, ..] | [_, _, _, _, 0x47, ..] | [0, 0, 1, 0xBA, ..]
    )
}
