//! Where text can be read on a canvas that has gaps, such as the net of a cube.

use chainlight_spec::display::Display;

/// The side of the smallest gap. A letter can still be read across a smaller one.
const GAP: usize = 4;

/// A rectangle of the canvas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub corner: [usize; 2],
    pub size: [usize; 2],
}

impl Area {
    /// The largest rectangle with no gap in it, and the widest of several.
    ///
    /// `None` for a shape such as a ring, in which that would hold less than a quarter of the LEDs.
    pub fn of(display: &Display) -> Option<Self> {
        let width = display.map.width;
        let has_led = Vec::from_iter(display.shown_channels().into_iter().map(|bits| bits != 0));
        let area = largest_without(&gaps(&has_led, width), width);
        let count = |pixels: &[bool]| pixels.iter().filter(|&&has_led| has_led).count();
        let rows = has_led
            .chunks(width)
            .skip(area.corner[1])
            .take(area.size[1]);
        let inside: usize = rows
            .map(|row| count(&row[area.corner[0]..][..area.size[0]]))
            .sum();
        (4 * inside >= count(&has_led) && area.size.iter().all(|&side| side > GAP)).then_some(area)
    }
}

/// The pixels of each square of [`GAP`] without an LED. A seam that crosses the whole canvas is no gap: it is the
/// space between two modules, which text is meant to cross.
fn gaps(has_led: &[bool], width: usize) -> Vec<bool> {
    let rows: Vec<_> = has_led
        .chunks(width)
        .map(|row| row.contains(&true))
        .collect();
    let columns: Vec<_> = (0..width)
        .map(|x| has_led[x..].iter().step_by(width).any(|&led| led))
        .collect();
    let mut gaps = vec![false; has_led.len()];
    for top in 0..(rows.len() + 1).saturating_sub(GAP) {
        for left in 0..(width + 1).saturating_sub(GAP) {
            let square = || (top..top + GAP).flat_map(|y| (left..left + GAP).map(move |x| (x, y)));
            if square().all(|(x, y)| !has_led[y * width + x] && rows[y] && columns[x]) {
                square().for_each(|(x, y)| gaps[y * width + x] = true);
            }
        }
    }
    gaps
}

/// Each row in turn is the bottom of a histogram of the clear pixels above it.
fn largest_without(gaps: &[bool], width: usize) -> Area {
    let merit = |area: &Area| (area.size[0] * area.size[1], area.size[0]);
    let mut best = Area::default();
    let mut heights = vec![0; width];
    for (y, row) in gaps.chunks(width).enumerate() {
        for (height, &is_gap) in heights.iter_mut().zip(row) {
            *height = if is_gap { 0 } else { *height + 1 };
        }
        // The left edge and the height of each rectangle that is still open, the lowest first.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (x, &here) in heights.iter().chain(&[0]).enumerate() {
            let mut start = x;
            while let Some((left, height)) = open.pop_if(|(_, height)| *height >= here) {
                let area = Area {
                    corner: [left, y + 1 - height],
                    size: [x - left, height],
                };
                if merit(&area) > merit(&best) {
                    best = area;
                }
                start = left;
            }
            open.push((start, here));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use chainlight_spec::map::Led;

    /// The area of a 32x16 canvas that has an LED where `has_led`.
    fn area(has_led: impl Fn(i32, i32) -> bool) -> Option<([usize; 2], [usize; 2])> {
        let mut display = Display::demo();
        (display.map.width, display.map.height) = (32, 16);
        let led = display.map.wired().next().unwrap().1;
        let places = (0..32 * 16).filter(|at| has_led(at % 32, at / 32));
        display.map.leds = places
            .map(|at| {
                Some(Led {
                    x: at as u16 % 32,
                    y: at as u16 / 32,
                    ..led
                })
            })
            .collect();
        Area::of(&display).map(|area| (area.corner, area.size))
    }

    #[test]
    fn only_a_gap_that_would_hide_a_letter_narrows_the_area() {
        let whole = Some(([0, 0], [32, 16]));
        assert_eq!(area(|_, _| true), whole);
        assert_eq!(area(|x, y| (x, y) != (16, 8)), whole, "one LED is missing");
        assert_eq!(area(|x, y| (x + y) % 2 == 0), whole, "staggered rows");
        assert_eq!(area(|x, _| !(12..20).contains(&x)), whole, "a seam");
        assert_eq!(
            area(|x, y| x < 8 || y >= 6),
            Some(([0, 6], [32, 10])),
            "an L"
        );
        assert_eq!(area(|x, y| x % 31 == 0 || y % 15 == 0), None, "a frame");
    }
}
