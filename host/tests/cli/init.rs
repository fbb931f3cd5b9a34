//! `init` writes the wiring that such a panel has, or refuses.

use crate::sandbox::Sandbox;

/// What `init` with `options` says, and the file that it writes.
fn init(sandbox: &Sandbox, options: &str) -> (String, toml_edit::DocumentMut) {
    let outcome = sandbox.run(&format!("init new.toml --force {options}"));
    (
        outcome.text().into(),
        sandbox.read("new.toml").parse().unwrap(),
    )
}

#[test]
fn a_hub75_panel_gets_a_lane_for_each_colour_and_half_its_height_in_rows() {
    let sandbox = Sandbox::new();
    for (width, height) in [
        (64, 32),
        (96, 48),
        (64, 48),
        (128, 64),
        (192, 64),
        (256, 64),
    ] {
        let (said, file) = init(&sandbox, &format!("--size {width}x{height}"));
        let panel = &file["panel"];
        assert_eq!(
            ["scan_rows", "lanes"].map(|key| panel[key].as_integer().unwrap()),
            [height / 2, 6]
        );
        assert_eq!(
            ["colors", "color_wiring"].map(|key| panel[key].as_str().unwrap()),
            ["rgb", "separate"]
        );
        assert!(said.contains(&format!("1/{} scan", height / 2)), "{said}");
        let report = sandbox.run("check -d new.toml --json").json();
        let is_shallow = report["picture"]["planes"].as_u64().unwrap() < 12;
        assert_eq!(
            (said.contains("Reduced bit depth"), is_shallow),
            (width > 128, width > 128),
            "{said}"
        );
        assert_eq!(file["color"]["brightness"].as_float(), Some(0.1));
        assert!(
            file["driver"].get("rext_ohms").is_none() && said.contains("highest current"),
            "{said}"
        );
    }
}

#[test]
fn a_size_with_no_usual_wiring_is_refused_and_an_error_cites_what_was_typed() {
    let sandbox = Sandbox::new();
    for (options, parts) in [
        ("--size 128x128", ["64 scan rows", "[grid]"]),
        ("--size 160x80", ["40 scan rows", "[grid]"]),
        ("--size 64x31", ["its height must be even", "64x31"]),
        ("--size 99999x32", ["--size 99999x32", "panel.width"]),
        ("--chip MBI50255", ["--chip MBI50255", "MBI5025"]),
        ("--layout hub76", ["--layout hub76", "hub75"]),
        (
            "--set timing.plains=3",
            ["--set timing.plains=3", "timing.planes"],
        ),
        (
            "--size 128x128 --set timing.plains=3",
            ["--set timing.plains=3", "timing.planes"],
        ),
    ] {
        let outcome = sandbox.run(&format!("init new.toml {options}"));
        outcome.assert_refused(1, &parts);
        let cites = |option: &str| outcome.stderr.contains(&format!(": {option} "));
        assert_eq!(cites("--set"), options.contains("--set"), "{outcome:?}");
    }
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn an_mbi5368_gets_a_file_on_which_gain_can_be_set_by_colour() {
    let sandbox = Sandbox::new();
    for options in ["", "--layout parallel16", "--layout diag8 --size 16x8"] {
        init(&sandbox, &format!("--chip MBI5368 {options}"));
        sandbox.run("gain -d new.toml --sim red=12mA").text();
    }
}

#[test]
fn every_built_in_layout_gets_a_file_that_passes_its_check() {
    let sandbox = Sandbox::new();
    for layout in chainlight_spec::layout::Layout::builtin_names() {
        let (said, _) = init(&sandbox, &format!("--layout {layout}"));
        assert_eq!(said.contains("one colour"), layout == "hub12", "{said}");
        let needs_resistor = ["hub75x2", "hub12"].contains(&layout);
        assert_eq!(said.contains("oe_resistor"), needs_resistor, "{said}");
        assert!(
            sandbox
                .run(&format!(
                    "check -d new.toml --set board.oe_resistor={needs_resistor}"
                ))
                .text()
                .ends_with("Every limit is met.\n")
        );
    }
}

#[test]
fn chips_are_named_as_they_are_marked_and_a_pwm_driver_is_refused() {
    let sandbox = Sandbox::new();
    for (marking, name, row_chip) in [
        ("FM6124", "FM6124", "TC7258"),
        ("fm6126q", "FM6126A", "SM5266PH"),
        ("ICND2038S", "ICN2038S", "ICN2018"),
        ("MBI5124GP", "MBI5124", "shift-ab"),
        ("FM6127", "FM6127", "SM5368"),
        ("DP3246", "DP3246", "DP32020A"),
    ] {
        let options = format!("--chip {marking} --set panel.row_select={row_chip}");
        let (said, file) = init(&sandbox, &options);
        assert!(said.contains(&format!("the {name}'s highest")), "{said}");
        assert_eq!(file["driver"]["chip"].as_str(), Some(marking));
        assert_eq!(file["panel"]["scan_rows"].as_integer(), Some(16));
        sandbox.run("check -d new.toml").text();
    }
    sandbox
        .run("init pwm.toml --chip ICN2053")
        .assert_refused(1, &["--chip ICN2053", "its own PWM"]);
}

#[test]
fn two_colours_get_a_lane_each() {
    let sandbox = Sandbox::new();
    for (colors, lanes) in [("rg", 4), ("rg-", 6)] {
        let (said, _) = init(&sandbox, &format!("--set panel.colors={colors}"));
        let wiring = format!("1/16 scan, on {lanes} lanes, with a lane for each colour");
        assert!(said.contains(&wiring), "{said}");
    }
}
