//! Test patterns for checking a display's wiring, colours and levels.

use super::{
    Source,
    drawn::{drawn, drawn_every},
};
use crate::frame::Frame;
use chainlight_spec::display::Display;
use std::time::Duration;

const BLACK: [u8; 3] = [0, 0, 0];
const WHITE: [u8; 3] = [255, 255, 255];
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const YELLOW: [u8; 3] = [255, 255, 0];
const CYAN: [u8; 3] = [0, 255, 255];
const MAGENTA: [u8; 3] = [255, 0, 255];

const BARS: [[u8; 3]; 8] = [WHITE, YELLOW, CYAN, GREEN, MAGENTA, RED, BLUE, BLACK];
const GRID_PITCH: usize = 8;

/// Slow enough to count the chips.
const WALK_STEP: Duration = Duration::from_millis(500);

/// A test pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Pattern {
    /// Every LED at full brightness
    White,
    /// Every red LED
    Red,
    /// Every green LED
    Green,
    /// Every blue LED
    Blue,
    /// A grey ramp through all 256 values, from black on the left to white on the right
    Ramp,
    /// Colour bars: white, yellow, cyan, green, magenta, red, blue and black, from the left
    Bars,
    /// A chequerboard of single pixels, with the top left one lit
    Checker,
    /// A line every 8 pixels, and a border
    Grid,
    /// Corner marks that show the orientation: top left red and largest, top right green, bottom left blue,
    /// bottom right white
    Corners,
    /// A column that moves right, then a row that moves down
    Sweep,
    /// Lights each lane one chip at a time, starting at the FPGA, to show where a chain is broken
    Walk,
}

/// The pattern as a still, or one pass of it if it moves.
pub fn pattern(pattern: Pattern, display: &Display) -> Box<dyn Source> {
    let (width, height) = (display.map.width, display.map.height);
    let frames = match pattern {
        Pattern::Walk => return walk(display.clone()),
        Pattern::Sweep => width + height,
        _ => 1,
    };
    let lit = |on| if on { WHITE } else { BLACK };
    let on_grid = |at: usize, length| at.is_multiple_of(GRID_PITCH) || at + 1 == length;
    drawn(frames, move |step| {
        Frame::from_fn(width, height, |x, y| match pattern {
            Pattern::White | Pattern::Walk => WHITE,
            Pattern::Red => RED,
            Pattern::Green => GREEN,
            Pattern::Blue => BLUE,
            Pattern::Ramp => [ramp(x * height + y, width * height); 3],
            Pattern::Bars => BARS[x * BARS.len() / width],
            Pattern::Checker => lit((x + y).is_multiple_of(2)),
            Pattern::Grid => lit(on_grid(x, width) || on_grid(y, height)),
            Pattern::Corners => corners(x, y, width, height),
            Pattern::Sweep => lit(step == x || step == width + y),
        })
    })
}

/// Step n lights chips 0 to n of every lane.
fn walk(display: Display) -> Box<dyn Source> {
    let longest = display.maps().map(|map| map.positions).max();
    let chips = longest.unwrap_or(0) / display.driver.outputs_per_chip();
    drawn_every(WALK_STEP, chips, move |step| {
        let mut frame = Frame::black(display.map.width, display.map.height);
        for (map, (output, led)) in display
            .maps()
            .flat_map(|map| map.wired().map(move |led| (map, led)))
        {
            if display
                .driver
                .chip_and_output(output.position, map.positions)
                .0
                <= step
            {
                let pixel = usize::from(led.y) * map.width + usize::from(led.x);
                frame.rgb[3 * pixel..][led.color.channels()].fill(255);
            }
        }
        frame
    })
}

/// Gives each 8-bit value an equal share of the pixels. Fewer than 256 still span black to white.
fn ramp(pixel: usize, pixels: usize) -> u8 {
    let code = if pixels >= 256 {
        pixel * 256 / pixels
    } else {
        pixel * 255 / (pixels - 1).max(1)
    };
    code as u8
}

/// A bracket in each corner. Their arms differ, so a single-colour display shows its way up too.
fn corners(x: usize, y: usize, width: usize, height: usize) -> [u8; 3] {
    let from_right = width - 1 - x;
    let from_bottom = height - 1 - y;
    let unit = (width.min(height) / 8).max(1);
    [
        (x, y, 4, RED),
        (from_right, y, 3, GREEN),
        (x, from_bottom, 2, BLUE),
        (from_right, from_bottom, 1, WHITE),
    ]
    .into_iter()
    .filter(|&(dx, dy, arm, _)| dx.min(dy) == 0 && dx.max(dy) < arm * unit)
    .min_by_key(|&(dx, dy, ..)| dx + dy)
    .map_or(BLACK, |(.., color)| color)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use clap::ValueEnum;

    use super::*;
    use crate::source::media::testing::drain;

    /// A pattern that depends on the canvas alone.
    fn pattern(which: Pattern, width: usize, height: usize) -> Box<dyn Source> {
        let mut display = Display::demo();
        display.map.width = width;
        display.map.height = height;
        display.map.leds.clear();
        super::pattern(which, &display)
    }

    fn still(which: Pattern, width: usize, height: usize) -> Frame {
        pattern(which, width, height).next().unwrap().unwrap().frame
    }

    #[test]
    fn the_ramp_has_every_code_on_every_channel() {
        for (width, height) in [(16, 16), (64, 32), (37, 7)] {
            let codes: HashSet<_> = still(Pattern::Ramp, width, height)
                .pixels()
                .iter()
                .copied()
                .collect();
            assert_eq!(codes, (0..=255).map(|code| [code; 3]).collect());
        }
    }

    #[test]
    fn each_corner_has_its_own_colour() {
        for (width, height) in [(32, 16), (2, 2)] {
            let frame = still(Pattern::Corners, width, height);
            let places = [
                (0, 0),
                (width - 1, 0),
                (0, height - 1),
                (width - 1, height - 1),
            ];
            assert_eq!(
                places.map(|(x, y)| frame.get(x, y)),
                [RED, GREEN, BLUE, WHITE]
            );
        }
    }

    #[test]
    fn the_sweep_lights_each_column_and_then_each_row() {
        let frames = drain(pattern(Pattern::Sweep, 2, 2)).unwrap();
        let lit: Vec<Vec<u8>> = frames
            .iter()
            .map(|t| t.frame.pixels().iter().map(|p| p[0] / 255).collect())
            .collect();
        assert_eq!(
            lit,
            [[1, 0, 1, 0], [0, 1, 0, 1], [1, 1, 0, 0], [0, 0, 1, 1]]
        );
    }

    #[test]
    fn only_the_moving_patterns_have_a_pace_even_on_one_pixel() {
        for &which in Pattern::value_variants() {
            let first = &drain(pattern(which, 1, 1)).unwrap()[0];
            assert_eq!(
                first.duration.is_some(),
                matches!(which, Pattern::Sweep | Pattern::Walk),
                "{which:?}"
            );
        }
    }
}
