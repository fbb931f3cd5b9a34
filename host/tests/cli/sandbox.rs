//! A folder to run the command in, with a small display file, `sign.toml`.

use image::{AnimationDecoder, Rgb, RgbImage, codecs::gif::GifDecoder};
use serde_json::Value;
use std::{
    fs::{self, File},
    io::BufReader,
    path::PathBuf,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};
use tempfile::{NamedTempFile, TempDir};

/// 8x16 RGB on all 16 lanes.
pub const SIGN: &str = chainlight::testing::SMALL_STATIC;

/// The shortest file that passes for a bitstream.
pub const BITSTREAM: [u8; 4] = [0x7E, 0xAA, 0x99, 0x7E];

/// Allows for Verilator's first build, on a busy machine.
const WATCHDOG: Duration = Duration::from_secs(600);

#[track_caller]
pub fn wait_until(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < WATCHDOG, "the command hangs");
        thread::sleep(Duration::from_millis(5));
    }
}

/// A picture for the sign in which each LED is full on or off, which any depth shows exactly.
pub fn speckle(seed: u64) -> RgbImage {
    let mut random = fastrand::Rng::with_seed(seed);
    RgbImage::from_fn(8, 16, |_, _| Rgb([(); 3].map(|()| random.u8(..2) * 255)))
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("sign.toml", SIGN);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in the folder, in order, apart from `sign.toml`.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| name != "sign.toml").collect();
        names.sort();
        names
    }

    pub fn picture(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    /// Each frame of a GIF, and how long it lasts in ms.
    pub fn animation(&self, name: &str) -> Vec<(RgbImage, u128)> {
        let file = BufReader::new(File::open(self.path(name)).unwrap());
        let frames = GifDecoder::new(file).unwrap().into_frames();
        frames
            .map(Result::unwrap)
            .map(|frame| {
                let ms = Duration::from(frame.delay()).as_millis();
                (
                    image::DynamicImage::from(frame.into_buffer()).into_rgb8(),
                    ms,
                )
            })
            .collect()
    }

    /// `chainlight` with the words of `line`, not yet started.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chainlight"));
        command.args(line.split_whitespace());
        command.current_dir(&self.0).stdin(Stdio::null());
        command
    }

    pub fn start(&self, line: &str) -> Running {
        Running::start(&mut self.command(line))
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.start(line).finish()
    }

    /// Runs with only the sandbox on PATH, so with no tool that the test did not put there.
    pub fn run_without_tools(&self, line: &str) -> Outcome {
        Running::start(self.command(line).env("PATH", self.0.path())).finish()
    }

    /// Puts a shell script in the place of a tool.
    #[cfg(unix)]
    pub fn stand_in(&self, tool: &str, script: &str) {
        use std::os::unix::fs::PermissionsExt;
        self.write(tool, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.path(tool), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Puts a bitstream in the build folder, as if it had been built with these options.
    pub fn prebuild(&self, options: &str) {
        self.run(&format!("generate -d sign.toml {options}")).text();
        self.write("build/top.bin", BITSTREAM);
    }

    /// Runs with `input` on stdin.
    pub fn feed(&self, line: &str, input: &[u8]) -> Outcome {
        let file = NamedTempFile::new().unwrap();
        fs::write(&file, input).unwrap();
        Running::start(self.command(line).stdin(file.reopen().unwrap())).finish()
    }
}

/// A process that is killed if its test ends first.
pub struct Running {
    child: Child,
    streams: [NamedTempFile; 2],
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let streams = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let [stdout, stderr] = streams.each_ref().map(|file| file.reopen().unwrap());
        let child = command.stdout(stdout).stderr(stderr).spawn().unwrap();
        Self { child, streams }
    }

    /// Waits until the process has brought something about.
    #[cfg(unix)]
    #[track_caller]
    pub fn once(mut self, mut done: impl FnMut() -> bool) -> Self {
        wait_until(|| done() || self.child.try_wait().unwrap().is_some());
        assert!(done(), "it ended early: {:?}", self.finish());
        self
    }

    /// Presses Ctrl-C, and waits for the end.
    #[cfg(unix)]
    pub fn interrupt(self) -> Outcome {
        self.signal(rustix::process::Signal::INT);
        self.finish()
    }

    #[cfg(unix)]
    pub fn signal(&self, signal: rustix::process::Signal) {
        use rustix::process::{Pid, kill_process};
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// What it has written so far to stdout (0) or stderr (1).
    pub fn output(&self, stream: usize) -> String {
        String::from_utf8_lossy(&fs::read(&self.streams[stream]).unwrap()).into_owned()
    }

    /// Waits until a stream has `text`, and gives what follows it on its line.
    #[track_caller]
    pub fn line_after(&mut self, stream: usize, text: &str) -> String {
        let mut rest = None;
        wait_until(|| {
            let ended = self.child.try_wait().unwrap().is_some();
            let output = self.output(stream);
            rest = output
                .split_once(text)
                .and_then(|(_, rest)| Some(rest.split_once('\n')?.0.to_owned()));
            assert!(
                rest.is_some() || !ended,
                "no `{text}` in {}",
                self.output(1)
            );
            rest.is_some()
        });
        rest.unwrap()
    }

    pub fn finish(mut self) -> Outcome {
        wait_until(|| self.child.try_wait().unwrap().is_some());
        let [stdout, stderr] = [0, 1].map(|stream| self.output(stream));
        Outcome {
            status: self.child.wait().unwrap().code(),
            stdout,
            stderr,
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// The result of a run that succeeded.
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.status, Some(0), "{self:?}");
        &self.stdout
    }

    /// As [`Outcome::text`], where stdout is one JSON value and nothing else.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    /// The run gave no result, and a message with all of `parts`.
    #[track_caller]
    pub fn assert_refused(&self, status: i32, parts: &[&str]) {
        assert_eq!((self.status, &*self.stdout), (Some(status), ""), "{self:?}");
        for part in parts {
            assert!(self.stderr.contains(part), "no `{part}` in {}", self.stderr);
        }
    }
}
