//! What a display file leaves unsaid must be safe for the hardware.

use crate::{
    check::{check, row},
    sandbox::{SIGN, Sandbox, speckle},
};
use serde_json::Value;

const PANEL: &str = "board.layout=hub75 panel.width=64 panel.height=32 panel.scan_rows=16 panel.lanes=6 \
    panel.color_wiring=separate timing.planes=12";

fn clock_mhz(report: &Value) -> f64 {
    row(report, "timing", "clock")["value"].as_f64().unwrap()
}

/// A sandbox whose sign states no resistor.
fn unstated() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sign.toml", SIGN.replace("driver.rext_ohms = 930\n", ""));
    sandbox
}

#[test]
fn the_default_clock_is_the_fastest_at_which_the_worst_case_holds() {
    for (keys, mhz) in [
        ("", 16.5),
        // One chip on each lane has no cascade.
        ("panel.width=5", 24.75),
        ("driver.chip=FM6124", 24.75),
        ("driver.chip=MBI5168", 24.75),
    ] {
        let (status, report) = check(keys, "");
        assert_eq!((status, clock_mhz(&report)), (0, mhz), "{keys}");
        let rows = report["timing"].as_array().unwrap();
        assert!(
            rows.iter().all(|row| row["margin"].as_f64() >= Some(0.0)),
            "{report}"
        );
    }
}

#[test]
fn the_rated_clock_shows_its_cascade_as_a_row_and_names_the_clock_that_holds() {
    let (status, report) = check("timing.clock_mhz=25", "");
    assert_eq!((status, clock_mhz(&report)), (0, 24.75));
    let cascade = row(&report, "timing", "cascade");
    assert!(
        cascade["limit"] == 43.0 && cascade["waived"] == true,
        "{cascade}"
    );
    let outcome = Sandbox::new().run("check -d sign.toml --set timing.clock_mhz=25");
    let text = outcome.text();
    assert!(
        text.contains("\n~ cascade") && text.contains("the clock is 16.50 MHz"),
        "{text}"
    );
    assert!(!text.contains("Every limit is met"), "{text}");
}

#[test]
fn the_single_pmod_adapter_gets_half_speed_unless_the_file_asks() {
    let adapter = format!("{PANEL} driver.chip=FM6124 board.layout=hub75s");
    assert_eq!(clock_mhz(&check(&adapter, "").1), 12.375);
    let (_, report) = check(&format!("{adapter} timing.clock_mhz=25"), "");
    assert_eq!(clock_mhz(&report), 24.75);
    assert_eq!(row(&report, "timing", "latched setup")["waived"], true);
}

#[test]
fn with_no_resistor_the_current_limit_holds_at_the_chips_highest_current_and_says_so() {
    let sandbox = unstated();
    let report = sandbox
        .run("check -d sign.toml --json --brightness 0.1")
        .json();
    assert_eq!(report["current"]["led_ma"], 45.0);
    assert!(
        report["notes"].to_string().contains("highest current"),
        "{report}"
    );

    let outcome =
        sandbox.run("pattern white -d sign.toml --sim --out out.png --set power.limit_amps=2");
    assert!(
        outcome.stderr.contains("highest current, 45 mA"),
        "{outcome:?}"
    );
    let share = chainlight_spec::color::srgb_to_light(sandbox.picture("out.png")[(0, 0)][0]);
    let full = sandbox
        .run("check -d sign.toml --json --set driver.rext_ohms=930")
        .json();
    // With the chips 3 % over their typical current.
    let amps = 384.0 * 0.045 * 1.03 * share * full["picture"]["light"].as_f64().unwrap();
    assert!((1.9..=2.02).contains(&amps), "{amps}");
}

#[test]
fn an_unknown_chip_with_no_resistor_is_limited_as_the_strongest_hub75_driver() {
    let sandbox = unstated();
    let [unknown, strongest] = ["generic", "FM6127"].map(|chip| {
        let keys = format!("--set driver.chip={chip} --set power.limit_amps=2");
        sandbox
            .run(&format!(
                "pattern white -d sign.toml --sim --out out.png {keys}"
            ))
            .text();
        sandbox.picture("out.png")[(0, 0)][0]
    });
    assert!(
        unknown.abs_diff(strongest) <= 3,
        "{unknown} and {strongest}"
    );
}

#[test]
fn heat_is_checked_at_a_supply_of_5_volts() {
    let hot = "driver.rext_ohms=420 power.ambient_c=70";
    let (status, report) = check(hot, "");
    assert_eq!(
        (status, &report["faults"][0]["name"]),
        (3, &"dissipation".into())
    );
    assert_eq!(check(&format!("{hot} power.led_volts=3.9"), "").0, 0);
}

#[test]
#[cfg(unix)]
fn a_layout_that_lights_its_panel_before_the_fpga_starts_is_programmed_only_with_its_resistor() {
    let sandbox = Sandbox::new();
    speckle(0).save(sandbox.path("a.png")).unwrap();
    for tool in ["iceprog", "yosys", "nextpnr-ice40", "icetime", "icepack"] {
        sandbox.stand_in(tool, "echo >> calls");
    }
    let two_ports = include_str!("../../../examples/hub75-128x64.toml");
    sandbox.write(
        "hub75x2.toml",
        two_ports.replace("\"hub75x2-pmod\"", "\"hub75x2\""),
    );
    sandbox.write(
        "hub12.toml",
        include_str!("../../../examples/hub12-64x32.toml"),
    );
    sandbox.write("safe.toml", two_ports);
    sandbox.run("check -d safe.toml").text();
    let before = sandbox.files();
    for (file, resistor) in [("hub75x2.toml", "R10"), ("hub12.toml", "to ground")] {
        let outcome = sandbox.run(&format!("check -d {file}"));
        assert!(
            outcome.status == Some(3) && outcome.stdout.contains(resistor),
            "{outcome:?}"
        );
        sandbox
            .run(&format!("check -d {file} --set board.oe_resistor=true"))
            .text();
        for verb in [
            "flash",
            "store a.png",
            "store a.png --image sign.bin",
            "store --erase",
        ] {
            let mut command = sandbox.command(&format!("{verb} -d {file}"));
            let outcome =
                crate::sandbox::Running::start(command.env("PATH", sandbox.path(""))).finish();
            outcome.assert_refused(1, &[resistor, "board.oe_resistor = true"]);
        }
    }
    assert_eq!(sandbox.files(), before);
}

#[test]
fn start_up_words_keep_the_timing_of_a_slow_chip() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "slow.toml",
        "version = 1\nboard.layout = 'hub75x4'\npanel = { width = 32, height = 16, scan_rows = 8 }\n\
         driver = { chip = 'generic', startup = '7FFF@11', le_hold_ns = 300 }",
    );
    sandbox.run("check -d slow.toml").text();
    // The chip models end the command with an error at any violation.
    sandbox
        .run("pattern white -d slow.toml --sim=verilator --out out.png")
        .text();
    assert!(sandbox.picture("out.png").iter().all(|&code| code == 255));
}

#[test]
fn a_display_that_is_dark_or_has_lost_its_refresh_rate_fails_its_check() {
    let dark = "driver.chip=generic driver.oe_pulse_ns=1000 timing.planes=3 timing.shutter=1/2000 \
        color.brightness=0.0001";
    let fast = format!("{PANEL} driver.chip=FM6124 timing.refresh_hz=3840");
    assert_eq!(check(&fast, "").0, 0);
    for (keys, name) in [
        (dark.into(), "light"),
        (format!("{fast} color.brightness=0.002"), "refresh"),
    ] {
        let (status, report) = check(&keys, "");
        assert_eq!(
            (status, &report["faults"][0]["name"]),
            (3, &name.into()),
            "{report}"
        );
    }
}
