//! The built-in animation: the name and a chain scroll over a plasma.
//!
//! It is drawn for 32x16. A larger canvas gets it enlarged by a whole number, and centred.

use std::f32::consts::TAU;

use super::{Source, drawn::drawn};
use crate::frame::Frame;

/// The ribbon moves a pixel a frame, so this is also its length.
const FRAMES: usize = 90;

const WORD: [&str; 12] = [
    "......##...........##........##.##........##.....##..",
    "......##...........##........##.##........##.....##..",
    "......##.....................##...........##.....##..",
    ".####.#####..####..##.#####..##.##..#####.#####.#####",
    "##....##.##.....##.##.##.##..##.##.##..##.##.##..##..",
    "##....##.##..#####.##.##.##..##.##.##..##.##.##..##..",
    "##....##.##.##..##.##.##.##..##.##.##..##.##.##..##..",
    "##....##.##.##..##.##.##.##..##.##.##..##.##.##..##..",
    ".####.##.##..#####.##.##.##..##.##..#####.##.##...###",
    ".......................................##............",
    ".......................................##............",
    "....................................####.............",
];

const CHAIN: [&str; 10] = [
    ".............................",
    ".............................",
    "..#########.......#########..",
    ".###########.....###########.",
    "###.......##.....##.......###",
    "##......=============......##",
    "##......=============......##",
    "###.......##.....##.......###",
    ".###########.....###########.",
    "..#########.......#########..",
];

/// Where on the ribbon each drawing starts, and where "chain" ends and "light" begins.
const WORD_AT: usize = 2;
const CHAIN_AT: usize = 59;
const LIGHT_AT: usize = 28;
const TOP_MARGIN: isize = 3;

/// The plasma's colours, as a ring.
const PALETTE: [[f32; 3]; 6] = [
    [10.0, 10.0, 90.0],
    [0.0, 90.0, 220.0],
    [0.0, 190.0, 170.0],
    [30.0, 50.0, 190.0],
    [130.0, 10.0, 200.0],
    [220.0, 20.0, 110.0],
];

/// Three seconds at 30 frames a second, whose end joins its start.
pub fn demo(width: usize, height: usize) -> Box<dyn Source> {
    drawn(FRAMES, move |step| draw(step, width, height))
}

fn draw(step: usize, width: usize, height: usize) -> Frame {
    let zoom = (width / 32).min(height / 16).max(1);
    let top = (height as isize - 16 * zoom as isize) / 2;
    let phase = (step % FRAMES) as f32 / FRAMES as f32;
    Frame::from_fn(width, height, |x, y| {
        let along = (x / zoom + step) as isize;
        let row = (y as isize - top).div_euclid(zoom as isize) - TOP_MARGIN;
        ribbon(along, row).unwrap_or_else(|| {
            // A shadow keeps the letters legible over the plasma's bright parts.
            let near = |offsets: &[(isize, isize)]| {
                offsets
                    .iter()
                    .any(|(dx, dy)| ribbon(along + dx, row + dy).is_some())
            };
            let level = if near(&[(-1, 0), (0, -1), (-1, -1)]) {
                0.35
            } else if near(&[(1, 0), (0, 1)]) {
                0.65
            } else {
                1.0
            };
            let color = plasma(x as f32 / zoom as f32, y as f32 / zoom as f32, phase);
            color.map(|channel| (channel * level) as u8)
        })
    })
}

/// The colour of the endless ribbon, where it has ink.
fn ribbon(along: isize, row: isize) -> Option<[u8; 3]> {
    let along = along.rem_euclid(FRAMES as isize) as usize;
    let row = usize::try_from(row).ok()?;
    let ink = |drawing: &[&str], at| {
        drawing
            .get(row)?
            .as_bytes()
            .get(along.checked_sub(at)?)
            .copied()
    };
    let gold = || [255, 240 - 10 * row as u8, 120 - 10 * row as u8];
    match (ink(&WORD, WORD_AT), ink(&CHAIN, CHAIN_AT)) {
        (Some(b'#'), _) if along < WORD_AT + LIGHT_AT => Some([255; 3]),
        (Some(b'#'), _) | (_, Some(b'#')) => Some(gold()),
        (_, Some(b'=')) => Some([255; 3]),
        _ => None,
    }
}

/// Every term turns a whole number of times as `phase` goes from 0 to 1.
fn plasma(x: f32, y: f32, phase: f32) -> [f32; 3] {
    let turn = TAU * phase;
    let from_centre = (x - 16.0 - 12.0 * turn.cos()).hypot(y - 8.0 - 6.0 * turn.sin());
    let waves = (0.17 * x + turn).sin()
        + (0.23 * y + 0.08 * x - turn).sin()
        + (0.28 * from_centre - turn).sin();
    let place = (0.16 * waves + phase).rem_euclid(1.0) * PALETTE.len() as f32;
    let [from, to] = [0, 1].map(|next| PALETTE[(place as usize + next) % PALETTE.len()]);
    std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * place.fract())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::media::testing::drain;

    #[test]
    fn it_moves_in_every_frame_for_three_seconds() {
        let frames = drain(demo(32, 16)).unwrap();
        let seconds: f32 = frames
            .iter()
            .map(|timed| timed.duration.unwrap().as_secs_f32())
            .sum();
        assert!((seconds - 3.0).abs() < 0.001, "{seconds}");
        assert!(frames.windows(2).all(|pair| pair[0].frame != pair[1].frame));
    }

    #[test]
    fn its_end_joins_its_start_like_any_other_step() {
        let change = |step| -> u32 {
            let [a, b] = [step, (step + 1) % FRAMES].map(|step| draw(step, 90, 16));
            a.rgb
                .iter()
                .zip(b.rgb)
                .map(|(a, b)| u32::from(a.abs_diff(b)))
                .sum()
        };
        let largest_inside = (0..FRAMES - 1).map(change).max().unwrap();
        assert!(change(FRAMES - 1) <= largest_inside * 21 / 20);
    }

    #[test]
    fn it_lights_a_canvas_of_any_shape() {
        for (width, height) in [(1, 1), (200, 7), (5, 90), (128, 64)] {
            assert_ne!(draw(7, width, height), Frame::black(width, height));
        }
    }
}
