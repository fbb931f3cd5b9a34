//! Refresh against light, as SVG.

use chainlight_sim::figures::Figures;

const LEFT: f64 = 80.0;
const RIGHT: f64 = 610.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = 330.0;
/// The lines of the refresh axis, which is logarithmic.
const HERTZ: [f64; 7] = [30.0, 100.0, 300.0, 1e3, 3e3, 1e4, 3e4];

pub struct Series {
    pub name: &'static str,
    pub color: &'static str,
    pub points: Vec<Figures>,
}

fn x_of(light: f64) -> f64 {
    LEFT + (RIGHT - LEFT) * light
}

fn y_of(hertz: f64) -> f64 {
    let least = HERTZ[0];
    let most = HERTZ[HERTZ.len() - 1];
    BOTTOM - (BOTTOM - TOP) * (hertz / least).log(most / least)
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

/// A point that lacks some of the 256 levels says how many it has.
pub fn draw(name: &str, all: &[Series]) -> String {
    let title = format!("{name}: refresh against light");
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="640" height="370" font-family="sans-serif" font-size="13">"#.into(),
        r#"<rect width="640" height="370" fill="white"/>"#.into(),
        text(LEFT, 28.0, "start", "black", &title),
    ];
    for hertz in HERTZ {
        let y = y_of(hertz);
        let label = format!("{hertz} Hz");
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
        let legend = BOTTOM - 30.0 + 18.0 * f64::from(index);
        let place = |point: &Figures| (x_of(point.light), y_of(point.refresh_hz));
        parts.push(text(LEFT + 10.0, legend, "start", color, series.name));
        parts.push(line(series.points.iter().map(place), color));
        for point in &series.points {
            let (x, y) = place(point);
            parts.push(format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{color}"/>"#
            ));
            if point.levels < 256 {
                let label = format!("{} levels", point.levels);
                parts.push(text(x - 6.0, y + 16.0, "end", color, &label));
            }
        }
    }
    parts.join("\n") + "\n</svg>\n"
}
