//! Defaults, overrides, and what a wrong display file is told.

use chainlight_spec::{
    display::{Display, DisplayError, Stagger},
    layout::Layout,
};

const FILE: &str = r#"version = 1
[board]
layout = "hub75"
[driver]
chip = "MBI5025"
[panel]
width = 64
height = 64
scan_rows = 32
"#;

fn files(name: &str) -> Result<Vec<u8>, String> {
    match name {
        "mine.pcf" => Ok(Layout::builtin("hub75").unwrap().pcf.into_bytes()),
        "wrong.pcf" => Ok(b"\nset_io led_clock 4".to_vec()),
        "binary.pcf" => Ok(vec![0xff]),
        _ => Err("no such file".into()),
    }
}

fn parse(text: &str, overrides: &str) -> Result<Display, DisplayError> {
    let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
    Display::parse(text, &overrides, &files)
}

#[track_caller]
fn assert_refused(text: &str, overrides: &str, start: &str, fix: &str) {
    let message = parse(text, overrides).map(drop).unwrap_err().to_string();
    assert!(
        message.starts_with(start) && message.contains(fix),
        "{message}"
    );
}

#[test]
fn absent_keys_take_their_defaults() {
    let display = parse(FILE, "").unwrap();
    assert_eq!(display.board.core_hz, 49_500_000);
    assert_eq!(
        (display.driver.chip.vdd, display.power.led_volts),
        (5.0, 5.0)
    );
    // With no resistor in the file, the chip's highest current.
    assert!((display.milliamps(0, 0) - 45.0).abs() < 1e-9);
    assert_eq!(
        (display.timing.planes, display.timing.clock_mhz),
        (12, None)
    );
    assert_eq!(display.timing.row_blank_ns, 200.0);
    assert_eq!(
        (display.color.brightness, display.power.stagger),
        (1.0, Stagger::Edges)
    );
    assert_eq!(display.map.lanes, 6);
}

#[test]
fn a_bom_and_crlf_change_nothing() {
    let saved = format!("\u{feff}{}", FILE.replace('\n', "\r\n"));
    assert_eq!(parse(&saved, "").unwrap(), parse(FILE, "").unwrap());
}

#[test]
fn overrides_need_no_quotes_and_the_last_wins() {
    let overrides = "driver.chip=mbi5025 driver.vdd=3.3 board.clock_mhz=48 power.stagger=\"off\" \
                     color.brightness=.5 panel.width=16 panel.width=1_28 timing.clock_mhz=10";
    let display = parse(FILE, overrides).unwrap();
    assert_eq!(
        (display.driver.chip.name, display.driver.chip.vdd),
        ("MBI5025", 3.3)
    );
    assert_eq!(
        (display.board.core_hz, display.timing.clock_mhz),
        (48_000_000, Some(10.0))
    );
    assert_eq!(
        (display.color.brightness, display.power.stagger),
        (0.5, Stagger::Off)
    );
    assert_eq!(display.map.width, 128);
}

#[test]
fn a_layout_may_be_the_users_own_file() {
    let layout = parse(FILE, "board.layout=mine.pcf").unwrap().board.layout;
    assert_eq!(
        (layout.name.as_str(), layout.pinout.data_pins),
        ("mine.pcf", 6)
    );
    for (path, fix) in [
        (
            "wrong.pcf",
            "in `wrong.pcf`, line 2: unknown port `led_clock`; did you mean `led_clk`",
        ),
        ("binary.pcf", "not UTF-8"),
        ("gone.pcf", "no such file"),
    ] {
        assert_refused(
            &FILE.replace("hub75", path),
            "",
            "line 3: board.layout: ",
            fix,
        );
    }
}

#[test]
fn a_wrong_line_gets_its_number_key_and_fix() {
    for (added, start, fix) in [
        ("widht = 3", "line 10: panel.widht: ", "`panel.width`"),
        (
            "colours = 'rgb'",
            "line 10: panel.colours: ",
            "`panel.colors`",
        ),
        ("planes = 3", "line 10: panel.planes: ", "`timing.planes`"),
        ("[colour]", "line 10: colour: ", "`[color]`"),
        (
            "[timing]\nplane = 3",
            "line 11: timing.plane: ",
            "`timing.planes`",
        ),
        (
            "[timing]\nplanes = 17",
            "line 11: timing.planes: ",
            "from 1 to 16",
        ),
        (
            "[timing]\nplanes = 1.5",
            "line 11: timing.planes: ",
            "whole number",
        ),
        (
            "[timing]\nplanes = '8'",
            "line 11: timing.planes: ",
            "whole number",
        ),
        (
            "[timing.planes]",
            "line 10: timing.planes: ",
            "whole number",
        ),
        ("[[timing]]", "line 10: timing: ", "`[timing]`"),
        (
            "[power]\nstagger = 'edge'",
            "line 11: power.stagger: ",
            "`edges`",
        ),
        ("colors = rgb", "line 10: colors: ", "in quotes"),
        ("width = 3", "line 10: width: ", "duplicate"),
        ("lanes = 4", "line 10: panel.lanes: ", "use 3 or 6"),
    ] {
        assert_refused(&format!("{FILE}{added}"), "", start, fix);
    }
}

#[test]
fn a_wrong_override_gets_its_argument_and_fix() {
    for (argument, fix) in [
        ("planes", "KEY=VALUE"),
        ("timing.planes=", "KEY=VALUE"),
        ("brightness=1", "`color.brightness`"),
        ("color.clock=1", "unknown key"),
        ("board.clock_mhz=50", "49.5 or 48"),
        ("board.layout=hub57", "`hub75`"),
        ("driver.chip=MBI5205", "`chainlight identify`"),
        ("driver.vdd=12", "use 5 or 3.3"),
        ("panel.scan_rows=24", "divisor of 64"),
    ] {
        assert_refused(FILE, argument, &format!("--set {argument}: "), fix);
    }
}

#[test]
fn a_missing_key_is_placed_at_its_section() {
    let without_width = FILE.replace("width = 64", "");
    assert_refused(
        &without_width,
        "",
        "line 6: panel.width: ",
        "add `width` under `[panel]`",
    );
    assert_refused("", "", "version: ", "add `version = 1`");
}

#[test]
fn a_newer_version_asks_for_an_upgrade_before_anything_else() {
    let newer = FILE.replace("version = 1", "version = 2\n[future]");
    assert_refused(&newer, "", "line 1: version: ", "upgrade chainlight");
}

#[test]
fn a_display_that_does_not_fit_is_told_what_would() {
    for (overrides, fix) in [
        ("panel.height=96", "needs 9 lanes and layout `hub75` has 6"),
        ("panel.scan_rows=64", "at least 6 `led_row` pins"),
        ("board.layout=parallel16", "at least 5 `led_row` pins"),
        ("panel.scan_rows=1", "a layout without `led_row`"),
        (
            "panel.width=192 timing.planes=12",
            "set `timing.planes` to 10 or fewer",
        ),
        ("panel.width=4096", "not even one plane"),
        (
            "panel.width=4096 panel.height=4096 panel.lanes=3",
            "the limit is 4096",
        ),
    ] {
        assert_refused(FILE, overrides, "--set ", fix);
    }
}

#[test]
fn without_timing_planes_it_takes_the_most_that_fit_up_to_twelve() {
    for (width, planes) in [(64, 12), (160, 12), (176, 11), (192, 10), (2048, 1)] {
        let display = parse(FILE, &format!("panel.width={width}")).unwrap();
        assert_eq!(display.timing.planes, planes, "{width}");
    }
}

#[test]
fn a_marking_is_never_taken_for_one_that_is_spelled_like_it() {
    assert_refused(FILE, "driver.chip=MBI5253", "--set ", "its own PWM");
    let rows = |name| {
        parse(FILE, &format!("panel.row_select={name}"))
            .unwrap()
            .signals
    };
    assert_eq!(rows("SM5166P"), rows("binary"));
}

#[test]
fn a_display_may_fill_the_frame_buffer_exactly() {
    let map = parse(FILE, "panel.width=128 timing.planes=16").unwrap().map;
    assert_eq!(map.rows * map.positions * 16, 1 << 16);
    assert_refused(
        FILE,
        "panel.width=129 timing.planes=16",
        "--set timing.planes",
        "14 or fewer",
    );
}

#[test]
fn wild_values_are_refused_for_every_number() {
    let keys = "version board.clock_mhz driver.vdd driver.rext_ohms panel.width panel.height \
                panel.scan_rows panel.lanes timing.clock_mhz timing.planes timing.row_blank_ns \
                color.brightness";
    let values =
        "nan inf -inf -1 1e308 1e999 99999999999999999999999 0xffffffffffffffffff [1] true é";
    for key in keys.split_whitespace() {
        for value in values.split_whitespace() {
            let argument = format!("{key}={value}");
            assert_refused(
                FILE,
                &argument,
                &format!("--set {argument}: {key}: "),
                "; write ",
            );
        }
    }
}

#[test]
fn a_name_like_no_known_one_gets_no_guess() {
    for (overrides, fix) in [
        ("driver.chip=WS2812", "The choices are"),
        ("driver.chip=MBI5205", "`chainlight identify`"),
        ("panel.row_select=SM5367", "`chainlight identify`"),
        ("panel.manufacturer=x", "lists every section and key"),
        ("audio.volume=1", "lists every section and key"),
    ] {
        let message = parse(FILE, overrides).map(drop).unwrap_err().to_string();
        assert!(
            message.contains(fix) && !message.contains("did you mean"),
            "{message}"
        );
    }
}

#[test]
fn an_error_shortens_what_it_quotes() {
    let long = "x".repeat(100_000);
    for line in [
        "LONG = 1",
        "[LONG]",
        "wiring = 'LONG'",
        "lanes = 'LONG'",
        "bands = 'LONG'",
        "map = 'LONG'",
        "lanes = LONG",
    ] {
        let text = FILE.to_owned() + &line.replace("LONG", &long);
        let message = parse(&text, "").map(drop).unwrap_err().to_string();
        assert!(message.len() < 700, "{line}: {} bytes", message.len());
    }
}

#[test]
fn bands_written_as_passes_open_with_a_warning() {
    let open = |bands: &str| {
        let text = FILE.replace(
            "scan_rows = 32",
            &format!("scan_rows = 8\nblock = 8\nbands = '{bands}'"),
        );
        Display::parse_with_warnings(&text, &[], &files).unwrap()
    };
    let (passes, warnings) = open("3 2, 1 0");
    assert!(warnings[0].contains("read as one pass"), "{warnings:?}");
    for plain in ["3 2 1 0", "3, 2, 1, 0"] {
        assert_eq!(open(plain), (passes.clone(), vec![]));
    }
}
