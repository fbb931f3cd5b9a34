//! Faults of the link, through `emulate`'s pseudo-terminal.

use crate::{
    ports::emulate,
    sandbox::{Running, Sandbox, speckle, wait_until},
};
use rustix::process::Signal;
use std::{
    io::{PipeWriter, Write},
    thread::sleep,
    time::Duration,
};

/// A player that has taken a frame, and whose source then stalls.
fn stalled_player(sandbox: &Sandbox, options: &str) -> (Running, PipeWriter) {
    let (reader, mut writer) = std::io::pipe().unwrap();
    let mut command = sandbox.command(&format!("play -d sign.toml --port tty - {options}"));
    let player = Running::start(command.stdin(reader));
    // More than the pipe and the link's window hold, so this returns only once the board has shown a frame.
    writer
        .write_all(&speckle(1).into_raw().repeat(300))
        .unwrap();
    (player, writer)
}

#[test]
fn frames_cross_a_noisy_terminal_once_each_and_status_counts_the_errors() {
    let sandbox = Sandbox::new();
    let board = emulate(&sandbox, "--out out.png --fault noise:0.001,3 --latency 1");
    let input: Vec<_> = (0..10).flat_map(|seed| speckle(seed).into_raw()).collect();
    sandbox
        .feed("play -d sign.toml --port tty - --fps max", &input)
        .text();
    // On a busy machine the virtual board takes seconds over the retransmissions that are still in the terminal.
    wait_until(|| {
        !sandbox
            .run("status --port tty")
            .stderr
            .contains("nothing answers")
    });
    let status = sandbox.run("status --port tty --json").json();
    assert!(
        status["frames"] == 10 && status["crc_errors"] != 0,
        "{status}"
    );
    board.interrupt().text();
    assert_eq!(sandbox.picture("out.png"), speckle(9));
}

#[test]
fn a_still_picture_comes_back_on_a_replugged_board() {
    let sandbox = Sandbox::new();
    let board = emulate(&sandbox, "");
    let (player, source) = stalled_player(&sandbox, "--fps max --patience inf");
    board.interrupt().text();
    emulate(&sandbox, "--frames 1 --out out.png")
        .finish()
        .text();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
    sleep(Duration::from_millis(500));
    let outcome = player.interrupt();
    assert!(
        outcome.stderr.contains("Reconnecting: lost tty"),
        "{outcome:?}"
    );
    drop(source);
}

#[test]
fn a_killed_host_leaves_the_frame_or_darkness_as_the_display_file_says() {
    let sandbox = Sandbox::new();
    let _board = emulate(&sandbox, "");
    let running = || sandbox.run("status --port tty --json").json()["running"] == true;
    drop(stalled_player(&sandbox, "--fps max"));
    assert!(running());
    drop(stalled_player(
        &sandbox,
        "--fps max --set board.timeout_ms=10",
    ));
    // Each status request counts as a keep-alive, so the pauses grow.
    let mut pause = Duration::from_millis(100);
    wait_until(|| {
        pause *= 2;
        sleep(pause);
        !running()
    });
}

#[test]
fn a_terminal_that_stops_reading_gives_a_timeout_that_names_the_command() {
    let sandbox = Sandbox::new();
    let board = emulate(&sandbox, "");
    let (player, _source) = stalled_player(&sandbox, "--fps max --patience 0");
    board.signal(Signal::STOP);
    player
        .finish()
        .assert_refused(1, &["tty timed out during "]);
}

#[test]
fn bad_noise_latency_and_patience_are_wrong_usage() {
    for (option, advice) in [
        ("--fault noise:2", "from 0 to 1"),
        ("--fault noise:0.1,x", "the seed `x`"),
        ("--latency 101", "0 to 100"),
        ("--patience nan", "seconds"),
    ] {
        Sandbox::new()
            .run(&format!("demo --sim {option}"))
            .assert_refused(2, &[advice]);
    }
}
