//! A display of modules at stated places, with a gap between them.

use crate::sandbox::Sandbox;
use image::{Rgb, RgbImage};

/// 32x16 pixels: a full-colour module at the top left, and a red and green one upright on the right.
const CORNER: &str = r#"version = 1
board.layout = "hub75x2-pmod"
driver.chip = "MBI5025"
driver.rext_ohms = 930
timing.planes = 8
panel = { width = 16, height = 8, scan_rows = 4 }
grid.modules = [{ x = 0, y = 0 }, { x = 24, y = 0, chain = 1, rotate = 90, colors = "rg-" }]
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sign.toml", CORNER);
    sandbox
}

#[test]
fn a_wall_shows_the_picture_only_where_it_has_leds() {
    let sandbox = sandbox();
    let mut random = fastrand::Rng::with_seed(1);
    let sent = RgbImage::from_fn(64, 16, |_, _| Rgb([(); 3].map(|()| random.u8(..2) * 255)));
    sent.save(sandbox.path("in.png")).unwrap();
    sandbox
        .run("play in.png -d sign.toml --set wall.across=2 --sim --out out.png")
        .text();
    let wanted = RgbImage::from_fn(64, 16, |x, y| {
        let Rgb([red, green, blue]) = sent[(x, y)];
        match (x % 32, y) {
            (..16, ..8) => Rgb([red, green, blue]),
            (24.., _) => Rgb([red, green, 0]),
            _ => Rgb([0; 3]),
        }
    });
    assert_eq!(sandbox.picture("out.png"), wanted);
}

#[test]
fn only_leds_that_exist_draw_current() {
    let report = sandbox().run("check -d sign.toml --json").json();
    let figure = |name| report["current"][name].as_f64().unwrap();
    let lit_at_once = 16.0 * 2.0 * (3.0 + 2.0);
    let wanted = lit_at_once * figure("led_ma") / 1e3;
    assert!((figure("peak_amps") - wanted).abs() < 0.01, "{report}");
}

#[test]
fn the_printed_map_reads_back_in_place_of_the_list() {
    let sandbox = sandbox();
    let printed = sandbox.run("map -d sign.toml");
    sandbox.write("leds.csv", printed.text());
    let again = sandbox.run("map -d sign.toml --set panel.map=leds.csv");
    assert_eq!(again.text(), printed.text());
}
