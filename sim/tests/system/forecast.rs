//! What `check` predicts, against the pins.

use chainlight::testing::{self, Rig, SMALL_HUB75, SMALL_STATIC};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::{
    check::Report,
    plan::{Forecast, Plan, Slot},
};

#[track_caller]
fn assert_forecast(mut rig: Rig) {
    rig.show(&testing::ramp(&rig.display));
    let pins = rig.figures();
    let picture = Report::new(&rig.display, &rig.plan, 12_000_000, None).picture;
    let dim_hz = Forecast::new(&rig.plan).refresh_hz(1.0 / 64.0);
    for (predicted, found) in [
        (picture.refresh_hz.unwrap(), pins.refresh_hz),
        (dim_hz.unwrap(), pins.refresh_dim_hz),
        (picture.full_depth_hz, pins.full_depth_hz),
        (picture.light, pins.light),
    ] {
        let error = (predicted / found - 1.0).abs();
        assert!(error < 0.01, "{predicted} in {picture:?} against {pins:?}");
    }
    assert_eq!(picture.levels, pins.levels);
}

#[test]
fn refresh_depth_and_light_are_those_of_the_pins() {
    for display in [
        testing::example("static-64x32", ""),
        testing::example("hub75-64x64", ""),
        testing::display(SMALL_STATIC, "driver.vdd=3.3 color.brightness=0.3"),
        testing::display(SMALL_HUB75, "timing.planes=5 timing.clock_mhz=3"),
    ] {
        assert_forecast(Rig::new(display));
    }
}

#[test]
fn the_forecast_follows_several_scans_and_groups_that_take_turns() {
    // The groups differ here, so each must be wide enough for the whole ramp.
    let display = testing::display(SMALL_STATIC, "panel.width=32");
    let mut plan = Plan::new(&display).unwrap();
    let slots: Vec<_> = plan.schedule.slots().copied().collect();
    let in_turns = |slot: &Slot| Slot {
        groups: 1,
        turns: 4,
        ..*slot
    };
    let heavy = slots[slots.len() - 3..].iter().map(in_turns).collect();
    plan.schedule.scans = vec![slots, heavy];
    assert_forecast(Rig::connect(testing::power_on(&display), display, plan));
}

#[test]
fn the_link_carries_the_predicted_frames() {
    let mut rig = Rig::new(testing::example("static-64x32", "timing.planes=8"));
    rig.show(&testing::noise(&rig.display, 0));
    let start = rig.board().now();
    let frames = 6;
    for seed in 1..=frames {
        rig.device
            .show(&testing::noise(&rig.display, seed))
            .unwrap();
    }
    rig.device.channel.drain().unwrap();
    let fps = frames as f64 / (rig.board().now() - start).as_secs_f64();
    let picture = Report::new(&rig.display, &rig.plan, 12_000_000, None).picture;
    assert!(
        (picture.link_fps / fps - 1.0).abs() < 0.05,
        "{fps}, {picture:?}"
    );
}
