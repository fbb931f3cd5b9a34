//! How ffmpeg is given a file, so that its name is only a name and a start time is exact.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read},
    path::Path,
    process::Stdio,
    time::Duration,
};

/// A seek in a stream with no index gives nothing until the next key frame, so it aims this much
/// early. That is x264's usual longest gap between key frames at 24 frames a second.
const RUN_UP: Duration = Duration::from_millis(10_500);

pub struct Input {
    pub name: OsString,
    pub stdin: Stdio,
    seek: Duration,
    /// What is decoded after the seek, and dropped.
    trim: Duration,
}

impl Input {
    pub fn new(path: &Path, start: Duration) -> io::Result<Self> {
        // With this prefix a name is never taken for an option or a protocol.
        let mut name = OsString::from("file:");
        let mut stdin = Stdio::null();
        // But `%d.tif` would still be taken for a numbered series.
        if cfg!(unix) && path.as_os_str().as_encoded_bytes().contains(&b'%') {
            name.push("/dev/stdin");
            stdin = File::open(path)?.into();
        } else {
            name.push(path);
        }
        let trim = if has_no_index(path)? {
            start.min(RUN_UP)
        } else {
            Duration::ZERO
        };
        Ok(Self {
            name,
            stdin,
            seek: start - trim,
            trim,
        })
    }

    /// None for a seek to 0, which loses the first frames of some files.
    pub fn seek_options(&self) -> Vec<String> {
        match self.seek.as_micros() {
            0 => Vec::new(),
            micros => vec!["-ss".into(), format!("{micros}us")],
        }
    }

    /// The start of a filter chain.
    pub fn trim_filter(&self) -> String {
        match self.trim.as_micros() {
            0 => String::new(),
            micros => format!("trim=start={micros}us,"),
        }
    }
}

/// An MPEG transport stream, with or without a time code before each packet, or a program stream.
fn has_no_index(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(5).read_to_end(&mut start)?;
    Ok(matches!(
        start[..],
        [0x47, ..] | [_, _, _, _, 0x47] | [0, 0, 1, 0xBA, _]
    ))
}
