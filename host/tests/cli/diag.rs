//! `diag`.

use crate::sandbox::{Outcome, Sandbox};
use serde_json::{Value, json};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sign.toml",
        include_str!("../../../examples/sign-mbi5169.toml"),
    );
    sandbox
}

#[track_caller]
fn faults(outcome: &Outcome) -> &str {
    assert_eq!(outcome.status, Some(3), "{outcome:?}");
    &outcome.stdout
}

#[test]
fn a_sound_sign_has_no_faults() {
    let report = sandbox().run("diag short -d sign.toml --sim --json").json();
    assert_eq!(report["faults"], json!([]));
    assert_eq!(report["leds_tested"], 1024);
    assert!(report["seconds"].as_f64().unwrap() < 0.1, "{report}");
}

#[test]
fn faulty_leds_are_listed_and_drawn() {
    let sandbox = sandbox();
    let outcome = sandbox.run(
        "diag open -d sign.toml --sim --json --picture faults.png --picture-scale 2 --out light.png \
         --set panel.colors=rgb --set panel.color_wiring=interleaved --set panel.width=8 \
         --fault open:0,0,r --fault open:7,15,b --fault open:7,15,g --fault short:3,3,r",
    );
    let report: Value = serde_json::from_str(faults(&outcome)).unwrap();
    let open = |x, y, color, lane, chip, output| json!({"kind": "open", "x": x, "y": y, "color": color, "lane": lane, "row": 0, "chip": chip, "output": output});
    let wanted = [
        open(0, 0, "r", 0, 5, 7),
        open(7, 15, "g", 7, 0, 1),
        open(7, 15, "b", 7, 0, 0),
    ];
    assert_eq!(report["faults"], json!(wanted));
    let picture = sandbox.picture("faults.png");
    let colors = [(1, 1), (15, 31), (6, 6)].map(|(x, y)| picture.get_pixel(x, y).0);
    assert_eq!(colors, [[255, 0, 0], [0, 255, 255], [40; 3]]);
    assert!(sandbox.picture("light.png").iter().all(|&code| code == 0));
}

#[test]
fn a_short_chain_is_tested_at_its_own_length() {
    let sandbox = sandbox();
    let run = |faults: &str| {
        sandbox.run(&format!(
            "diag open -d sign.toml --sim --json --set panel.width=16 --set panel.height=1 \
             --set panel.lanes=1 --set grid.across=4 --set grid.chain_lengths=3,1 {faults}"
        ))
    };
    let found = |line| serde_json::from_str::<Value>(faults(&run(line))).unwrap()["faults"].clone();
    assert_eq!(run("").json()["leds_tested"], 64);
    assert_eq!(run("--fault length:1,2").json()["leds_tested"], 64);
    assert_eq!(
        found("--fault length:1,2 --fault open:50,0"),
        json!([{"kind": "open", "x": 50, "y": 0, "color": "w", "lane": 1, "row": 0, "chip": 1, "output": 5}])
    );
    assert_eq!(
        found("--fault length:1,1"),
        json!([{"kind": "length", "lane": 1, "outputs": 8, "expected": 16}])
    );
}

#[test]
fn a_lane_with_no_leds_has_no_fault() {
    let line = "diag open -d sign.toml --sim --json --set panel.height=2 --set panel.lanes=6 \
                --set panel.colors=rg- --fault stuck:2,1";
    let report = sandbox().run(line).json();
    assert_eq!(report["faults"], json!([]));
    let note = |lane| format!("Lane {lane} has no LEDs, so its length is not checked.");
    assert_eq!(report["notes"], json!([note(2), note(5)]));
}

#[test]
fn the_manuals_examples_print_what_it_shows() {
    let manual = include_str!("../../../docs/diagnostics.md");
    let examples: Vec<_> = manual.split("$ chainlight ").skip(1).collect();
    assert_eq!(examples.len(), 2);
    for example in examples {
        let (line, rest) = example.split_once('\n').unwrap();
        let outcome = sandbox().run(&line.replace("examples/sign-mbi5169", "sign"));
        assert_eq!(faults(&outcome), rest.split_once("```").unwrap().0);
    }
}

#[test]
fn what_cannot_be_done_is_refused_before_the_port_is_opened() {
    let sandbox = sandbox();
    let pcf = include_str!("../../../constraints/diag8.pcf");
    sandbox.write("own.pcf", pcf.replace("set_io led_bias", "#"));
    for (line, status, parts) in [
        (
            "open --set driver.chip=MBI5368",
            1,
            ["MBI5368 does not", "MBI5169 does"],
        ),
        (
            "short --set driver.chip=MBI5025",
            1,
            ["MBI5025 does not", "MBI5169 does"],
        ),
        (
            "chain --set board.layout=parallel16",
            1,
            ["no led_sdo", "diag8"],
        ),
        (
            "short --set board.layout=own.pcf",
            1,
            ["no led_bias", "diag8"],
        ),
        ("open --picture faults.jpg", 1, ["faults.jpg", ".png"]),
        ("short --settle 1001", 2, ["--settle", "0 to 1000"]),
    ] {
        let outcome = sandbox.run(&format!("diag {line} -d sign.toml --port absent"));
        outcome.assert_refused(status, &parts);
    }
    assert_eq!(sandbox.files(), ["own.pcf"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_board_showing_and_ready_for_another_test() {
    let sandbox = sandbox();
    sandbox.write(
        "sign.toml",
        sandbox
            .read("sign.toml")
            .replace("planes = 12", "planes = 4"),
    );
    let board = sandbox.start("emulate -d sign.toml --sim=verilator --link tty --fault open:1,2");
    let board = board.once(|| sandbox.path("tty").exists());
    sandbox.run("pattern -d sign.toml --port tty").text();

    let test = sandbox.start("diag short -d sign.toml --port tty --settle 100 --picture p.png");
    let outcome = test.once(|| sandbox.files().len() > 1).interrupt();
    outcome.assert_refused(1, &["stopped before the test had ended"]);
    assert_eq!(sandbox.files(), ["tty"]);

    let outcome = sandbox.run("diag open -d sign.toml --port tty --picture p.png");
    assert!(faults(&outcome).contains("1024 LEDs tested, 1 open"));
    assert_eq!(sandbox.picture("p.png").get_pixel(1, 2).0, [255, 0, 0]);
    let status = sandbox.run("status --port tty --json").json();
    assert!(
        status["running"] == true && status["frames"] == 1,
        "{status}"
    );
    board.interrupt().text();
}
