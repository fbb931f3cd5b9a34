//! Larger displays, by their plans alone.

use super::{most_groups, random_display};
use crate::pictures::srgb;
use chainlight_spec::{
    display::Display,
    plan::{Forecast, Plan},
    protocol::{MAX_SLOTS, MAX_TICKS},
};

fn assert_slots_are_legal(display: &Display, plan: &Plan) {
    let clocking = &plan.clocking;
    assert!(plan.schedule.slots().count() <= MAX_SLOTS);
    for slot in plan.schedule.slots() {
        let ns = f64::from(slot.lit) * clocking.tick_ns;
        assert!(ns >= display.driver.oe_pulse(), "{slot:?}");
        assert!(slot.lit.max(slot.gap) <= MAX_TICKS, "{slot:?}");
        assert!(slot.gap >= clocking.min_gap, "{slot:?}");
        assert!(usize::from(slot.plane) < plan.planes, "{slot:?}");
        let turns_of = |group: usize| {
            let first = |turn: usize| (group + turn * (clocking.groups - 1)) % clocking.groups;
            let turns = 0..usize::from(slot.turns);
            turns
                .filter(|&turn| slot.groups >> first(turn) & 1 == 1)
                .count()
        };
        let equal = (1..clocking.groups).all(|group| turns_of(group) == turns_of(0));
        assert!(equal, "{slot:?}");
    }
    assert!(Forecast::new(plan).peak_groups() <= most_groups(display, plan));
}

fn assert_levels_are_true(plan: &Plan) {
    let forecast = Forecast::new(plan);
    let duties = plan.colors[0].map(|mask| forecast.duty(mask));
    assert!(duties.is_sorted_by(|a, b| b - a > -1e-12), "{duties:?}");
    assert_eq!(duties[0], 0.0);
    for (code, mask) in (0..=255).zip(plan.colors[0]) {
        let found = plan.levels.share(mask);
        let wanted = srgb(code);
        assert!(
            (found - wanted).abs() <= 0.01 * wanted + plan.levels.step(),
            "code {code} gives {found}, not {wanted}"
        );
    }
    let found = forecast.light();
    let wanted = plan.white * plan.brightness;
    let most = wanted * (1.01 + plan.levels.step());
    assert!(found <= most, "the light is {found}, not {wanted}");
}

#[test]
fn random_plans_have_legal_slots_and_true_levels_however_far_they_are_dimmed() {
    for seed in 100..190 {
        let (display, keys) = random_display(seed, 4, 16);
        let plan = Plan::new(&display).unwrap();
        for share in [1.0, 0.83, 0.4, 0.07] {
            println!("{keys}, dimmed to {share}");
            let plan = plan.dimmed(&display, share);
            assert_slots_are_legal(&display, &plan);
            assert_levels_are_true(&plan);
        }
    }
}
