//! The figures that the manual promises for the examples, from the pins.

use super::{lights_by_code, pictures::srgb};
use chainlight::testing::{self, Frame, Rig};
use chainlight_spec::{display::Display, plan::Plan};

/// The most banding, and the least of everything else.
struct Promise {
    bits: u32,
    refresh_hz: f64,
    banding: f64,
    full_depth_hz: f64,
    light: f64,
}

/// The light of each plane by itself, lightest first.
fn plane_lights(display: Display, mut plan: Plan) -> Vec<f64> {
    let planes = plan.planes;
    let alone = |code| u16::from((1..=planes).contains(&code)) << ((code + 15) % 16);
    plan.colors = [std::array::from_fn(alone); 3];
    let mut rig = Rig::connect(testing::power_on(&display), display, plan);
    let mut lights = lights_by_code(&mut rig)[1..=planes].to_vec();
    lights.retain(|&light| light > 0.0);
    lights.sort_by(f64::total_cmp);
    lights
}

fn assert_keeps(name: &str, overrides: &str, promise: Promise) {
    let mut rig = Rig::new(testing::example(name, overrides));
    let lights = lights_by_code(&mut rig);
    let pins = rig.figures();
    assert_eq!(pins.levels, 256);
    assert!(pins.refresh_hz >= promise.refresh_hz, "{pins:?}");
    assert!(pins.banding <= promise.banding, "{pins:?}");
    assert!(pins.full_depth_hz >= promise.full_depth_hz, "{pins:?}");
    assert!(pins.light >= promise.light, "{pins:?}");
    assert_eq!(rig.violations(), []);

    let full = lights[255];
    let step = 1.0 / f64::from((1 << promise.bits) - 1);
    for (code, light) in (0..=255).zip(lights) {
        let found = light / full;
        let wanted = srgb(code);
        assert!(
            (found - wanted).abs() <= 0.01 * wanted + step,
            "code {code} gives {found}, not {wanted}"
        );
    }
    // The depth is real if no plane is more than a step above all the lighter ones together.
    let mut below = 0.0;
    for light in plane_lights(rig.display, rig.plan) {
        let steps = (light - below) / full / step;
        assert!(steps < 1.5, "a jump of {steps} steps");
        below += light;
    }
    assert!((below / full - 1.0).abs() < step);
}

#[test]
fn the_hub75_example_has_12_bits_at_1920_hz() {
    let promise = Promise {
        bits: 12,
        refresh_hz: 1920.0,
        banding: 0.25,
        full_depth_hz: 60.0,
        light: 0.80,
    };
    assert_keeps("hub75-64x64", "", promise);
}

#[test]
fn the_hub75_example_has_12_bits_at_3840_hz_on_request() {
    let promise = Promise {
        bits: 12,
        refresh_hz: 3840.0,
        banding: 0.20,
        full_depth_hz: 60.0,
        light: 0.60,
    };
    assert_keeps("hub75-64x64", "timing.refresh_hz=3840", promise);
}

#[test]
fn the_static_example_has_16_bits_at_7000_hz() {
    let promise = Promise {
        bits: 16,
        refresh_hz: 7000.0,
        banding: 0.10,
        full_depth_hz: 120.0,
        light: 0.95,
    };
    assert_keeps("static-64x32", "", promise);
}

#[test]
fn spread_lights_one_group_at_a_fifth_and_two_at_0_45_with_equal_light_for_all() {
    let white = Frame::from_fn(64, 32, |_, _| [255; 3]);
    let full = Rig::new(testing::example("static-64x32", "")).show(&white);
    for (brightness, groups) in [(0.2, 1), (0.45, 2)] {
        let keys = format!("power.stagger=spread color.brightness={brightness}");
        let mut rig = Rig::new(testing::example("static-64x32", &keys));
        let lights = lights_by_code(&mut rig);
        let share = lights[255] / full.light[0];
        assert!((share / brightness - 1.0).abs() < 0.01, "{keys}: {share}");
        assert_eq!(rig.figures().peak_groups, groups, "{keys}");
        assert_eq!(rig.violations(), [], "{keys}");
    }
}
