//! Real serial ports: `emulate`, and pseudo-terminals with no board behind them.

use crate::sandbox::{Running, Sandbox, speckle};
use serialport::{SerialPort, TTYPort};

pub fn emulate(sandbox: &Sandbox, options: &str) -> Running {
    emulate_on("verilator", sandbox, options)
}

/// As [`emulate`], in real time.
pub fn preview(sandbox: &Sandbox, options: &str) -> Running {
    emulate_on("preview", sandbox, options)
}

fn emulate_on(engine: &str, sandbox: &Sandbox, options: &str) -> Running {
    let line = format!("emulate -d sign.toml --sim={engine} --link tty --json {options}");
    sandbox.start(&line).once(|| sandbox.path("tty").exists())
}

#[test]
fn an_emulated_board_serves_one_host_after_another() {
    let sandbox = Sandbox::new();
    let board = emulate(&sandbox, "--out out.png");
    let status = || sandbox.run("status --port tty --json").json();
    assert_eq!(status()["configured"], false);

    sandbox.run("pattern -d sign.toml --port tty").text();
    let showing = status();
    assert!(
        showing["running"] == true && showing["frames"] == 1,
        "{showing}"
    );
    let outcome = sandbox.run("pattern -d sign.toml --port tty --set board.clock_mhz=48");
    outcome.assert_refused(1, &["at 49.5 MHz", "at 48 MHz", "chainlight flash"]);
    sandbox.run("off --port tty").text();
    assert_eq!(status()["running"], false);

    let input: Vec<_> = (0..20).flat_map(|seed| speckle(seed).into_raw()).collect();
    let report = sandbox
        .feed("play -d sign.toml --port tty - --json", &input)
        .json();
    assert_eq!(report["frames"], 20);
    assert_eq!(board.interrupt().json()["frames"], 21);
    assert_eq!(sandbox.picture("out.png"), speckle(19));
    assert_eq!(sandbox.files(), ["out.png"]);
}

#[test]
fn a_board_that_goes_away_is_reported() {
    let sandbox = Sandbox::new();
    let board = emulate(&sandbox, "--frames 3");
    let outcome =
        sandbox.run("pattern -d sign.toml --port tty sweep --loop --fps max --patience 0.3");
    outcome.assert_refused(
        1,
        &["lost tty", "tty timed out during the sending of a frame"],
    );
    assert!(board.finish().json()["frames"].as_u64().unwrap() >= 3);
}

#[test]
fn emulate_never_replaces_a_file() {
    let sandbox = Sandbox::new();
    sandbox.write("notes", "mine");
    let outcome = sandbox.run("emulate -d sign.toml --link notes");
    outcome.assert_refused(1, &["notes", "a new name"]);
    assert_eq!(sandbox.read("notes"), "mine");
}

#[test]
fn an_absent_port_and_a_plain_file_are_refused() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run("status --port absent");
    outcome.assert_refused(1, &["no port absent", "chainlight ports"]);
    sandbox.write("notes", "mine");
    let outcome = sandbox.run("status --port notes");
    outcome.assert_refused(1, &["cannot open notes as a serial port"]);
    assert_eq!(sandbox.read("notes"), "mine");
}

#[test]
fn a_busy_port_is_told_from_an_absent_one() {
    let (_far_end, port) = TTYPort::pair().unwrap();
    let name = port.name().unwrap();
    let _holder = serialport::new(&name, 9600).open().unwrap();
    let outcome = Sandbox::new().run(&format!("status --port {name}"));
    outcome.assert_refused(1, &[&name, "is busy", "close the program"]);
}

#[test]
fn a_silent_port_is_given_up() {
    let (_far_end, port) = TTYPort::pair().unwrap();
    let name = port.name().unwrap();
    let outcome = Sandbox::new().run(&format!("demo --port {name}"));
    outcome.assert_refused(1, &[&name, "nothing answers", "chainlight flash"]);
}
