//! How the OE groups share a slot.

use super::rises;
use chainlight::testing::{self, Frame, Rig};

/// Shows white, checks that every LED gets the same light, and gives each group's switch-on clocks.
fn switch_ons(overrides: &str) -> [Vec<usize>; 4] {
    let mut rig = Rig::new(testing::display(testing::SMALL_STATIC, overrides));
    let exposure = rig.show(&Frame::from_fn(8, 16, |_, _| [255; 3]));
    let map = &rig.display.map;
    for (output, _) in map.wired() {
        let share = exposure.light[map.index(output)] / rig.plan.white;
        assert!((share - 1.0).abs() < 1e-4, "{output:?} gives {share}");
    }
    let pins = rig.pins(rig.period() * 3);
    assert_eq!(rig.violations(), []);
    let clocks = [0, 1, 2, 3].map(|group| rises(&pins, |pins| pins.lit >> group & 1 == 1));
    assert!(clocks.iter().all(|clocks| clocks.len() > 16), "{clocks:?}");
    clocks
}

#[test]
fn by_default_no_two_groups_switch_on_in_one_clock_and_all_get_equal_light() {
    let mut clocks = switch_ons("").concat();
    clocks.sort();
    assert!(clocks.is_sorted_by(|a, b| a < b), "{clocks:?}");
}

#[test]
fn with_stagger_off_the_groups_switch_on_together() {
    let [first, others @ ..] = switch_ons("power.stagger=off");
    assert!(others.iter().all(|clocks| *clocks == first), "{others:?}");
}

#[test]
fn a_group_with_no_lane_in_use_stays_off() {
    let mut rig = Rig::new(testing::display(testing::SMALL_STATIC, "panel.lanes=8"));
    rig.show(&testing::ramp(&rig.display));
    let pins = rig.pins(rig.period());
    assert_eq!(pins.iter().fold(0, |lit, pins| lit | pins.lit), 0b0011);
}
