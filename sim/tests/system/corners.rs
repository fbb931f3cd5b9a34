//! Chips at the fastest and the slowest that their datasheets allow.

use super::{pictures::srgb, shift_khz, works};
use chainlight::testing::{self, Diagnostic, Rig, SMALL_HUB75};
use chainlight_sim::panel::{Corner, Damage};
use chainlight_spec::{check::Report, chip::CHIPS, map::Output, plan::table_of};

const CORNERS: [Corner; 2] = [Corner::Fastest, Corner::Slowest];

#[test]
fn a_chain_of_every_chip_lights_the_right_leds_at_both_corners_at_the_default_clock() {
    for (chip, corner) in CHIPS
        .iter()
        .flat_map(|chip| CORNERS.map(|corner| (chip, corner)))
    {
        let keys = format!(
            "driver.chip={} driver.vdd={} panel.width=32",
            chip.name, chip.vdd
        );
        let mut rig = Rig::new(testing::display(SMALL_HUB75, &keys));
        assert!(rig.display.map.positions > chip.outputs);
        rig.board().panel.set_corner(corner);
        assert!(works(&mut rig), "{keys} {corner:?}");
        assert_eq!(rig.violations(), [], "{keys} {corner:?}");
    }
}

#[test]
fn each_hub75_chip_shows_a_random_picture_at_its_full_speed_at_both_corners() {
    for (chip, khz) in [
        ("FM6124", 24_750),
        ("ICN2037", 24_750),
        ("FM6126A", 24_750),
        ("ICN2038S", 24_750),
        ("MBI5124", 24_750),
        ("FM6127", 16_500),
        ("DP3246", 16_500),
        ("DP5125", 16_500),
    ] {
        let mut rig = Rig::new(testing::example(
            "hub75-64x64",
            &format!("driver.chip={chip}"),
        ));
        for (seed, corner) in (1..).zip(CORNERS) {
            rig.board().panel.set_corner(corner);
            let frame = testing::noise(&rig.display, seed);
            let light = rig.show(&frame).light;
            let map = &rig.display.map;
            for (output, led) in map.wired() {
                let code = frame.get(led.x.into(), led.y.into())[usize::from(table_of(led.color))];
                let (found, wanted) = (light[map.index(output)] / rig.plan.white, srgb(code));
                // The plan corrects each pulse for the typical delays, and a corner has others.
                assert!(
                    (found - wanted).abs() <= 0.02 * wanted + 0.002,
                    "{chip} {corner:?}: {led:?} gives {found}, not {wanted}"
                );
            }
        }
        assert_eq!(
            shift_khz(&rig, &rig.pins(rig.period() / 1000)),
            khz,
            "{chip}"
        );
        assert_eq!(rig.violations(), [], "{chip}");
    }
}

#[test]
fn the_row_changes_10_ns_after_the_longest_off_delay_or_later_if_asked() {
    for (keys, wanted_ns) in [
        ("driver.chip=MBI5025", 80.0),
        ("driver.chip=MBI5167", 150.0),
        ("driver.chip=MBI5168", 110.0),
        ("driver.chip=MBI5169", 160.0),
        ("driver.chip=MBI5368", 160.0),
        ("driver.chip=FM6124", 50.0),
        ("timing.row_gap_ns=10", 80.0),
        ("timing.row_gap_ns=1000", 1000.0),
    ] {
        let mut rig = Rig::new(testing::display(SMALL_HUB75, keys));
        rig.show(&testing::ramp(&rig.display));
        let pins = rig.pins(rig.period() * 2);
        let changes = (1..pins.len()).filter(|&clock| pins[clock].row != pins[clock - 1].row);
        let dark_before = |clock: usize| pins[..clock].iter().rev().position(|pins| pins.lit != 0);
        let tick_ns = rig.plan.clocking.tick_ns;
        let gap_ns = changes.filter_map(dark_before).min().unwrap() as f64 * tick_ns;
        assert!(
            (wanted_ns..wanted_ns + tick_ns).contains(&gap_ns),
            "{keys}: {gap_ns}"
        );

        let report = Report::new(&rig.display, &rig.plan, 12_000_000, None);
        let row = report.timing.iter().find(|row| row.name == "OE to row");
        assert!((row.unwrap().value - gap_ns).abs() < 0.1, "{keys}: {row:?}");
    }
}

#[test]
fn an_open_led_is_found_at_both_corners() {
    for corner in CORNERS {
        let mut rig = Rig::new(super::diag::sign("timing.planes=1"));
        rig.board().panel.set_corner(corner);
        let open = Output {
            lane: 3,
            row: 0,
            position: 20,
        };
        rig.board().panel.damage(Damage::Open(open));
        let report = Diagnostic::Open.run(&mut rig.device, &|| false).unwrap();
        let led = rig.display.map.leds[rig.display.map.index(open)].unwrap();
        let found = report
            .faults
            .iter()
            .map(|fault| fault.place().map(|at| (at.x, at.y)));
        assert_eq!(found.collect::<Vec<_>>(), [Some((led.x, led.y))]);
        assert_eq!(rig.violations(), [], "{corner:?}");
    }
}
