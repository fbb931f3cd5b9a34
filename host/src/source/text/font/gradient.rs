//! The colour that a `COLR` brush has at each point.

use super::glyph::{Light, mix};
use read_fonts::model::glyph::color::{Brush, ColorStop, Extend};

/// The colour at a point in font units. `palette` gives the colour of an index and an alpha.
pub fn color_at(brush: &Brush, [x, y]: [f32; 2], palette: impl Fn(u16, f32) -> Light) -> Light {
    let (position, stops, extend) = match *brush {
        Brush::Solid {
            palette_index,
            alpha,
        } => return palette(palette_index, alpha),
        Brush::LinearGradient {
            p0,
            p1,
            color_stops,
            extend,
        } => {
            let line = [p1.x - p0.x, p1.y - p0.y];
            let position = dot([x - p0.x, y - p0.y], line) / dot(line, line);
            (position, color_stops, extend)
        }
        Brush::RadialGradient {
            c0,
            r0,
            c1,
            r1,
            color_stops,
            extend,
        } => {
            let position = circle([x - c0.x, y - c0.y], [c1.x - c0.x, c1.y - c0.y], [r0, r1]);
            (position, color_stops, extend)
        }
        Brush::SweepGradient {
            c0,
            start_angle,
            end_angle,
            color_stops,
            extend,
        } => {
            let clockwise = (c0.y - y).atan2(x - c0.x).to_degrees().rem_euclid(360.0);
            let position = (clockwise - start_angle) / (end_angle - start_angle);
            (position, color_stops, extend)
        }
    };
    let position = match extend {
        Extend::Repeat => position.rem_euclid(1.0),
        Extend::Reflect => 1.0 - (position.rem_euclid(2.0) - 1.0).abs(),
        _ => position,
    };
    let color = |stop: &ColorStop| palette(stop.palette_index, stop.alpha);
    let (before, after) = stops.split_at(stops.partition_point(|stop| stop.offset <= position));
    match (before.last(), after.first()) {
        _ if position.is_nan() => [0.0; 4],
        (Some(from), Some(to)) => {
            let share = (position - from.offset) / (to.offset - from.offset);
            mix(color(from), color(to), share)
        }
        (from, to) => from.or(to).map_or([0.0; 4], color),
    }
}

/// A circle moves by `travel` while its radius goes from one to the other. This is how far along it
/// last touches `point`, or NaN if it never does.
fn circle(point: [f32; 2], travel: [f32; 2], [from, to]: [f32; 2]) -> f32 {
    let growth = to - from;
    let a = dot(travel, travel) - growth * growth;
    let b = dot(point, travel) + from * growth;
    let c = dot(point, point) - from * from;
    let root = (b * b - a * c).sqrt();
    let solutions = if a == 0.0 {
        [c / (2.0 * b); 2]
    } else {
        [(b + root) / a, (b - root) / a]
    };
    let circles = solutions.into_iter().filter(|at| from + at * growth >= 0.0);
    circles.fold(f32::NAN, f32::max)
}

fn dot(a: [f32; 2], b: [f32; 2]) -> f32 {
    a[0] * b[0] + a[1] * b[1]
}
