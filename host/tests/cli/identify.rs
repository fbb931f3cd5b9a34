//! `init` and `identify`.

use crate::sandbox::Sandbox;
use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

const IDENTIFY: &str = "identify -d start.toml --panel real.toml";

/// `start.toml` is for a plain 16x8 panel, and `real.toml` for an odd one.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .run("init start.toml --size 16x8 --set color.brightness=0.5")
        .text();
    let odd = "scan_rows=2 wiring=spiral colors=gbr half_turn=true".replace(' ', " --set panel.");
    sandbox
        .run(&format!("init real.toml --size 16x8 --set panel.{odd}"))
        .text();
    sandbox
}

/// The lit pixels in one line of the terminal's preview: column, upper or lower half, and colour.
fn lit_in(line: &str) -> Vec<(usize, usize, &'static str)> {
    let mut lit = Vec::new();
    let mut pens = [None; 2];
    let mut x = 0;
    for (codes, text) in line.split("\x1b[").filter_map(|part| part.split_once('m')) {
        if let [layer, "2", rgb @ ..] = &codes.split(';').collect::<Vec<_>>()[..] {
            let channel = rgb.iter().position(|&code| code != "0");
            pens[usize::from(*layer == "48")] = channel.map(|c| ["red", "green", "blue"][c]);
        }
        for _ in text.matches('▀') {
            x += 1;
            lit.extend((0..2).filter_map(|half| Some((x, half, pens[half]?))));
        }
    }
    lit
}

/// Answers from the preview alone, and writes `found.toml`. Gives the JSON, and the words on stderr.
fn read_the_preview(sandbox: &Sandbox) -> (serde_json::Value, String) {
    let mut command = sandbox.command(&format!("{IDENTIFY} --sim=verilator found.toml --json"));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut keys = child.stdin.take().unwrap();
    writeln!(keys, "pardon?").unwrap();
    let mut lit = Vec::new();
    let mut y = 1;
    let mut said = String::new();
    for line in BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap)
    {
        if line.contains('▀') {
            lit.extend(
                lit_in(&line)
                    .into_iter()
                    .map(|(x, half, color)| (x, y + half, color)),
            );
            y += 2;
            continue;
        }
        said += &line;
        let answer = match &lit[..] {
            _ if line.contains("full-colour") || line.contains("on again?") => "yes".into(),
            _ if !line.contains('?') => continue,
            _ if line.contains("three LEDs") => ["no", "yes"][usize::from(lit.len() == 3)].into(),
            [] => "none".into(),
            [first, ..] if line.contains("How many columns") => {
                ["several", "one"][usize::from(lit.iter().all(|led| led.0 == first.0))].into()
            }
            [(.., color)] if line.contains("What colour") => color.to_string(),
            [(x, y, _)] => format!("{x} {y}"),
            _ if !line.contains("diagonals") => "several".into(),
            _ => ["no", "yes"][usize::from(lit.contains(&(9, 2, "blue")))].into(),
        };
        writeln!(keys, "{answer}").unwrap();
        lit = Vec::new();
        y = 1;
    }
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && said.contains("in brackets"),
        "{said}"
    );
    (serde_json::from_slice(&output.stdout).unwrap(), said)
}

#[test]
fn someone_who_reads_the_preview_gets_the_panels_file() {
    let sandbox = sandbox();
    let (report, said) = read_the_preview(&sandbox);
    assert!(!said.contains("Trying"), "{said}");
    assert!(report["questions"].as_u64().unwrap() <= 20, "{report}");

    let [start, real, found] =
        ["start", "real", "found"].map(|name| sandbox.run(&format!("map -d {name}.toml")).stdout);
    assert!(found == real && found != start);
    let text = sandbox.read("found.toml");
    for kept in [
        "wiring = \"spiral\"",
        "brightness = 0.5",
        "# If long cables corrupt the picture, lower the shift clock:",
    ] {
        assert!(text.contains(kept), "{text}");
    }
}

#[test]
fn a_dark_panel_gets_its_driver_and_its_row_chip() {
    let sandbox = Sandbox::new();
    for file in [
        "start.toml --chip FM6127",
        "real.toml --chip ICN2038S --set panel.row_select=SM5368",
    ] {
        sandbox.run(&format!("init {file} --size 16x8")).text();
    }
    let (report, said) = read_the_preview(&sandbox);
    assert!(said.contains("Switch the panel off"), "{said}");
    assert!(report["questions"].as_u64().unwrap() <= 25, "{report}");
    assert_eq!(
        ["chip", "driver_family", "row_select"].map(|key| report[key].as_str().unwrap()),
        ["FM6126A", "FM6126A", "SM5368"]
    );
    assert_eq!(report["settings"][0], "driver.chip=FM6126A");
    assert!(
        report["notes"][0]
            .as_str()
            .unwrap()
            .contains("name on the chips")
    );
    assert_eq!(
        sandbox.read("found.toml"),
        sandbox.read("real.toml").replace("ICN2038S", "FM6126A")
    );
}

#[test]
fn answers_that_fit_nothing_or_end_early_leave_the_file_as_it_was() {
    let sandbox = sandbox();
    let before = sandbox.read("start.toml");
    for (answers, advice) in [
        ("y\nred\nseveral\nseveral\n", "CSV map"),
        ("y\nnone\nnone\nnone\nnone\nnone\n", "PWM driver"),
        ("y\nseveral\none\nn\nn\nn\nn\nn\nn\n", "row chips"),
        ("y\n", "ended early"),
    ] {
        sandbox
            .feed(
                &format!("{IDENTIFY} --sim=preview start.toml --force"),
                answers.as_bytes(),
            )
            .assert_refused(1, &[advice]);
    }
    assert_eq!(sandbox.read("start.toml"), before);
    assert_eq!(sandbox.files(), ["real.toml", "start.toml"]);
}

#[test]
fn no_file_is_replaced_unasked() {
    let sandbox = sandbox();
    sandbox.write("mine.toml", "precious");
    for verb in ["init", &format!("{IDENTIFY} --sim=verilator")] {
        sandbox
            .run(&format!("{verb} mine.toml"))
            .assert_refused(1, &["mine.toml exists", "--force"]);
        sandbox
            .run(&format!("{verb} absent/new.toml"))
            .assert_refused(1, &["create its folder"]);
    }
    assert_eq!(sandbox.read("mine.toml"), "precious");
    sandbox.run("init mine.toml --force").text();
    assert!(
        sandbox
            .read("mine.toml")
            .starts_with("# A chainlight display file")
    );
}

#[test]
fn init_writes_a_file_that_loads_for_every_layout() {
    let sandbox = Sandbox::new();
    for layout in chainlight_spec::layout::Layout::builtin_names() {
        sandbox
            .run(&format!(
                "init {layout}.toml --layout {layout} --size 32x16"
            ))
            .text();
        let map = sandbox.run(&format!("map -d {layout}.toml"));
        assert!(map.text().contains(",31,15,"), "{layout}");
    }
    assert!(sandbox.read("hub75.toml").contains("\nscan_rows = 8\n"));
}

#[test]
fn init_writes_nothing_for_settings_that_cannot_load() {
    let sandbox = Sandbox::new();
    for (options, status, advice) in [
        ("--layout hub57", 1, "hub75"),
        ("--size 0x16", 1, "panel.width"),
        ("--size 64", 2, "64x32"),
        ("--set panel.wdith=3", 1, "panel.width"),
        ("-d sign.toml", 2, "leave out -d"),
    ] {
        sandbox
            .run(&format!("init new.toml {options}"))
            .assert_refused(status, &[advice]);
    }
    assert!(sandbox.files().is_empty());
}
