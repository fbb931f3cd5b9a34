//! The kernel's high-water mark of resident memory, for the command and for its ffmpeg, while a
//! clip plays on a virtual board and into a GIF.

use super::usage::{peak_kb, status};
use anyhow::{Result, ensure};
use chainlight::testing::{self, Tool};
use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

const DISPLAY: &str = "hub75-64x64";
const LARGEST: &str = "hub75-128x128";

/// Length is measured on a display so small that the virtual board shows a thousand frames in seconds.
const SMALL_DISPLAY: &str = r#"version = 1
board.layout = "parallel16"
driver.chip = "MBI5025"
timing.planes = 6
panel = { width = 8, height = 16, lanes = 16, color_wiring = "interleaved" }
"#;

/// Four seconds.
const USUAL_FRAMES: u64 = 100;

/// Room for the allocator's variation from run to run, and less than ten decoded frames of video.
const MAX_GROWTH_KB: u64 = 4096;

fn child_of(parent: u32) -> Option<String> {
    let entries = fs::read_dir("/proc").ok()?;
    let mut ids = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    ids.find(|id| status(id, "PPid:") == Some(parent.into()))
}

/// The name's ending chooses the format.
fn make_clip(path: &Path, size: &str, frames: u64) -> Result<()> {
    let options = format!("-nostdin -y -v error -f lavfi -i testsrc2=s={size} -frames:v {frames}");
    let mut ffmpeg = Tool::Ffmpeg.command()?;
    ffmpeg.args(options.split(' '));
    if path.extension() == Some("mp4".as_ref()) {
        ffmpeg.args(["-c:v", "mpeg4"]);
    }
    ensure!(ffmpeg.arg(path).status()?.success(), "ffmpeg made no clip");
    Ok(())
}

/// Plays every frame of `clip`, and gives the peaks of the command and of ffmpeg.
fn play(
    command: &Path,
    engine: &str,
    display: &Path,
    clip: &Path,
    frames: u64,
) -> Result<[Option<u64>; 2]> {
    let mut child = Command::new(command)
        .args([
            "play",
            &format!("--sim={engine}"),
            "--fps=max",
            "--json",
            "-d",
        ])
        .args([display, clip])
        .arg("--out")
        .arg(clip.with_file_name("light.gif"))
        .stdout(Stdio::piped())
        .spawn()?;
    let id = child.id().to_string();
    let mut host = None;
    let mut ffmpeg = None;
    let mut ffmpeg_id = None;
    while child.try_wait()?.is_none() {
        ffmpeg_id = ffmpeg_id.or_else(|| child_of(child.id()));
        host = host.max(peak_kb(&id));
        ffmpeg = ffmpeg.max(ffmpeg_id.as_deref().and_then(peak_kb));
        thread::sleep(Duration::from_millis(5));
    }
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "the clip did not play");
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    ensure!(report["frames"] == frames, "frames are missing: {report}");
    Ok([host, ffmpeg])
}

pub fn run(command: &Path) -> Result<()> {
    ensure!(
        peak_kb("self").is_some(),
        "this topic reads /proc; run it on Linux"
    );
    let folder = tempfile::tempdir()?;
    let large = testing::example_path(DISPLAY);
    let small = folder.path().join("8x16.toml");
    fs::write(&small, SMALL_DISPLAY)?;
    // Fills Verilator's cache for the layouts, so that the compiler is not taken for ffmpeg.
    for example in [DISPLAY, LARGEST, "static-64x32"] {
        testing::power_on(&testing::example(example, ""));
    }
    let measure = |engine: &str, display: &Path, format: &str, size: &str, frames: u64| {
        let clip = folder.path().join("clip").with_extension(format);
        make_clip(&clip, size, frames)?;
        let peaks = play(command, engine, display, &clip, frames)?;
        let [host, ffmpeg] = peaks.map(|peak| {
            peak.map_or("none".into(), |kb| {
                format!("{:.1} MB", kb as f64 * 1024.0 / 1e6)
            })
        });
        let display = display.file_stem().unwrap_or_default().display();
        println!(
            "  {engine}, {display}, {size} {format}, {frames:4} frames: host {host}, ffmpeg {ffmpeg}"
        );
        anyhow::Ok(peaks[0].unwrap_or_default())
    };
    measure("verilator", &large, "mp4", "1280x720", 25)?;
    measure(
        "verilator",
        &testing::example_path(LARGEST),
        "mp4",
        "1280x720",
        10,
    )?;
    for (engine, display, format, size) in [
        ("verilator", &small, "mp4", "640x360"),
        ("verilator", &small, "gif", "320x180"),
        ("preview", &large, "mp4", "1280x720"),
    ] {
        let usual = measure(engine, display, format, size, USUAL_FRAMES)?;
        let long = measure(engine, display, format, size, 10 * USUAL_FRAMES)?;
        ensure!(
            long <= usual + MAX_GROWTH_KB,
            "memory grows with the length of the {format}"
        );
    }
    Ok(())
}
