//! How far each frame's own light is from its codes, while frames keep coming.

use anyhow::{Context, Result, ensure};
use chainlight::testing::{self, Frame, Rig};
use chainlight_spec::map::Map;
use std::{env, ffi::OsStr, process::Command};

/// The frames of each run. The first and the last are not measured.
const FRAMES: usize = 32;

/// The first frames of a video, cropped to the display.
fn clip(path: &OsStr, map: &Map) -> Result<Vec<Frame>> {
    let (width, height) = (map.width, map.height);
    let cover = format!(
        "scale={width}:{height}:force_original_aspect_ratio=increase,crop={width}:{height}"
    );
    let output = Command::new("ffmpeg")
        .arg("-i")
        .arg(path)
        .args(["-vf", &cover, "-frames:v", &FRAMES.to_string()])
        .args(["-pix_fmt", "rgb24", "-f", "rawvideo", "-"])
        .output()
        .context("cannot run ffmpeg")?;
    let frames = output.stdout.chunks_exact(width * height * 3);
    ensure!(
        frames.len() == FRAMES,
        "CLIP must be a video of {FRAMES} frames or more"
    );
    let frame = |rgb: &[u8]| Frame {
        width,
        height,
        rgb: rgb.to_vec(),
    };
    Ok(frames.map(frame).collect())
}

pub fn run() -> Result<()> {
    let path = env::var_os("CLIP").filter(|path| !path.is_empty());
    for name in ["hub75-64x64", "static-64x32"] {
        let mut rig = Rig::new(testing::example(name, ""));
        let fade = (0..FRAMES).map(|number| testing::dark_fade(&rig.display, number));
        let mut clips = vec![("dark fade", fade.collect())];
        if let Some(path) = &path {
            clips.push(("video", clip(path, &rig.display.map)?));
        }
        for (label, frames) in clips {
            // 55 a second is in step with no table.
            let [at_30, at_60, at_55] = [30, 60, 55].map(|fps| rig.frame_error(&frames, fps));
            println!(
                "  {name:<14}{label:<11}{at_30:.2} codes at 30 a second, {at_60:.2} at 60, {at_55:.2} at 55"
            );
        }
    }
    if path.is_none() {
        println!("  With CLIP=FILE it measures that video too.");
    }
    Ok(())
}
