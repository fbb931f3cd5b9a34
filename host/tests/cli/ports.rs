//! Real serial ports: `emulate`, and pseudo-terminals with no board behind them.

use crate::desk::{Desk, Running, speckle};
use serialport::{SerialPort, TTYPort};

pub fn emulate(desk: &Desk, options: &str) -> Running {
    let line = format!("emulate -d sign.toml --sim=verilator --link tty --json {options}");
    desk.start(&line).once(|| desk.path("tty").exists())
}

#[test]
fn an_emulated_board_serves_one_host_after_another() {
    let desk = Desk::new();
    let board = emulate(&desk, "--out out.png");
    let status = || desk.run("status --port tty --json").json();
    assert_eq!(status()["configured"], false);

    desk.run("pattern -d sign.toml --port tty").text();
    let showing = status();
    assert!(
        showing["running"] == true && showing["frames"] == 1,
        "{showing}"
    );
    let outcome = desk.run("pattern -d sign.toml --port tty --set board.clock_mhz=48");
    outcome.assert_refused(1, &["at 49.5 MHz", "at 48 MHz", "chainlight flash"]);
    desk.run("off --port tty").text();
    assert_eq!(status()["running"], false);

    let input = Vec::from_iter((0..20).flat_map(|seed| speckle(seed).into_raw()));
    let report = desk
        .feed("play -d sign.toml --port tty - --json", &input)
        .json();
    assert_eq!(report["frames"], 20);
    assert_eq!(board.interrupt().json()["frames"], 21);
    assert_eq!(desk.picture("out.png"), speckle(19));
    assert_eq!(desk.files(), ["out.png"]);
}

#[test]
fn a_board_that_goes_away_is_reported() {
    let desk = Desk::new();
    let board = emulate(&desk, "--frames 3");
    let outcome = desk.run("pattern -d sign.toml --port tty sweep --loop --fps max --patience 0.3");
    outcome.assert_refused(
        1,
        &["lost tty", "tty timed out during the sending of a frame"],
    );
    assert!(board.finish().json()["frames"].as_u64().unwrap() >= 3);
}

#[test]
fn emulate_never_replaces_a_file() {
    let desk = Desk::new();
    desk.write("notes", "mine");
    let outcome = desk.run("emulate -d sign.toml --link notes");
    outcome.assert_refused(1, &["notes", "a new name"]);
    assert_eq!(desk.read("notes"), "mine");
}

#[test]
fn an_absent_port_and_a_plain_file_are_refused() {
    let desk = Desk::new();
    let outcome = desk.run("status --port absent");
    outcome.assert_refused(1, &["no port absent", "chainlight ports"]);
    desk.write("notes", "mine");
    let outcome = desk.run("status --port notes");
    outcome.assert_refused(1, &["cannot open notes as a serial port"]);
    assert_eq!(desk.read("notes"), "mine");
}

#[test]
fn a_busy_port_is_told_from_an_absent_one() {
    let (_far_end, port) = TTYPort::pair().unwrap();
    let name = port.name().unwrap();
    let _holder = serialport::new(&name, 9600).open().unwrap();
    let outcome = Desk::new().run(&format!("status --port {name}"));
    outcome.assert_refused(1, &[&name, "is busy", "close the program"]);
}

#[test]
fn a_silent_port_is_given_up() {
    let (_far_end, port) = TTYPort::pair().unwrap();
    let name = port.name().unwrap();
    let outcome = Desk::new().run(&format!("demo --port {name}"));
    outcome.assert_refused(1, &[&name, "nothing answers", "chainlight flash"]);
}
