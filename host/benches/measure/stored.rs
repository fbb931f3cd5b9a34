//! How long a video the flash holds, how fast the board reads it, and whether its light is that of the link.

use anyhow::{Result, ensure};
use chainlight::testing::{self, Frame, Pace, ROOM, Rig, StoreOptions};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::display::Display;
use std::{sync::mpsc::channel, time::Duration};

const FRAME_TIME: Duration = Duration::from_millis(40);

/// The frames of generated footage, and the most of a clip's.
const FOOTAGE_FRAMES: usize = 25;
const MAX_FRAMES: usize = 250;

/// The seconds of such frames that fit, and the most frames a second that the board shows.
fn capacity(display: &Display, frames: &[Frame], tolerance: u8) -> Result<(f64, f64)> {
    let options = StoreOptions {
        tolerance,
        pace: Pace::Max,
        ..StoreOptions::default()
    };
    let clip = testing::clip(frames.to_vec(), FRAME_TIME);
    let header = testing::encode_show(display, clip, options)?
        .boards
        .remove(0)
        .header;
    let passes = ROOM as f64 / f64::from(header.bytes);
    let count = frames.len() as f64;
    Ok((
        passes * count * FRAME_TIME.as_secs_f64(),
        count / header.seconds,
    ))
}

/// Plays `count` frames from the flash of the Verilog, and compares each with the same frame over the link.
fn compare(display: &Display, frames: &[Frame], count: usize) -> Result<()> {
    let clip = testing::clip(frames.to_vec(), FRAME_TIME);
    let show = testing::encode_show(display, clip, StoreOptions::default())?;
    let (wire, (sender, exposures)) = (testing::power_on(display), channel());
    let mut board = wire.board();
    board.on_exposure(Box::new(move |exposure| drop(sender.send(exposure))));
    board.flash.program(&show.boards[0].image(&[]));
    board.run(FRAME_TIME * (count as u32 + 1));
    ensure!(board.panel.violations().is_empty() && board.flash.violations().is_empty());
    let seen: Vec<_> = exposures.try_iter().take(count).collect();
    ensure!(seen.len() == count, "only {} frames were shown", seen.len());

    let mut rig = Rig::new(display.clone());
    let (mut difference, mut lateness) = (0.0_f64, Duration::ZERO);
    for ((exposure, frame), index) in seen.iter().zip(frames.iter().cycle()).zip(0..) {
        let lights = exposure.light.iter().zip(rig.show(frame).light);
        difference = lights.fold(difference, |most, (a, b)| most.max((a - b).abs()));
        lateness = lateness.max((exposure.at - seen[0].at).abs_diff(FRAME_TIME * index));
    }
    let first = seen[0].at;
    println!(
        "    first frame after {first:.1?}; of {count} frames, none is more than {lateness:.1?} off its time, \
         and no LED more than {difference:.1e} of full light off the link's"
    );
    Ok(())
}

pub fn run() -> Result<()> {
    for name in ["hub75-64x64", "hub75-128x64", "hub75-128x128"] {
        let display = testing::example(name, "");
        let footage = |index| testing::footage(&display, index, 1.0);
        let frames = match super::clip::path() {
            Some(path) => super::clip::frames(&path, &display.map, MAX_FRAMES)?,
            None => (0..FOOTAGE_FRAMES).map(footage).collect(),
        };
        println!("  {name}, {} frames", frames.len());
        for tolerance in [0, 2] {
            let (seconds, fps) = capacity(&display, &frames, tolerance)?;
            println!(
                "    tolerance {tolerance}: {seconds:.0} s fit at 25 a second; up to {fps:.0} a second"
            );
        }
        // The smallest plays through its loop. That takes the others too long.
        let count = if name == "hub75-64x64" {
            frames.len() + 2
        } else {
            3
        };
        compare(&display, &frames, count)?;
    }
    if super::clip::path().is_none() {
        println!("  With CLIP=FILE it measures that video in place of generated footage.");
    }
    Ok(())
}
