//! The figures that the manual promises for the examples, from the pins.

use super::{lights_by_code, lights_of, pictures::srgb};
use chainlight::testing::{self, Frame, Rig};
use chainlight_sim::figures::Figures;
use chainlight_spec::{
    camera::Shutter,
    display::Display,
    plan::{Forecast, Plan},
};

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

/// An example with all codes on show, and two periods of its pins recorded.
struct Measured {
    rig: Rig,
    frame: Frame,
    pins: Figures,
}

impl Measured {
    /// It checks what every table keeps: levels that are true to a step of `bits`, and 60 Hz.
    /// From 12 bits on, all 256 levels differ.
    fn new(name: &str, overrides: &str, bits: u32) -> Self {
        let mut rig = Rig::new(testing::example(name, overrides));
        let frame = testing::ramp_on_each_row(&rig.display);
        let lights = lights_of(&mut rig, &frame).map(Option::unwrap);
        let pins = rig.figures();
        println!("{name} {overrides}: {pins:?}");
        assert!(pins.levels == 256 || bits < 12);
        assert!(pins.full_depth_hz >= 60.0);
        assert_eq!(rig.violations(), []);
        assert_eq!(rig.plan.levels.depth(), bits as usize);
        let step = 1.0 / f64::from((1 << bits) - 1);
        for (code, light) in (0..=255).zip(lights) {
            let (found, wanted) = (light / lights[255], srgb(code));
            assert!(
                (found - wanted).abs() <= 0.01 * wanted + step,
                "code {code} gives {found}, not {wanted}"
            );
        }
        Self { rig, frame, pins }
    }

    /// Checks the camera error from the pins against `most`, and the forecast against that.
    #[track_caller]
    fn assert_error(&self, exposures: &[f64], most: f64) {
        let found = self.rig.camera_error(&self.frame, exposures);
        let forecast =
            Forecast::new(&self.rig.plan).camera_error(self.rig.display.color.curve, exposures);
        println!("  {found:.3} codes, and {forecast:.3?} by the forecast");
        assert!(found <= most, "{found} codes at {exposures:?}");
        assert!((forecast.unwrap() - found).abs() < (0.03 * found).max(0.005));
    }

    /// At 1/60, 1/250 and 1/1000 s.
    #[track_caller]
    fn assert_errors(&self, most: [f64; 3]) {
        for (shutter, most) in Shutter::USUAL.into_iter().zip(most) {
            self.assert_error(&shutter.neighbours(), most);
        }
    }

    /// The depth is real if no plane is more than a step above all the lighter ones together.
    fn assert_planes_leave_no_jump(self) {
        let step = self.pins.light / f64::from((1 << self.rig.plan.levels.depth()) - 1);
        let mut below = 0.0;
        for light in plane_lights(self.rig.display, self.rig.plan) {
            let steps = (light - below) / step;
            assert!(steps < 1.5, "a jump of {steps} steps");
            below += light;
        }
        assert!((below - self.pins.light).abs() < step);
    }
}

#[test]
fn the_hub75_example_photographs_well_at_full_and_at_half_brightness() {
    let full = Measured::new("hub75-64x64", "", 12);
    assert!(full.pins.light >= 0.80 && full.pins.banding <= 0.25);
    full.assert_errors([1.0, 4.1, 18.5]);
    let half = Measured::new("hub75-64x64", "color.brightness=0.5", 12);
    assert!((half.pins.light / full.pins.light - 0.5).abs() < 0.001);
    half.assert_errors([0.85, 3.5, 15.0]);
    full.assert_planes_leave_no_jump();
}

#[test]
fn the_hub75_example_photographs_better_with_less_light() {
    let measured = Measured::new("hub75-64x64", "timing.light=0.6", 12);
    assert!(measured.pins.light >= 0.60);
    measured.assert_errors([0.8, 3.3, 14.0]);
}

#[test]
fn the_hub75_example_has_12_bits_at_3840_hz_on_request() {
    let measured = Measured::new("hub75-64x64", "timing.refresh_hz=3840", 12);
    assert!(measured.pins.refresh_hz >= 3840.0 && measured.pins.light >= 0.60);
    assert!(measured.pins.banding <= 0.21);
    measured.assert_errors([1.3, 6.0, 26.0]);
    measured.assert_planes_leave_no_jump();
}

#[test]
fn four_panels_on_one_board_photograph_well_with_10_bits() {
    let measured = Measured::new("hub75-128x128", "", 10);
    assert!(measured.pins.light >= 0.80);
    assert_eq!(measured.pins.levels, 238);
    measured.assert_errors([1.1, 4.3, 19.0]);
}

#[test]
fn the_static_example_photographs_well_with_16_bits() {
    let measured = Measured::new("static-64x32", "", 16);
    assert!(measured.pins.light >= 0.89);
    assert!(measured.pins.banding <= 0.10 && measured.pins.full_depth_hz >= 120.0);
    measured.assert_errors([0.25, 0.9, 3.7]);
    measured.assert_planes_leave_no_jump();
}

/// With more than one period in the exposure, with one, and with the lowest planes in only some.
#[test]
fn a_named_shutter_leaves_half_a_code_or_less() {
    for denominator in [48, 50, 125, 180, 250] {
        let measured = Measured::new(
            "hub75-64x64",
            &format!("timing.shutter=1/{denominator}"),
            12,
        );
        assert!(measured.pins.light >= 0.80);
        measured.assert_error(&[1.0 / f64::from(denominator)], 0.5);
    }
}

#[test]
fn a_shutter_too_short_for_all_planes_still_gains() {
    let measured = Measured::new("hub75-64x64", "timing.shutter=1/500", 12);
    assert!(measured.pins.light >= 0.80);
    measured.assert_error(&[1.0 / 500.0], 2.0);
}

#[test]
fn the_current_limit_keeps_a_named_shutters_period() {
    let mut rig = Rig::new(testing::example(
        "hub75-64x64",
        "timing.shutter=1/250 power.limit_amps=1.2",
    ));
    let frame = testing::ramp_on_each_row(&rig.display);
    rig.show(&frame);
    let pins = rig.figures();
    assert!((0.45..0.55).contains(&pins.light), "{pins:?}");
    let repeats = 250.0 / pins.full_depth_hz;
    assert!((repeats / repeats.round() - 1.0).abs() < 2e-4, "{pins:?}");
    assert!(rig.camera_error(&frame, &[1.0 / 250.0]) < 0.6);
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
