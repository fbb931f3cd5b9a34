//! Chips at the fastest and the slowest that their datasheets allow.

use super::speckle;
use chainlight::testing::{self, Diagnostic, Rig, SMALL_HUB75};
use chainlight_sim::panel::{Corner, Fault};
use chainlight_spec::{check::Report, chip::CHIPS, map::Output};

const CORNERS: [Corner; 2] = [Corner::Fastest, Corner::Slowest];

#[test]
fn every_chip_lights_the_right_leds_at_both_corners() {
    for (chip, corner) in CHIPS
        .iter()
        .flat_map(|chip| CORNERS.map(|corner| (chip, corner)))
    {
        // At full speed the slowest SDO misses the next chip's clock, as `check` notes.
        let keys = format!(
            "driver.chip={} driver.vdd={} timing.clock_mhz=12.4",
            chip.name, chip.vdd
        );
        let mut rig = Rig::new(testing::display(SMALL_HUB75, &keys));
        rig.board().panel.set_corner(corner);
        let frame = speckle(&rig, 1);
        let exposure = rig.show(&frame);
        let lit = rig.picture(&exposure).rgb.into_iter();
        let lit: Vec<u8> = lit
            .map(|code| if code > 200 { 255 } else { code })
            .collect();
        assert_eq!(lit, frame.rgb, "{keys} {corner:?}");
        assert_eq!(rig.violations(), [], "{keys} {corner:?}");
    }
}

#[test]
fn the_row_changes_after_the_longest_off_delay_or_later_if_asked() {
    for (keys, wanted_ns) in [
        ("driver.chip=MBI5025", 70.0),
        ("driver.chip=MBI5167", 140.0),
        ("driver.chip=MBI5168", 100.0),
        ("driver.chip=MBI5169", 150.0),
        ("driver.chip=MBI5368", 150.0),
        ("timing.row_gap_ns=10", 70.0),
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
        rig.board().panel.damage(Fault::Open(open));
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
