//! `--sim=preview`. Its agreement with the Verilog is tested with the whole path, and its speed in `make bench`.

use crate::sandbox::{Running, Sandbox, speckle};
use std::{
    io::Write,
    time::{Duration, Instant},
};

const PREVIEW: &str = "-d sign.toml --sim=preview";

#[test]
fn it_needs_no_tool_and_says_that_it_checks_no_timing() {
    let sandbox = Sandbox::new();
    speckle(1).save(sandbox.path("in.png")).unwrap();
    let outcome = sandbox.run_without_tools(&format!("play in.png {PREVIEW} --out out.png --json"));
    assert_eq!(outcome.json()["board_time"], true);
    assert!(outcome.stderr.contains("checks no timing"), "{outcome:?}");
    assert_eq!(sandbox.picture("out.png"), speckle(1));
}

#[test]
fn it_is_never_faster_than_real_time() {
    let sandbox = Sandbox::new();
    let start = Instant::now();
    let outcome = sandbox.run(&format!(
        "text hello {PREVIEW} --fps 10 --frames 8 --scroll left --json"
    ));
    let board_time = outcome.json()["seconds"].as_f64().unwrap();
    assert!(board_time > 0.79 && start.elapsed() > Duration::from_secs_f64(board_time));
}

#[test]
fn a_source_that_sets_its_own_pace_is_shown_at_that_pace() {
    let sandbox = Sandbox::new();
    let mut play = sandbox.command(&format!("play - {PREVIEW} --out out.gif"));
    let (input, mut sender) = std::io::pipe().unwrap();
    let mut running = Running::start(play.stdin(input));
    running.line_after(1, "checks no timing");
    for seed in 0..3 {
        sender.write_all(&speckle(seed)).unwrap();
        std::thread::sleep(Duration::from_millis(500));
    }
    drop(sender);
    running.finish().text();
    let (frames, times): (Vec<_>, Vec<_>) = sandbox.animation("out.gif").into_iter().unzip();
    assert_eq!(frames, [0, 1, 2].map(speckle));
    // With no board time for the waits, each would have the 20 ms that are a GIF's least.
    assert!(times.iter().sum::<u128>() > 100, "{times:?}");
}

#[test]
fn a_wall_a_wrong_wiring_and_a_broken_chain_look_as_they_do_through_the_verilog() {
    let sandbox = Sandbox::new();
    speckle(2).save(sandbox.path("in.png")).unwrap();
    let turned = format!("{}grid.rotate = 180\n", sandbox.read("sign.toml"));
    sandbox.write("turned.toml", turned);
    let plain = speckle(2);
    for options in [
        "--set wall.across=2 --fit stretch",
        "--panel turned.toml",
        "--fault break:3,0 --fault noise:0.0005 --latency 4",
    ] {
        let [verilog, preview] = ["verilator", "preview"].map(|engine| {
            let line = format!("play in.png -d sign.toml --sim={engine} --out out.png {options}");
            sandbox.run(&line).text();
            sandbox.picture("out.png")
        });
        assert!(preview == verilog && preview != plain, "{options}");
    }
}

#[test]
fn what_needs_pins_is_refused_with_the_engine_that_has_them() {
    let sandbox = Sandbox::new();
    for (option, rest) in [("--vcd", "pins.vcd"), ("--shutter", "1/250 --out out.png")] {
        let outcome = sandbox.run(&format!("demo {PREVIEW} {option} {rest}"));
        outcome.assert_refused(2, &[option, "--sim=verilator"]);
    }
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn the_demo_takes_the_preview_unless_pins_are_asked_for_and_then_reports_on_them() {
    let sandbox = Sandbox::new();
    for (options, has_pins) in [("", false), ("--sim", true), ("--vcd pins.vcd", true)] {
        let outcome = sandbox.run(&format!(
            "demo -d sign.toml --frames 1 --out out.png {options}"
        ));
        outcome.text();
        let says = |words| outcome.stderr.contains(words);
        assert_eq!(
            says("broke no limit of the MBI5025"),
            has_pins,
            "{outcome:?}"
        );
        assert_eq!(says("checks no timing"), !has_pins, "{outcome:?}");
    }
}

#[cfg(unix)]
#[test]
fn emulate_offers_it_as_a_port() {
    let sandbox = Sandbox::new();
    speckle(3).save(sandbox.path("in.png")).unwrap();
    let board = sandbox.start(&format!("emulate {PREVIEW} --link tty --out out.png"));
    let board = board.once(|| sandbox.path("tty").exists());
    sandbox.run("play in.png -d sign.toml --port tty").text();
    board.interrupt().text();
    assert_eq!(sandbox.picture("out.png"), speckle(3));
}

#[cfg(unix)]
#[test]
fn serve_keeps_real_time_while_it_waits_for_a_sender() {
    let sandbox = Sandbox::new();
    let running = sandbox.start(&format!(
        "serve {PREVIEW} --ddp :0 --frames 2 --out out.gif"
    ));
    let server = crate::server::ServeProcess::ready(running);
    server.send_ddp(&speckle(1));
    std::thread::sleep(Duration::from_secs(2));
    server.send_ddp(&speckle(2));
    server.0.finish().text();
    let (frames, times): (Vec<_>, Vec<_>) = sandbox.animation("out.gif").into_iter().unzip();
    assert_eq!(frames[frames.len() - 2..], [1, 2].map(speckle));
    // A board whose time passed only in the server's turns would give a ninth of the pause.
    assert!(times[times.len() - 2] > 700, "{times:?}");
}

#[test]
fn the_library_shows_light_on_it_and_its_board_times_out_during_a_sleep() {
    let sandbox = Sandbox::new();
    let options = chainlight::Options::new().preview(true);
    for (timeout_ms, after_sleep) in [(0, [255, 0, 255]), (500, [0; 3])] {
        let options = options.clone().set("board.timeout_ms", timeout_ms);
        let mut display = options.open(sandbox.path("sign.toml")).unwrap();
        let mut canvas = display.canvas();
        canvas.rgb_mut()[..3].copy_from_slice(&[255, 0, 255]);
        display.show(&canvas).unwrap();
        std::thread::sleep(Duration::from_millis(600));
        assert_eq!(display.light().unwrap().rgb()[..3], after_sleep);
    }
}
