//! `doctor`, and the files that go beside an installed command.

use crate::{
    ports::emulate,
    sandbox::{Outcome, Sandbox},
};
use serde_json::Value;

#[track_caller]
fn assert_finds(outcome: &Outcome, check: &str, verdict: &str, advice: &str) {
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let found = report["checks"]
        .as_array()
        .unwrap()
        .iter()
        .find(|found| found["check"] == check);
    assert!(
        found
            .is_some_and(|found| found["verdict"] == verdict
                && found["text"].as_str().unwrap().contains(advice)),
        "{check}: {report}"
    );
}

#[test]
fn doctor_passes_a_sound_board_and_measures_its_link() {
    let sandbox = Sandbox::new();
    let doctor = |options: &str| sandbox.run(&format!("doctor -d sign.toml --json {options}"));
    let sound = doctor("--sim --latency 1");
    assert!(
        sound.json()["checks"]
            .as_array()
            .unwrap()
            .iter()
            .all(|found| found["verdict"] == "ok"),
        "{sound:?}"
    );
    assert_finds(&sound, "rate", "ok", "12 Mbaud");
    assert_finds(
        &doctor("--sim=preview --latency 16"),
        "latency",
        "warn",
        "latency timer",
    );
    assert_finds(
        &doctor("--sim=preview --fault noise:0.005,1"),
        "rate",
        "fail",
        "USB cable",
    );
}

#[test]
fn doctor_gives_the_fix_for_each_fault() {
    let sandbox = Sandbox::new();
    let bare = sandbox.run_without_tools("doctor --json --port absent");
    assert_eq!(bare.status, Some(3));
    assert_finds(&bare, "yosys", "fail", "install");
    assert_finds(&bare, "ffmpeg", "warn", "install");
    assert_finds(&bare, "board", "fail", "chainlight ports");

    let _board = emulate(&sandbox, "");
    let other = sandbox.run("doctor -d sign.toml --json --port tty --set board.clock_mhz=48");
    assert_finds(&other, "bitstream", "fail", "chainlight flash");
    let _holder = serialport::new(sandbox.path("tty").to_str().unwrap(), 1_000_000)
        .open()
        .unwrap();
    assert_finds(
        &sandbox.run("doctor --json --port tty"),
        "permission",
        "fail",
        "close the program",
    );
}

#[test]
fn verilator_without_a_compiler_is_a_warning_and_the_slow_engine_is_announced() {
    let sandbox = Sandbox::new();
    sandbox.stand_in("verilator", "");
    for missing in ["make", "c++"] {
        let doctor = sandbox.run_without_tools("doctor --json --port absent");
        assert_finds(&doctor, "verilator", "warn", &format!("`{missing}`"));
        let status = sandbox.run_without_tools("status -d sign.toml --sim --baud 1000000");
        status.text();
        assert!(
            status.stderr.contains("Using the rust-hdl engine"),
            "{status:?}"
        );
        sandbox.stand_in(missing, "");
    }
}

#[test]
fn doctors_json_is_a_whole_bug_report() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run("doctor -d sign.toml --json --sim --set timing.planes=4");
    assert_finds(&outcome, "gateware", "ok", "as this chainlight builds it");
    let report = outcome.json();
    assert_eq!(report["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(report["system"]["os"], std::env::consts::OS);
    assert_eq!(report["display"]["text"], crate::sandbox::SIGN);
    assert_eq!(report["display"]["overrides"][0], "timing.planes=4");
    let mut tools = report["tools"].as_array().unwrap().iter();
    let yosys = tools.find(|tool| tool["name"] == "yosys").unwrap();
    assert!(
        yosys["version"].as_str().unwrap().starts_with("Yosys 0."),
        "{yosys}"
    );
    let layout = chainlight_spec::layout::Layout::builtin("parallel16").unwrap();
    let hash = format!("{:08x}", chainlight_gateware::hash_of(&layout.pinout));
    assert_eq!(report["boards"][0]["gateware_hash"], hash);

    let broken = sandbox.run("doctor -d sign.toml --json --sim --set timing.planes=99");
    assert_eq!(broken.status, Some(1));
    assert_finds(&broken, "display", "fail", "timing.planes");
}

#[test]
fn the_files_for_the_system_know_the_command() {
    let sandbox = Sandbox::new();
    for line in [
        "completions bash",
        "completions zsh",
        "completions fish",
        "completions powershell",
    ] {
        assert!(sandbox.run(line).text().contains("universe-size"), "{line}");
    }
    let man = sandbox.run("man");
    assert!(
        [
            "\"CHAINLIGHT DIAG SHORT\"",
            r"\-\-universe\-size",
            "EXIT STATUS"
        ]
        .iter()
        .all(|part| man.text().contains(part))
    );
    assert!(
        sandbox
            .run("system-file udev")
            .text()
            .contains("latency_timer")
    );

    let unit = sandbox.run("system-file systemd");
    let line = unit
        .text()
        .lines()
        .find_map(|line| line.strip_prefix("ExecStart=/usr/local/bin/chainlight "))
        .unwrap();
    // systemd makes the folder, and it is the only one that the unit may write to.
    let mut lines = unit.text().lines();
    let folder = lines
        .find_map(|line| line.strip_prefix("StateDirectory="))
        .unwrap();
    let folder = format!("/var/lib/{folder}/");
    assert!(line.contains(&format!(" --state {folder}")), "{line}");
    let line = line
        .replace(&folder, "")
        .replace("/etc/chainlight/display.toml", "absent.toml");
    sandbox
        .run(&line)
        .assert_refused(1, &["cannot read the display file absent.toml"]);
}
