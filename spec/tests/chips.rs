//! The names of driver and row chips, and chips that a display file describes.

use chainlight_spec::{
    check::Report,
    display::{Display, DisplayError, RowChip},
    map::Color,
    plan::Plan,
};

const FILE: &str = r#"version = 1
board.layout = "hub75"
panel = { width = 64, height = 64, scan_rows = 32 }
[driver]
"#;

/// The file with these lines under `[driver]`.
fn parse(driver: &str, overrides: &[&str]) -> Result<Display, DisplayError> {
    let overrides: Vec<_> = overrides.iter().map(|&text| text.to_owned()).collect();
    Display::parse(&format!("{FILE}{driver}"), &overrides, &|_| {
        Err("none".into())
    })
}

#[track_caller]
fn assert_refused(driver: &str, overrides: &[&str], words: &[&str]) {
    let message = parse(driver, overrides).map(drop).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[test]
fn a_marking_names_its_chip_and_package_in_any_case() {
    for (marking, name, package) in [
        ("ICN2037BP", "ICN2037", Some("BP")),
        ("icnd2037bp", "ICN2037", Some("BP")),
        ("FM6124DJ", "FM6124", None),
        ("fm6126a", "FM6126A", None),
        ("FM6126Q", "FM6126A", None),
        ("MBI5124GP", "MBI5124", Some("GP")),
        ("MBI5124GP-B", "MBI5124", Some("GP")),
        ("MBI 5025 GF", "MBI5025", Some("GF")),
        ("ICN2038S", "ICN2038S", None),
        ("DP5125F", "DP5125", None),
        ("TLC5917IPWR", "TLC5916", Some("PW")),
        ("SN74HC595N", "74HC595", Some("N")),
        ("Generic", "generic", None),
    ] {
        let driver = parse(&format!("chip = {marking:?}"), &[]).unwrap().driver;
        let found = driver
            .package
            .map(|package| package.name)
            .filter(|name| !name.is_empty());
        assert_eq!((driver.chip.name, found), (name, package), "{marking}");
    }
}

#[test]
fn a_chip_that_cannot_be_driven_is_refused_for_what_it_is() {
    for (marking, words) in [
        ("MBI5153GP", &["MBI5153GP", "own PWM", "bit planes"][..]),
        ("icnd2053", &["ICND2053", "own PWM"]),
        ("FM6353Q", &["FM6353Q", "own PWM"]),
        ("SM16380SC", &["SM16380SC", "own PWM"]),
        (
            "MBI5024GP",
            &["MBI5024GP", "\"MBI5025\" as a stand-in", "16 outputs"],
        ),
        ("TC7258EN", &["TC7258EN", "panel.row_select"]),
        ("FM61240", &["FM6124"]),
        ("XY1234", &["generic"]),
        ("", &["generic"]),
        ("\u{e9}M6124\u{e9}", &["driver.chip"]),
    ] {
        assert_refused(&format!("chip = \"{marking}\""), &[], words);
    }
    assert_refused(
        "chip = 'FM6124'\nvdd = 3.3",
        &[],
        &["no rated timing at 3.3 V", "use 5"],
    );
}

#[test]
fn a_row_chips_marking_names_its_kind() {
    let row_select = |marking: &str| format!("panel.row_select={marking}");
    for (marking, wanted) in [
        ("SM74HC138D", RowChip::Binary),
        ("tc7262bj", RowChip::Binary),
        ("shift-ac", RowChip::ShiftAc),
        ("sm5368pf", RowChip::Sm5368),
        ("DP32020A", RowChip::Sm5368),
        ("ICND2018", RowChip::Sm5368),
        ("SM5266PH", RowChip::Sm5266p),
    ] {
        let display = parse("chip = 'FM6124'", &[&row_select(marking)]).unwrap();
        assert_eq!(display.signals.row_chip, wanted, "{marking}");
    }
    let too_many = [
        &row_select("SM5266P"),
        "panel.scan_rows=64",
        "panel.height=128",
    ];
    assert_refused(
        "chip = 'FM6124'",
        &too_many,
        &["64 scan rows", "32 or fewer"],
    );
}

#[test]
fn a_described_chip_keeps_what_the_file_does_not_change() {
    let text = "chip = 'FM6126A'\noutputs = 8\nmax_clock_mhz = 10\noe_pulse_ns = 200\n\
                startup = ['a5@5', '01/02/04@6']";
    let display = parse(text, &[]).unwrap();
    let chip = &display.driver.chip;
    assert_eq!(
        (
            chip.outputs,
            chip.le_setup,
            display.driver.chip.latch_clocks
        ),
        (8, 7.0, 3)
    );
    let words = display.driver.chip.startup.iter();
    let green = words.map(|word| (word.for_color(Color::Green), word.clocks));
    assert!(green.eq([(0xA5, 5), (2, 6)]));

    let plan = Plan::new(&display).unwrap();
    assert_eq!((plan.clocking.period(), plan.clocking.min_lit), (5, 10));
    let report = Report::new(&display, &plan, 12_000_000, None);
    let clock = report
        .timing
        .iter()
        .find(|row| row.name == "clock")
        .unwrap();
    assert_eq!((clock.limit, clock.assumed), (10.0, true));
    assert_eq!(
        parse("chip = 'FM6126A'", &[]).unwrap().driver.chip.outputs,
        16
    );
}

#[test]
fn a_description_that_cannot_work_is_told_what_to_change() {
    for (lines, words) in [
        (
            "outputs = 8",
            &["longer than the chip", "at most 8 bits"][..],
        ),
        (
            "outputs = 3\nstartup = 'none'",
            &["latch of 3 clocks", "2 or fewer"],
        ),
        ("latch_clocks = 16", &["driver.latch_clocks", "15"]),
        ("startup = '7FFF'", &["driver.startup", "7FFF@11"]),
        ("startup = '7FFG@11'", &["hexadecimal"]),
        ("startup = '1/2@4'", &["red, green and blue"]),
        ("startup = 32767", &["hexadecimal"]),
        ("startup = '1FFFFFFFFFFFFFFFF@1'", &["hexadecimal"]),
        ("startup = '0@17'", &["16 clocks"]),
        (
            "oe_to_on_ns = 100",
            &["turn-on delay", "driver.oe_pulse_ns"],
        ),
    ] {
        assert_refused(&format!("chip = 'FM6126A'\n{lines}"), &[], words);
    }
    assert_refused(
        "chip = 'MBI5169'\nlatch_clocks = 1",
        &[],
        &["special mode", "generic"],
    );
}
