//! The video that `CLIP=FILE` names.

use anyhow::{Context, Result, ensure};
use chainlight::testing::Frame;
use chainlight_spec::map::Map;
use std::{
    env,
    ffi::{OsStr, OsString},
    process::Command,
};

pub fn path() -> Option<OsString> {
    env::var_os("CLIP").filter(|path| !path.is_empty())
}

/// Up to the `most` first frames of a video, cropped to the display.
pub fn frames(path: &OsStr, map: &Map, most: usize) -> Result<Vec<Frame>> {
    let (width, height) = (map.width, map.height);
    let cover = format!(
        "scale={width}:{height}:force_original_aspect_ratio=increase,crop={width}:{height}"
    );
    let output = Command::new("ffmpeg")
        .arg("-i")
        .arg(path)
        .args(["-vf", &cover, "-frames:v", &most.to_string()])
        .args(["-pix_fmt", "rgb24", "-f", "rawvideo", "-"])
        .output()
        .context("cannot run ffmpeg")?;
    let frames = output.stdout.chunks_exact(width * height * 3);
    ensure!(frames.len() > 0, "CLIP must be a video");
    let frame = |rgb: &[u8]| Frame {
        width,
        height,
        rgb: rgb.to_vec(),
    };
    Ok(frames.map(frame).collect())
}
