//! `check`, against figures from the datasheets.

use crate::sandbox::Sandbox;
use serde_json::Value;

/// The exit status and the JSON of a check of the sandbox's sign. `keys` are overrides.
pub fn check(keys: &str, options: &str) -> (i32, Value) {
    let sets: String = keys
        .split_whitespace()
        .map(|key| format!(" --set {key}"))
        .collect();
    let outcome = Sandbox::new().run(&format!("check -d sign.toml --json {options}{sets}"));
    let report = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}"));
    (outcome.status.unwrap(), report)
}

pub fn row<'a>(report: &'a Value, table: &str, name: &str) -> &'a Value {
    let mut rows = report[table].as_array().unwrap().iter();
    rows.find(|row| row["name"] == name).unwrap()
}

#[track_caller]
fn assert_near(found: &Value, wanted: f64, share: f64) {
    let error = found.as_f64().unwrap() / wanted - 1.0;
    assert!(error.abs() <= share, "{found} is not {wanted}");
}

#[test]
fn currents_and_resistors_are_those_of_the_datasheets() {
    for (chip, ohms, ma, share) in [
        ("MBI5025", 744.0, 25.0, 1e-3),
        ("MBI5025", 1860.0, 10.0, 1e-3),
        ("MBI5025", 720.0, 25.8, 2e-3),
        ("MBI5167", 6200.0, 3.0, 1e-3),
        ("MBI5167", 1860.0, 10.0, 1e-3),
        ("MBI5167", 744.0, 25.0, 1e-3),
        ("MBI5168", 744.0, 25.26, 1e-3),
        ("MBI5168", 186.0, 101.0, 1e-3),
        ("MBI5169", 744.0, 25.26, 1e-3),
        ("MBI5169", 372.0, 50.52, 1e-3),
        ("MBI5169", 186.0, 101.0, 1e-3),
        // Its formula, and its table, which is 1 % higher.
        ("MBI5368", 744.0, 1240.0 / 744.0 * 15.0, 1e-3),
        ("MBI5368", 372.0, 50.52, 0.011),
    ] {
        let keys = format!("driver.chip={chip} driver.rext_ohms={ohms} color.brightness=0.2");
        let (status, report) = check(&keys, &format!("--ma {ma}"));
        assert_eq!(status, 0, "{report}");
        assert_near(&report["current"]["led_ma"], ma, share);
        assert_near(&report["resistor"]["ohms"], ohms, share);
    }
    for (ma, ohms) in [(20.0, 931.0), (18.7, 1000.0), (5.0, 3740.0)] {
        let (_, report) = check("", &format!("--ma {ma}"));
        assert_eq!(report["resistor"]["e96_ohms"], ohms);
    }
}

#[test]
fn supply_and_heat_follow_the_formula_of_the_datasheets() {
    let keys = "driver.rext_ohms=744 driver.package=gf power.led_volts=5 power.ambient_c=60";
    let (_, report) = check(keys, "");
    let duty = report["picture"]["light"].as_f64().unwrap();
    assert_near(&report["current"]["peak_amps"], 384.0 * 0.025, 1e-6);
    assert_near(&report["current"]["white_amps"], 384.0 * 0.025 * duty, 1e-6);
    // The full chip of a lane has 5 red LEDs, which leave it 3 V, and 11 that leave 2 V.
    let heat = row(&report, "electrical", "dissipation");
    // The current is at the top of its tolerance.
    assert_near(
        &heat["value"],
        0.0095 * 5.0 + 0.025 * 1.03 * duty * 37.0,
        1e-6,
    );
    assert_near(&heat["limit"], 90.0 / 53.28, 1e-6);

    // With no supply in the file it is 5 V, which leaves 3 V at each red LED and 2 V at the others.
    for (units, reds) in [("lanes", 9.0), ("chained", 8.0)] {
        let keys = format!("driver.chip=MBI5368 driver.rext_ohms=744 driver.units={units}");
        let (_, report) = check(&keys, "");
        let duty = report["picture"]["light"].as_f64().unwrap();
        let heat = row(&report, "electrical", "dissipation");
        assert_near(
            &heat["value"],
            3.0 * 0.0059 * 5.0 + (48.0 + reds) * 0.025 * 1.06 * duty,
            1e-3,
        );
        assert_eq!(heat["assumed"], true);
    }
    // The listed limit is lower than (150 - 25) / 94.91.
    let (_, report) = check("driver.chip=MBI5169", "");
    assert_eq!(row(&report, "electrical", "dissipation")["limit"], 1.05);
}

#[test]
fn the_shortest_pulse_grows_with_the_current() {
    for (ohms, ns, assumed) in [(372, 200.0, false), (300, 400.0, false), (170, 400.0, true)] {
        let (_, report) = check(&format!("driver.chip=MBI5169 driver.rext_ohms={ohms}"), "");
        let pulse = row(&report, "timing", "OE pulse");
        assert_eq!(pulse["limit"], ns);
        assert_eq!(pulse["assumed"], assumed);
        assert!(pulse["margin"].as_f64().unwrap() >= 0.0);
    }
}

#[test]
fn a_violated_limit_gives_status_3_and_what_to_change() {
    for (keys, options, name, fix) in [
        ("driver.rext_ohms=400", "", "LED current", "414 to 18600"),
        ("driver.rext_ohms=20000", "", "LED current", "414 to 18600"),
        ("", "--ma 50", "wanted current", "1 to 45 mA"),
        ("power.led_volts=3.3", "", "LED supply", "to 3.58"),
        (
            "power.led_volts=18 color.brightness=0.1",
            "",
            "LED supply",
            "lower",
        ),
        ("power.led_volts=15", "", "dissipation", "power.led_volts"),
        ("power.ambient_c=90", "", "ambient", "power.ambient_c"),
    ] {
        let (status, report) = check(keys, options);
        assert_eq!(status, 3, "{keys}");
        assert_eq!(report["faults"].as_array().unwrap().len(), 1, "{report}");
        let found = row(&report, "faults", name)["fix"].as_str().unwrap();
        assert!(found.contains(fix), "{found}");
    }
    let outcome = Sandbox::new().run("check -d sign.toml --set driver.rext_ohms=400");
    assert_eq!((outcome.status, &*outcome.stderr), (Some(3), ""));
    assert!(
        outcome
            .stdout
            .contains("46.50 mA, over the limit of 45.00 mA: use")
    );
}

#[test]
fn level_shifting_and_jitter_are_only_notes() {
    let (status, report) = check("board.layout=diag8 panel.lanes=8", "");
    assert_eq!(status, 0);
    for part in ["3.5 V for a high", "shift it down", "jitter"] {
        assert!(report["notes"].to_string().contains(part), "{part}");
    }
    let (_, report) = check("driver.vdd=3.3 timing.clock_mhz=12.4", "");
    for part in ["shift", "MHz", "jitter"] {
        assert!(!report["notes"].to_string().contains(part), "{part}");
    }
}

#[test]
fn every_example_passes() {
    let sandbox = Sandbox::new();
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples");
    let paths = std::fs::read_dir(examples)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|kind| kind == "toml")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let mut check = sandbox.command("check -d");
        check.arg(&path);
        if text.contains("# oe_resistor = true") {
            check.args(["--set", "board.oe_resistor=true"]);
        }
        let verdict = match text.contains("\nclock_mhz = 25") {
            true => "Every rating is met, but at this clock the worst case marked `~` is not.\n",
            false => "Every limit is met.\n",
        };
        let output = check.output().unwrap();
        assert!(output.stdout.ends_with(verdict.as_bytes()), "{path:?}");
        assert!(output.status.success(), "{path:?}");
    }
}

#[test]
fn what_a_chip_does_not_offer_is_refused() {
    for (keys, parts) in [
        (
            "driver.chip=MBI5168 --set driver.vdd=3.3",
            ["3.3 V", "use 5"],
        ),
        ("driver.units=chained", ["MBI5025", "one unit"]),
        ("driver.package=GLQ", ["GLQ", "GD, GF, GP or GTS"]),
    ] {
        let outcome = Sandbox::new().run(&format!("check -d sign.toml --set {keys}"));
        outcome.assert_refused(1, &parts);
    }
    let outcome = Sandbox::new().run("check -d sign.toml --ma 0");
    outcome.assert_refused(2, &["0.1 to 1000"]);
}

#[test]
fn a_large_display_gets_its_spare_plane_wherever_the_buffer_has_room() {
    let sandbox = Sandbox::new();
    let large = include_str!("../../../examples/hub75-128x128.toml");
    sandbox.write("large.toml", large);
    let report = sandbox.run("check -d large.toml --set timing.planes=8 --json");
    assert_eq!(report.json()["picture"]["planes"], 9);
}
