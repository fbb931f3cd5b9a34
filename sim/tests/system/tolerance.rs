//! What a tolerance may and may not do to the light.

use super::altered_wire::{self, Skipped};
use chainlight::testing::{self, Frame, Rig, SMALL_STATIC, Screen};
use chainlight_spec::{plan::Plan, protocol::Features};
use std::time::Duration;

/// No frame can meet it.
const PAST: Option<Duration> = Some(Duration::ZERO);

/// Eight linear planes give each code a light of its own.
fn tolerant(overrides: &str) -> (Rig, Skipped) {
    let display = testing::display(SMALL_STATIC, &format!("color.curve=linear {overrides}"));
    let plan = Plan::plain(&display);
    let mut rig = Rig::connect(testing::power_on(&display), display, plan);
    let skipped = altered_wire::connect(&mut rig, Features::ALL).unwrap();
    rig.device.tolerance = 2;
    (rig, skipped)
}

/// How far the last light is from `frame` at most, in codes. What should be black must be.
fn last_error(rig: &mut Rig, lights: &[f64; 256], frame: &Frame) -> u8 {
    let exposure = rig.exposures().pop().unwrap();
    let map = &rig.display.map;
    let errors = map.wired().map(|(output, led)| {
        let wanted = frame.get(led.x.into(), led.y.into())[led.color.channels().start];
        let light = exposure.light[map.index(output)];
        assert!(wanted > 0 || light == 0.0, "{led:?} is not black");
        let shown = (0..=255).filter(|&code| (lights[usize::from(code)] - light).abs() < 1e-5);
        shown.map(|code| wanted.abs_diff(code)).min().unwrap()
    });
    errors.max().unwrap()
}

/// A picture that fades by a code a frame, so that what is skipped drifts, and much of it reaches black.
fn fading(rig: &Rig, index: u8) -> Frame {
    let mut frame = testing::footage(&rig.display, 0, 2.0);
    for code in &mut frame.rgb {
        *code = code.saturating_sub(70 + index);
    }
    frame
}

#[test]
fn late_frames_are_within_the_tolerance_and_others_are_exact() {
    let (mut rig, _) = tolerant("");
    let lights = super::lights_by_code(&mut rig);
    for index in 0..12 {
        let frame = fading(&rig, index);
        rig.device.show_by(&frame, PAST).unwrap();
        assert!(
            (1..=2).contains(&last_error(&mut rig, &lights, &frame)),
            "frame {index}"
        );
    }
    let roomy = rig.device.now() + Duration::from_millis(1);
    for (index, deadline) in [(12, Some(roomy)), (13, None)] {
        let frame = fading(&rig, index);
        rig.device.show_by(&frame, deadline).unwrap();
        assert_eq!(last_error(&mut rig, &lights, &frame), 0);
    }
}

#[test]
fn a_picture_that_stops_moving_becomes_exact() {
    let (mut rig, skipped) = tolerant("");
    let lights = super::lights_by_code(&mut rig);
    let ways: [fn(&mut Rig, &Frame); 3] = [
        |rig, _| rig.device.idle(Duration::ZERO).unwrap(),
        |rig, frame| rig.device.show_by(frame, PAST).unwrap(),
        |rig, _| rig.device.settle().unwrap(),
    ];
    for (index, way) in ways.into_iter().enumerate() {
        let frame = testing::footage(&rig.display, 5 * index, 2.0);
        rig.device.show_by(&frame, PAST).unwrap();
        assert_eq!(last_error(&mut rig, &lights, &frame), 2);
        skipped.add(Duration::from_millis(90));
        rig.device.idle(Duration::ZERO).unwrap();
        assert!(rig.exposures().is_empty(), "another frame may still come");
        skipped.add(Duration::from_millis(10));
        way(&mut rig, &frame);
        assert_eq!(last_error(&mut rig, &lights, &frame), 0, "way {index}");
    }
}

#[test]
fn the_current_limit_holds_for_the_codes_that_are_shown() {
    let limit = 0.6;
    let (mut rig, _) = tolerant(&format!("power.limit_amps={limit}"));
    rig.device.tolerance = 12;
    let mut most: f64 = 0.0;
    // As the picture darkens, the brighter columns of earlier frames are near enough to stay.
    for base in [18, 18, 14, 10, 60, 60, 54, 50, 200] {
        let mut frame = testing::noise(&rig.display, base.into());
        frame
            .rgb
            .iter_mut()
            .for_each(|code| *code = base + *code % 3);
        rig.device.show_by(&frame, PAST).unwrap();
        let exposure = rig.exposures().pop().unwrap();
        let lit: f64 = exposure.light.iter().sum();
        let amps = lit * rig.display.driver.power_on_milliamps() / 1e3;
        assert!(
            (amps - rig.device.amps()).abs() < 0.03,
            "{amps} A at {base}"
        );
        most = most.max(amps);
    }
    assert!((0.9 * limit..=limit).contains(&most), "{most} A");
}
