//! Settings that are valid but probably unintended get a warning, and no failing exit status is lost.

use crate::sandbox::{Sandbox, speckle};
use std::{io, process::Stdio};

const HUB75: &str = include_str!("../../../examples/hub75-64x64.toml");

#[test]
fn visible_flicker_is_the_last_line_of_check_and_a_warning_in_play() {
    let sandbox = Sandbox::new();
    sandbox.write("panel.toml", HUB75);
    let check = |options: &str| sandbox.run(&format!("check -d panel.toml {options}"));
    assert!(check("").text().ends_with("Every limit is met.\n"));
    assert_eq!(check("--json").json()["flickers"], false);
    let slow = "--set timing.clock_mhz=0.1";
    let outcome = check(slow);
    let last = outcome.text().lines().last().unwrap();
    assert!(
        last.contains("flicker") && !outcome.stdout.contains("Every limit"),
        "{outcome:?}"
    );
    assert_eq!(check(&format!("{slow} --json")).json()["flickers"], true);
    sandbox
        .run(&format!("pattern -d panel.toml --port absent {slow}"))
        .assert_refused(1, &["warning: the display will flicker"]);
}

#[test]
fn check_and_generate_say_what_the_led_panel_pmod_does() {
    let sandbox = Sandbox::new();
    sandbox.write("panel.toml", HUB75);
    let one_port = sandbox.run("check -d panel.toml");
    for part in ["gives 3.3 V as designed", "J5", "Soldering without the cut"] {
        assert!(one_port.text().contains(part), "{one_port:?}");
    }
    assert!(!one_port.text().contains("R10"));
    let generated = sandbox.run("generate -d panel.toml --set board.layout=hub75x2");
    assert!(
        generated.stderr.contains("remove the PMOD's R10"),
        "{generated:?}"
    );
}

#[test]
fn a_correction_with_only_a_header_opens_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("factors.csv", "x,y,factor\n");
    let file = "-d sign.toml --set color.correction=factors.csv";
    let report = sandbox.run(&format!("check {file} --json")).json();
    assert!(
        report["warnings"][0]
            .as_str()
            .unwrap()
            .contains("only a header")
    );
    let map = sandbox.run(&format!("map {file}"));
    assert!(
        map.status == Some(0) && map.stderr.contains("only a header"),
        "{map:?}"
    );
}

#[test]
fn a_closed_stdout_changes_no_exit_status() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mbi5169.toml",
        include_str!("../../../examples/sign-mbi5169.toml"),
    );
    for (line, status) in [
        ("diag open -d mbi5169.toml --sim --fault open:20,7", 3),
        ("doctor --port absent", 3),
        ("check -d sign.toml --set driver.rext_ohms=100", 3),
        ("map -d sign.toml", 0),
        ("map -d sign.toml --json", 0),
        ("man", 0),
        ("completions bash", 0),
    ] {
        let (_, closed) = io::pipe()
            .map(|(reader, writer)| (drop(reader), writer))
            .unwrap();
        let ended = sandbox
            .command(line)
            .stdout(closed)
            .stderr(Stdio::null())
            .status();
        assert_eq!(ended.unwrap().code(), Some(status), "{line}");
    }
}

#[test]
fn a_summary_from_the_virtual_board_says_that_it_is_board_time() {
    let sandbox = Sandbox::new();
    let line = "pattern -d sign.toml --sim";
    assert!(sandbox.run(line).text().contains(" s of board time"));
    assert_eq!(
        sandbox.run(&format!("{line} --json")).json()["board_time"],
        true
    );
}

#[test]
fn a_display_file_with_no_option_gets_a_hint() {
    let sandbox = Sandbox::new();
    for line in [
        "check sign.toml",
        "flash sign.toml",
        "play sign.toml",
        "pattern sign.toml",
    ] {
        sandbox.run(line).assert_refused(2, &["-d sign.toml"]);
    }
}

#[test]
fn brightness_is_a_share_or_a_percentage_and_its_errors_cite_it() {
    let sandbox = Sandbox::new();
    speckle(1).save(sandbox.path("in.png")).unwrap();
    for share in ["0.25", "25%"] {
        sandbox
            .run(&format!(
                "play -d sign.toml --sim in.png --out out.png --brightness {share}"
            ))
            .text();
        // A quarter of the light is 137 in sRGB.
        let brightest = *sandbox.picture("out.png").iter().max().unwrap();
        assert!(brightest.abs_diff(137) <= 4, "{brightest}");
    }
    sandbox
        .run("check -d sign.toml --brightness 50")
        .assert_refused(2, &["--brightness", "50%"]);
}
