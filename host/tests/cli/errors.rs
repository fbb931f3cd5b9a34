//! Bad input gets its exit status and a message, and leaves no file.

use crate::desk::{Desk, SIGN, speckle};

#[test]
fn wrong_usage_ends_with_status_2() {
    let desk = Desk::new();
    for (line, advice) in [
        ("", "Usage"),
        ("paly", "play"),
        ("map", "give one with -d"),
        ("map -d sign.toml --set planes", "KEY=VALUE"),
        ("pattern -d sign.toml --sim plaid", "bars"),
        ("play -d sign.toml --sim - --loop", "leave out --loop"),
        ("demo --sim --port absent", "cannot be used with"),
        ("demo --sim=spice", "verilator"),
        ("demo --sim --fps 0", "`max`"),
        ("demo --sim --frames 0", "--frames"),
        ("demo --sim --baud 9600", "12000000"),
        ("demo --sim --hold nan", "milliseconds"),
        ("demo --sim --out a.png --scale 65", "64"),
        ("demo --sim --scale 2", "--out"),
        ("demo --port absent --out a.png", "add --sim"),
    ] {
        desk.run(line).assert_refused(2, &[advice]);
    }
    assert_eq!(desk.files(), [""; 0]);
}

#[test]
fn a_wrong_display_file_gets_its_name_line_key_and_fix() {
    let desk = Desk::new();
    desk.write("typo.toml", SIGN.replace("planes", "plains"));
    let parts = ["typo.toml: line 4: timing.plains", "`timing.planes`"];
    desk.run("map -d typo.toml").assert_refused(1, &parts);
    desk.write("binary.toml", [0; 8]);
    for (line, parts) in [
        ("-d absent.toml", ["absent.toml", "examples/"]),
        ("-d binary.toml", ["binary.toml", "not text"]),
        (
            "-d sign.toml --set color.brightness=2",
            ["--set color.brightness=2", "0 to 1"],
        ),
    ] {
        desk.run(&format!("map {line}")).assert_refused(1, &parts);
    }
}

#[test]
fn a_display_that_does_not_fit_is_told_what_would() {
    let desk = Desk::new();
    for (settings, advice) in [
        (
            "panel.width=1024 --set timing.planes=16",
            "`timing.planes` to 10 or fewer",
        ),
        (
            "board.layout=hub75 --set panel.scan_rows=2 --set panel.lanes=8",
            "more lanes",
        ),
    ] {
        let outcome = desk.run(&format!("pattern -d sign.toml --sim --set {settings}"));
        outcome.assert_refused(1, &[advice]);
    }
}

#[test]
fn missing_or_corrupt_media_is_named_and_the_old_output_is_kept() {
    let desk = Desk::new();
    speckle(1).save(desk.path("cut.png")).unwrap();
    let whole = std::fs::read(desk.path("cut.png")).unwrap();
    desk.write("cut.png", &whole[..whole.len() / 2]);
    desk.write("empty.gif", "");
    desk.write("notes.mp4", "This is no video.");
    desk.write("out.png", "old");
    let before = desk.files();
    for (name, cause) in [
        ("absent.png", "no such file"),
        ("cut.png", "cut short"),
        ("empty.gif", "it is empty"),
        ("notes.mp4", "damaged"),
    ] {
        let outcome = desk.run(&format!("play -d sign.toml --sim --out out.png {name}"));
        outcome.assert_refused(1, &[name, cause]);
    }
    let outcome = desk.feed("play -d sign.toml --sim --out out.png -", &[0; 400]);
    outcome.assert_refused(1, &["16 of 384 bytes", "8x16"]);
    assert_eq!((desk.files(), &*desk.read("out.png")), (before, "old"));
}

#[test]
fn an_output_that_cannot_be_written_leaves_nothing() {
    let desk = Desk::new();
    for (options, advice) in [
        ("--out light.jpg", ".png or .gif"),
        ("--out absent/light.png", "create its folder"),
        ("--out light.png --vcd absent/pins.vcd", "create its folder"),
    ] {
        let outcome = desk.run(&format!("pattern -d sign.toml --sim {options}"));
        outcome.assert_refused(1, &[advice]);
    }
    assert_eq!(desk.files(), [""; 0]);
}

#[test]
fn a_missing_tool_is_named_with_how_to_get_it() {
    let desk = Desk::new();
    desk.write("clip.mp4", "Only ffmpeg could tell.");
    let outcome = desk.run_without_tools("play -d sign.toml --sim clip.mp4");
    outcome.assert_refused(1, &["ffmpeg is needed", "install"]);
    let outcome = desk.run_without_tools("build -d sign.toml");
    outcome.assert_refused(1, &["yosys is needed", "install"]);
    let mut command = desk.command("demo --sim=verilator");
    command
        .env("PATH", "")
        .env("CHAINLIGHT_CACHE", desk.path("cache"));
    let outcome = crate::desk::Running::start(&mut command).finish();
    outcome.assert_refused(1, &["`verilator`", "install", "--sim=rust-hdl"]);
}
