//! Picture faults that LED displays are known for.

use super::{lights_by_code, pictures::srgb};
use chainlight::testing::{self, Frame, Rig, SMALL_HUB75, SMALL_STATIC};
use std::collections::BTreeSet;

/// Shows white where `is_white` says and black elsewhere, and gives the pixels that shine.
fn shining(rig: &mut Rig, is_white: impl Fn(usize, usize) -> bool) -> BTreeSet<(usize, usize)> {
    let map = rig.display.map.clone();
    let color = |x, y| [255 * u8::from(is_white(x, y)); 3];
    let light = rig
        .show(&Frame::from_fn(map.width, map.height, color))
        .light;
    map.wired()
        .filter(|&(output, _)| light[map.index(output)] > 0.0)
        .map(|(_, led)| (led.x.into(), led.y.into()))
        .collect()
}

/// What shines of one pixel in the last row, with row switches that take 1.9 us to turn off.
fn last_row_pixel(overrides: &str) -> Vec<(usize, usize)> {
    let mut rig = Rig::new(testing::example("hub75-64x64", overrides));
    rig.board().panel.set_row_switch_ns(1900.0);
    Vec::from_iter(shining(&mut rig, |x, y| (x, y) == (9, 31)))
}

#[test]
fn a_bright_pixel_echoes_in_another_row_only_without_blanking() {
    for wish in ["", "timing.refresh_hz=3000"] {
        let pixels = |ns| last_row_pixel(&format!("{wish} timing.row_blank_ns={ns}"));
        assert_eq!(pixels(2000), [(9, 31)], "{wish}");
        assert_eq!(pixels(0), [(9, 30), (9, 31)], "{wish}");
    }
}

#[test]
fn no_light_leaks_into_the_dark_cells_of_a_checkerboard_on_any_group() {
    for (text, overrides) in [
        (SMALL_STATIC, ""),
        (SMALL_STATIC, "power.stagger=off driver.vdd=3.3"),
        (SMALL_STATIC, "power.stagger=spread color.brightness=0.2"),
        (SMALL_STATIC, "power.stagger=spread color.brightness=0.7"),
        (SMALL_HUB75, ""),
    ] {
        let mut rig = Rig::new(testing::display(text, overrides));
        let (width, height) = (rig.display.map.width, rig.display.map.height);
        for parity in [0, 1] {
            let is_white = |x: usize, y: usize| (x + y) % 2 == parity;
            let pixels = shining(&mut rig, is_white);
            assert!(pixels.iter().all(|&(x, y)| is_white(x, y)), "{overrides}");
            assert_eq!(pixels.len(), width * height / 2, "{overrides}");
        }
        assert_eq!(rig.violations(), [], "{overrides}");
    }
}

#[test]
fn codes_0_to_32_are_33_distinct_levels() {
    for name in ["hub75-64x64", "static-64x32"] {
        let lights = lights_by_code(&mut Rig::new(testing::example(name, "")));
        let dark = &lights[..=32];
        assert!(dark.is_sorted_by(|a, b| b - a > 1e-4), "{name}: {dark:?}");
    }
}

#[test]
fn a_higher_code_is_never_darker_at_any_brightness() {
    for (text, keys) in [
        (SMALL_HUB75, "timing.planes=12"),
        (SMALL_STATIC, "timing.planes=12 power.stagger=spread"),
    ] {
        for brightness in [1.0, 0.9, 0.66, 0.5, 0.31, 0.1, 0.03, 0.004] {
            let keys = format!("{keys} color.brightness={brightness}");
            let lights = lights_by_code(&mut Rig::new(testing::display(text, &keys)));
            assert!(lights[0] == 0.0 && lights[255] > 0.0, "{keys}");
            let rising = lights.is_sorted_by(|a, b| b - a > -1e-6);
            assert!(rising, "{keys}: {lights:?}");
        }
    }
}

#[test]
fn orange_keeps_its_hue_when_dimmed() {
    for name in ["hub75-64x64", "static-64x32"] {
        for brightness in [1.0, 0.1, 0.01] {
            let keys = format!("color.brightness={brightness}");
            let mut rig = Rig::new(testing::example(name, &keys));
            let lights = lights_by_code(&mut rig);
            let step = rig.plan.levels.step();
            assert!(step < srgb(32) * 2.0, "{name} {keys}: a step is {step}");
            for code in [128, 32] {
                let found = lights[usize::from(code)] / lights[255];
                let wanted = srgb(code);
                assert!(
                    (found - wanted).abs() <= step,
                    "{name} {keys}: {code} gives {found} of red, not {wanted}"
                );
            }
        }
    }
}
