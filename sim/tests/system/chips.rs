//! One display file, with every chip at every supply.

use super::{pictures::srgb, shift_khz};
use chainlight::testing::{self, Rig};
use chainlight_spec::{check::Report, chip::CHIPS, plan::table_of};

/// Each pair, with its shortest clock period in ns. For the 74HC595, and the MBI5124 at 3.3 V, that
/// is the longest SDO delay plus SDI's setup. With no datasheet it is what the controller assumes.
const PAIRS: [(&str, f64, f64); 27] = [
    ("MBI5025", 5.0, 40.0),
    ("MBI5025", 3.3, 40.0),
    ("MBI5167", 5.0, 40.0),
    ("MBI5167", 3.3, 40.0),
    ("MBI5168", 5.0, 40.0),
    ("MBI5169", 5.0, 40.0),
    ("MBI5169", 3.3, 83.3),
    ("MBI5368", 5.0, 40.0),
    ("MBI5368", 3.3, 83.3),
    ("MBI5026", 5.0, 40.0),
    ("MBI5124", 5.0, 40.0),
    ("MBI5124", 3.3, 53.0),
    ("FM6124", 5.0, 40.0),
    ("FM6126A", 5.0, 40.0),
    ("ICN2037", 5.0, 40.0),
    ("ICN2038S", 5.0, 40.0),
    ("FM6127", 5.0, 50.0),
    ("DP3246", 5.0, 50.0),
    ("DP5125", 5.0, 50.0),
    ("TLC5916", 5.0, 40.0),
    ("TLC5916", 3.3, 40.0),
    ("TLC5926", 5.0, 40.0),
    ("TLC5926", 3.3, 40.0),
    ("74HC595", 5.0, 65.0),
    ("74HC595", 3.3, 325.0),
    ("generic", 5.0, 80.0),
    ("generic", 3.3, 80.0),
];

/// The static example gives true light, with no violation, near the chip's fastest clock.
fn assert_drives(keys: &str, rext_ohms: u32, shortest_ns: f64) {
    let keys = format!("{keys} driver.rext_ohms={rext_ohms} timing.planes=10");
    let mut rig = Rig::new(testing::example("static-64x32", &keys));
    let frame = testing::noise(&rig.display, 3);
    let light = rig.show(&frame).light;
    let map = &rig.display.map;
    assert_eq!((map.positions, map.wired().count()), (384, 16 * 384));

    let full = light.iter().copied().fold(0.0, f64::max);
    for (output, led) in map.wired() {
        let code = frame.get(led.x.into(), led.y.into())[usize::from(table_of(led.color))];
        let found = light[map.index(output)] / full;
        let wanted = srgb(code);
        assert!(
            (found - wanted).abs() <= 0.01 * wanted + 0.003,
            "{keys}: {led:?} gives {found}, not {wanted}"
        );
    }
    let ns = 1e6 / shift_khz(&rig, &rig.pins(rig.period() / 4)) as f64;
    assert!(
        (1.0..=1.25).contains(&(ns / shortest_ns)),
        "{keys}: {ns} ns"
    );
    assert_eq!(rig.violations(), [], "{keys}");
    let report = Report::new(&rig.display, &rig.plan, 12_000_000, None);
    assert_eq!(report.faults, [], "{keys}");
}

#[test]
fn every_chip_at_every_supply_shows_true_light_at_its_own_speed() {
    assert_eq!(CHIPS.len(), PAIRS.len());
    for (chip, vdd, shortest_ns) in PAIRS {
        // 744 ohms gives 25 mA, which is more than these two allow.
        let rext_ohms = match chip {
            "MBI5124" | "generic" => 1860,
            // At 5 V that is too hot for its package.
            "MBI5368" => 930,
            _ => 744,
        };
        let mut keys = format!("driver.chip={chip} driver.vdd={vdd}");
        if matches!(chip, "MBI5124" | "generic") && vdd == 3.3 {
            // Their outputs withstand little more than their supply.
            keys += " power.led_volts=3.3 power.vf_green=2 power.vf_blue=2";
        }
        assert_drives(&keys, rext_ohms, shortest_ns);
    }
}

#[test]
fn chained_units_show_true_light() {
    assert_drives("driver.chip=MBI5368 driver.units=chained", 930, 40.0);
}
