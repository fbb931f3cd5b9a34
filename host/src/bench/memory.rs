//! The kernel's high-water mark of resident memory, for the command and for its ffmpeg, while a
//! 1280x720 clip plays on the Verilator board and into a GIF.

use crate::{rig, tools::Tool};
use anyhow::{Result, ensure};
use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

const DISPLAY: &str = "hub75-64x64";

/// A number from the status of process `id`, unless it has ended.
fn status(id: &str, key: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let (_, rest) = status.split_once(key)?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The most that process `id` has held so far, in KiB.
fn peak_kb(id: &str) -> Option<u64> {
    status(id, "VmHWM:")
}

fn child_of(parent: u32) -> Option<String> {
    let entries = fs::read_dir("/proc").ok()?;
    let mut ids = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    ids.find(|id| status(id, "PPid:") == Some(parent.into()))
}

fn make_clip(path: &Path, frames: u64) -> Result<()> {
    let options = "-nostdin -y -v error -f lavfi -i testsrc2=s=1280x720 -c:v mpeg4 -frames:v";
    let mut ffmpeg = Tool::Ffmpeg.command()?;
    ffmpeg.args(options.split(' ')).arg(frames.to_string());
    ensure!(ffmpeg.arg(path).status()?.success(), "ffmpeg made no clip");
    Ok(())
}

/// Plays every frame of `clip`, and gives the peaks of the command and of ffmpeg.
fn play(command: &Path, clip: &Path, frames: u64) -> Result<[Option<u64>; 2]> {
    let mut child = Command::new(command)
        .args(["play", "--sim=verilator", "--fps=max", "--json", "-d"])
        .args([&rig::example_path(DISPLAY), clip])
        .arg("--out")
        .arg(clip.with_extension("gif"))
        .stdout(Stdio::piped())
        .spawn()?;
    let id = child.id().to_string();
    let (mut host, mut ffmpeg, mut ffmpeg_id) = (None, None, None);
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
    // Fills Verilator's cache, so that the compiler is not taken for ffmpeg.
    rig::power_on(&rig::example(DISPLAY, ""));
    let folder = tempfile::tempdir()?;
    let clip = folder.path().join("clip.mp4");
    for frames in [25, 500] {
        make_clip(&clip, frames)?;
        let [host, ffmpeg] = play(command, &clip, frames)?.map(|peak| {
            peak.map_or("unknown".into(), |kb| {
                format!("{:.1} MB", kb as f64 * 1024.0 / 1e6)
            })
        });
        println!("  {DISPLAY}, {frames:3} frames: host {host}, ffmpeg {ffmpeg}");
    }
    Ok(())
}
