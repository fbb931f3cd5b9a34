//! The host's processor time for a frame of random bytes, as a wall grows.

use super::{acknowledger::Acknowledger, usage::processor_seconds};
use anyhow::Result;
use chainlight::testing::{self, LinkOptions, Part, Recovery, Screen, Wall, Wire};

/// Board frames in each measurement, so that each has as many pixels.
const BOARD_FRAMES: usize = 8000;

pub fn run() -> Result<()> {
    println!("  Boards  Canvas   ms a frame  ns a pixel");
    for (across, down) in [(1, 1), (2, 1), (2, 2), (4, 2), (4, 4)] {
        let display = testing::example(
            "hub75-64x64",
            &format!("wall.across={across} wall.down={down}"),
        );
        let board = Acknowledger::new(&display);
        let boards = across * down;
        let wires = (0..boards).map(|_| Box::new(board.clone()) as Box<dyn Wire>);
        let parts = Part::all(&display)?;
        let mut wall = Wall::connect(
            wires.collect(),
            parts,
            LinkOptions::default(),
            Recovery::default(),
        )?;
        let frames: Vec<_> = (0..7).map(|seed| testing::noise(&display, seed)).collect();

        let count = BOARD_FRAMES / boards;
        let start = processor_seconds("self")?;
        for frame in frames.iter().cycle().take(count) {
            wall.show(frame)?;
        }
        let bytes = wall.bytes();
        let pixels = display.map.width * display.map.height;
        wall.finish()?;
        let seconds = (processor_seconds("self")? - start) / count as f64;
        anyhow::ensure!(
            bytes as usize >= 3 * pixels * count,
            "a board missed frames"
        );
        let canvas = format!("{}x{}", display.map.width, display.map.height);
        let ms = seconds * 1e3;
        let ns = seconds * 1e9 / pixels as f64;
        println!("  {boards:>6}  {canvas:<7}  {ms:>10.2}  {ns:>10.1}");
    }
    Ok(())
}
