//! Camera error against light, as SVG.

const LEFT: f64 = 80.0;
const RIGHT: f64 = 610.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = 330.0;
/// The lines of the error axis, which is logarithmic.
const CODES: [f64; 6] = [0.3, 1.0, 3.0, 10.0, 30.0, 100.0];

pub struct Point {
    pub light: f64,
    pub error: f64,
    pub bits: usize,
}

pub struct Series {
    pub name: &'static str,
    pub color: &'static str,
    pub points: Vec<Point>,
}

fn x_of(light: f64) -> f64 {
    LEFT + (RIGHT - LEFT) * light
}

fn y_of(codes: f64) -> f64 {
    let least = CODES[0];
    let most = CODES[CODES.len() - 1];
    BOTTOM - (BOTTOM - TOP) * (codes / least).log(most / least)
}

fn text(x: f64, y: f64, anchor: &str, color: &str, words: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}" fill="{color}">{words}</text>"#)
}

fn line(points: impl IntoIterator<Item = (f64, f64)>, color: &str) -> String {
    let points: Vec<_> = points
        .into_iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    let points = points.join(" ");
    format!(r#"<polyline points="{points}" fill="none" stroke="{color}"/>"#)
}

/// Where the points of a series differ in depth, each says how many bits it has.
pub fn draw(name: &str, all: &[Series]) -> String {
    let title = format!("{name}: camera error at 1/250 s, in codes, against light output");
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="640" height="370" font-family="sans-serif" font-size="13">"#.into(),
        r#"<rect width="640" height="370" fill="white"/>"#.into(),
        text(LEFT, 28.0, "start", "black", &title),
    ];
    for codes in CODES {
        let y = y_of(codes);
        let label = format!("{codes}");
        parts.push(line([(LEFT, y), (RIGHT, y)], "#ddd"));
        parts.push(text(LEFT - 8.0, y + 4.0, "end", "black", &label));
    }
    for percent in (0..=100).step_by(20) {
        let x = x_of(f64::from(percent) / 100.0);
        let label = format!("{percent} %");
        parts.push(line([(x, TOP), (x, BOTTOM)], "#ddd"));
        parts.push(text(x, BOTTOM + 20.0, "middle", "black", &label));
    }
    for (index, series) in (0..).zip(all) {
        let color = series.color;
        let legend = TOP + 20.0 + 18.0 * f64::from(index);
        let place = |point: &Point| (x_of(point.light), y_of(point.error));
        parts.push(text(LEFT + 10.0, legend, "start", color, series.name));
        parts.push(line(series.points.iter().map(place), color));
        for point in &series.points {
            let (x, y) = place(point);
            parts.push(format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{color}"/>"#
            ));
            if series.points.iter().any(|other| other.bits != point.bits) {
                let label = format!("{} bits", point.bits);
                parts.push(text(x - 6.0, y - 6.0, "end", color, &label));
            }
        }
    }
    parts.join("\n") + "\n</svg>\n"
}
