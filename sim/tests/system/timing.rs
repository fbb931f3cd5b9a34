//! The planner's idea of time, against the pins.

use super::{rises, shift_khz};
use chainlight::testing::{self, Rig, SMALL_HUB75, SMALL_STATIC};

#[test]
fn the_timeline_has_the_period_and_the_latches_of_the_pins() {
    for (text, overrides) in [
        (SMALL_STATIC, ""),
        (SMALL_STATIC, "power.stagger=off driver.vdd=3.3"),
        (SMALL_STATIC, "timing.planes=3 timing.clock_mhz=5"),
        (SMALL_HUB75, ""),
        (SMALL_HUB75, "timing.row_blank_ns=0 timing.planes=1"),
        (SMALL_HUB75, "timing.row_blank_ns=5000 timing.clock_mhz=17"),
    ] {
        let mut rig = Rig::new(testing::display(text, overrides));
        rig.show(&testing::ramp(&rig.display));
        let timeline = rig.plan.schedule.timeline(&rig.plan.clocking);
        let period = f64::from(rig.display.board.core_hz) / rig.figures().full_depth_hz;
        assert_eq!(period.round() as u64, timeline.period, "{overrides}");

        let steps = |times: Vec<u64>| times.windows(2).map(|at| at[1] - at[0]).collect::<Vec<_>>();
        let planned = timeline.visits.iter().map(|visit| visit.latch);
        let planned = steps(planned.chain([timeline.period]).collect());
        let latches = rises(&rig.pins(rig.period() * 3), |pins| pins.le);
        let found = steps(latches.into_iter().map(|clock| clock as u64).collect());
        assert!(
            found.windows(planned.len()).any(|run| run == planned),
            "{overrides}: {planned:?} is not in {found:?}"
        );
        assert_eq!(rig.violations(), [], "{overrides}");
    }
}

#[test]
fn the_shift_clock_is_the_fastest_under_its_ceiling() {
    for (ceiling, khz) in [(24, 16_500), (10, 9_900), (1, 990)] {
        let overrides = format!("timing.clock_mhz={ceiling}");
        let mut rig = Rig::new(testing::display(SMALL_STATIC, &overrides));
        rig.show(&testing::ramp(&rig.display));
        assert_eq!(shift_khz(&rig, &rig.pins(rig.period())), khz);
        assert_eq!(rig.violations(), []);
    }
}
