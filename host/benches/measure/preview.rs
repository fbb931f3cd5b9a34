//! Whether the preview keeps real time. Everything is held to one core, the sender and the host included.

use super::{serve::send_ddp, usage::family_seconds};
use anyhow::{Context, Result, ensure};
use chainlight::{
    Options,
    testing::{self, Frame},
};
use chainlight_spec::display::Display;
use rustix::{
    process::{Pid, Signal, kill_process},
    thread::{CpuSet, sched_getcpu, sched_setaffinity},
};
use serde_json::Value;
use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader, Read},
    net::UdpSocket,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

const DISPLAY: &str = "hub75-128x128";
const FRAMES: usize = 600;
const FRAME_TIME: Duration = Duration::from_nanos(16_666_667);
const PLAY: &str = "play - --fps 60 --tolerance 2";

/// The frames that were shown, and the real time that they took.
type Outcome = (u64, Duration);

struct Bench<'a> {
    command: &'a Path,
    frames: Vec<Frame>,
    /// The same frames, as raw bytes.
    raw: PathBuf,
}

/// Footage at a contrast that just fills the link at this rate.
fn video(display: &Display, index: usize) -> Frame {
    let mut frame = testing::footage(display, index, 1.0);
    frame.rgb.iter_mut().for_each(|code| *code = 64 + *code / 2);
    frame
}

fn report(child: Child) -> Result<Value> {
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "the command failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn shown(child: Child) -> Result<u64> {
    report(child)?["frames"].as_u64().context("no frames")
}

fn interrupt(child: &Child) -> Result<()> {
    Ok(kill_process(Pid::from_child(child), Signal::INT)?)
}

/// Sleeps until frame `index` is due.
fn await_frame(start: Instant, index: usize) {
    thread::sleep((FRAME_TIME * index as u32).saturating_sub(start.elapsed()));
}

impl Bench<'_> {
    /// Starts the command, and waits until stderr has `ready`. Gives the rest of that line too.
    fn start(&self, line: &str, display: &str, ready: &str) -> Result<(Child, String)> {
        let mut child = Command::new(self.command)
            .args(line.split(' '))
            .args(["--json", "-d"])
            .arg(testing::example_path(display))
            .current_dir(self.raw.parent().context("no folder")?)
            .stdin(File::open(&self.raw)?)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let mut stderr = BufReader::new(child.stderr.take().context("no stderr")?);
        let mut lines = stderr.by_ref().lines().map_while(Result::ok);
        let rest = lines.find_map(|line| Some(line.split_once(ready)?.1.to_owned()));
        thread::spawn(move || io::copy(&mut stderr, &mut io::sink()));
        Ok((child, rest.with_context(|| format!("`{line}` failed"))?))
    }

    fn stream(&self, line: &str, display: &str) -> Result<Outcome> {
        let (child, _) = self.start(&format!("{line} --sim=preview"), display, "no timing")?;
        let start = Instant::now();
        Ok((shown(child)?, start.elapsed()))
    }

    fn serve(&self) -> Result<Outcome> {
        let line = "serve --ddp=:0 --tolerance 2 --sim=preview";
        let (child, rest) = self.start(line, DISPLAY, "DDP on ")?;
        let socket = UdpSocket::bind("127.0.0.1:0")?;
        socket.connect(rest.split(' ').next().context("no address")?)?;
        let start = Instant::now();
        for (index, frame) in self.frames.iter().enumerate() {
            send_ddp(&socket, &frame.rgb)?;
            await_frame(start, index + 1);
        }
        interrupt(&child)?;
        let report = report(child)?;
        let count = |key: &str| report[key].as_u64().context("no count");
        Ok((count("frames")? - count("dropped")?, start.elapsed()))
    }

    /// The time is the host's own, which is real on a port.
    fn emulate(&self) -> Result<Outcome> {
        let (board, _) = self.start("emulate --sim=preview --link tty", DISPLAY, "--port")?;
        let (host, _) = self.start(&format!("{PLAY} --port tty -v"), DISPLAY, "")?;
        let played = report(host);
        interrupt(&board)?;
        report(board)?;
        let played = played?;
        let outcome = played["frames"].as_u64().zip(played["seconds"].as_f64());
        let (frames, seconds) = outcome.context("no report")?;
        Ok((frames, Duration::from_secs_f64(seconds)))
    }

    /// It shows each frame, and asks for its light. `show` does not overlap one frame with the next, so the
    /// link gets only 10 ms for each.
    fn library(&self) -> Result<Outcome> {
        let options = Options::new().preview(true).tolerance(8).frame_rate(100.0);
        let mut display = options.open(testing::example_path(DISPLAY))?;
        let mut canvas = display.canvas();
        let start = Instant::now();
        for (index, frame) in self.frames.iter().enumerate() {
            canvas.rgb_mut().copy_from_slice(&frame.rgb);
            display.show(&canvas)?;
            display.light().context("no light")?;
            await_frame(start, index + 1);
        }
        Ok((self.frames.len() as u64, start.elapsed()))
    }
}

fn measure(command: &Path) -> Result<()> {
    let mut core = CpuSet::new();
    core.set(sched_getcpu());
    sched_setaffinity(None, &core)?;
    let folder = tempfile::tempdir()?;
    let display = testing::example(DISPLAY, "");
    let bench = Bench {
        command,
        frames: (0..FRAMES).map(|index| video(&display, index)).collect(),
        raw: folder.path().join("frames.rgb"),
    };
    let frames = bench.frames.iter().map(|frame| &frame.rgb[..]);
    fs::write(&bench.raw, frames.collect::<Vec<_>>().concat())?;
    let text = format!("text Preview --scroll left --loop --fps 60 --frames {FRAMES}");
    let wall = format!("{PLAY} --set wall.across=2 --set wall.down=2");
    let cases: [(&str, &dyn Fn() -> Result<Outcome>); 6] = [
        ("play", &|| bench.stream(PLAY, DISPLAY)),
        ("text", &|| bench.stream(&text, DISPLAY)),
        ("wall of four", &|| bench.stream(&wall, "hub75-64x64")),
        ("serve", &|| bench.serve()),
        ("emulate", &|| bench.emulate()),
        ("library", &|| bench.library()),
    ];
    println!("  Of {FRAMES} frames  Shown  Real seconds  A second  Share of the core");
    for (name, case) in cases {
        let before = family_seconds()?;
        let (frames, time) = case()?;
        let (seconds, busy) = (time.as_secs_f64(), family_seconds()? - before);
        let (rate, share) = (frames as f64 / seconds, 100.0 * busy / seconds);
        println!("  {name:<13}  {frames:>5}  {seconds:>12.2}  {rate:>8.1}  {share:>15.0} %");
    }
    Ok(())
}

/// It runs on a thread of its own, so that later topics have every core again.
pub fn run(command: &Path) -> Result<()> {
    let outcome = thread::scope(|scope| scope.spawn(|| measure(command)).join());
    outcome.unwrap_or_else(|cause| std::panic::resume_unwind(cause))
}
