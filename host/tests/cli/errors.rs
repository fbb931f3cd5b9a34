//! Bad input gets its exit status and a message, and leaves no file.

use crate::sandbox::{SIGN, Sandbox, speckle};

#[test]
fn wrong_usage_ends_with_status_2() {
    let sandbox = Sandbox::new();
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
        sandbox.run(line).assert_refused(2, &[advice]);
    }
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn a_wrong_display_file_gets_its_name_line_key_and_fix() {
    let sandbox = Sandbox::new();
    sandbox.write("typo.toml", SIGN.replace("planes", "plains"));
    let parts = ["typo.toml: line 5: timing.plains", "`timing.planes`"];
    sandbox.run("map -d typo.toml").assert_refused(1, &parts);
    sandbox.write("binary.toml", [0; 8]);
    for (line, parts) in [
        ("-d absent.toml", ["absent.toml", "examples/"]),
        ("-d binary.toml", ["binary.toml", "not text"]),
        (
            "-d sign.toml --set color.brightness=2",
            ["--set color.brightness=2", "0 to 1"],
        ),
    ] {
        sandbox
            .run(&format!("map {line}"))
            .assert_refused(1, &parts);
    }
}

#[test]
fn a_display_that_does_not_fit_is_told_what_would() {
    let sandbox = Sandbox::new();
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
        let outcome = sandbox.run(&format!("pattern -d sign.toml --sim --set {settings}"));
        outcome.assert_refused(1, &[advice]);
    }
}

#[test]
fn missing_or_corrupt_media_is_named_and_the_old_output_is_kept() {
    let sandbox = Sandbox::new();
    speckle(1).save(sandbox.path("cut.png")).unwrap();
    let whole = std::fs::read(sandbox.path("cut.png")).unwrap();
    sandbox.write("cut.png", &whole[..whole.len() / 2]);
    sandbox.write("empty.gif", "");
    sandbox.write("notes.mp4", "This is no video.");
    sandbox.write("out.png", "old");
    let before = sandbox.files();
    for (name, cause) in [
        ("absent.png", "no such file"),
        ("cut.png", "cut short"),
        ("empty.gif", "it is empty"),
        ("notes.mp4", "not in a picture or video format"),
    ] {
        let outcome = sandbox.run(&format!("play -d sign.toml --sim --out out.png {name}"));
        outcome.assert_refused(1, &[name, cause]);
    }
    let outcome = sandbox.feed("play -d sign.toml --sim --out out.png -", &[0; 400]);
    outcome.assert_refused(1, &["16 of 384 bytes", "8x16"]);
    assert_eq!(
        (sandbox.files(), &*sandbox.read("out.png")),
        (before, "old")
    );
}

#[test]
fn an_output_that_cannot_be_written_leaves_nothing() {
    let sandbox = Sandbox::new();
    for (options, advice) in [
        ("--out light.jpg", ".png or .gif"),
        ("--out absent/light.png", "create its folder"),
        ("--out light.png --vcd absent/pins.vcd", "create its folder"),
    ] {
        let outcome = sandbox.run(&format!("pattern -d sign.toml --sim {options}"));
        outcome.assert_refused(1, &[advice]);
    }
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn a_missing_tool_is_named_with_how_to_get_it() {
    let sandbox = Sandbox::new();
    sandbox.write("clip.mp4", "Only ffmpeg could tell.");
    let outcome = sandbox.run_without_tools("play -d sign.toml --sim clip.mp4");
    outcome.assert_refused(1, &["ffmpeg is needed", "install"]);
    let outcome = sandbox.run_without_tools("build -d sign.toml");
    outcome.assert_refused(1, &["yosys is needed", "install"]);
    let mut command = sandbox.command("demo --sim=verilator");
    command
        .env("PATH", "")
        .env("CHAINLIGHT_CACHE", sandbox.path("cache"));
    let outcome = crate::sandbox::Running::start(&mut command).finish();
    outcome.assert_refused(1, &["`verilator`", "install", "--sim=rust-hdl"]);
}
