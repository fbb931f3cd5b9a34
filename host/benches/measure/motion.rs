//! How far each frame's own light is from its codes, while frames keep coming.

use super::clip;
use anyhow::{Result, ensure};
use chainlight::testing::{self, Rig};

/// The frames of each run. The first and the last are not measured.
const FRAMES: usize = 32;

pub fn run() -> Result<()> {
    let path = clip::path();
    for name in ["hub75-64x64", "static-64x32"] {
        let mut rig = Rig::new(testing::example(name, ""));
        let fade = (0..FRAMES).map(|number| testing::dark_fade(&rig.display, number));
        let mut clips = vec![("dark fade", fade.collect())];
        if let Some(path) = &path {
            let frames = clip::frames(path, &rig.display.map, FRAMES)?;
            ensure!(
                frames.len() == FRAMES,
                "CLIP must be a video of {FRAMES} frames or more"
            );
            clips.push(("video", frames));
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
