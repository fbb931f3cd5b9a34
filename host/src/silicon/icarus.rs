//! Replays a recording into a module `top` under Icarus Verilog, with yosys's iCE40 cell models.

use std::{
    fs::{self, File},
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use chainlight_spec::layout::Layout;

use super::{ports, recording::Recording};
use crate::synth::cell_models;

/// Logic that never settles would keep Icarus in one instant for ever.
const WATCHDOG: Duration = Duration::from_secs(600);

/// Runs a command line in `folder`, and returns what it printed.
fn run(folder: &Path, line: &str) -> String {
    let (program, arguments) = line.split_once(' ').unwrap();
    let log = File::create(folder.join("log.txt")).unwrap();
    let mut child = Command::new(program)
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(log.try_clone().unwrap())
        .stderr(log)
        .spawn()
        .unwrap_or_else(|cause| panic!("cannot start {program}: {cause}; install iverilog"));
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > WATCHDOG {
            child.kill().unwrap();
        }
        thread::sleep(Duration::from_millis(50));
    }
    let status = child.wait().unwrap();
    let log = fs::read_to_string(folder.join("log.txt")).unwrap();
    assert!(status.success(), "`{line}`: {status}\n{log:.2000}");
    log
}

/// The part of `bench.v` that depends on the layout.
fn board(layout: &Layout) -> String {
    let (inputs, outputs) = (ports::inputs(&layout.ports), ports::outputs(&layout.ports));
    let sizes = inputs.iter().map(|port| (port.name, port.width));
    let sizes = sizes.chain(outputs.iter().map(|port| (port.name, port.width)));
    let (mut wires, mut connections, mut pins) = (String::new(), String::new(), 1);
    for (name, width) in sizes {
        // OE has a resistor that turns the LEDs off when the FPGA lets go.
        let net = match name {
            "led_oe_n" => "tri1",
            "led_oe" => "tri0",
            _ => "wire",
        };
        wires += &format!("{net} [{}:0] {name};\n", width - 1);
        connections += &format!(", .{name}({name})");
        pins += width;
    }
    let placed = layout.pcf.lines().filter(|line| line.starts_with("set_io"));
    assert_eq!(pins, placed.count(), "ports.rs lacks a pin of the layout");

    let input_bits: usize = inputs.iter().map(|port| port.width).sum();
    let format = vec!["%b"; outputs.len()].join(" ");
    let inputs: String = inputs.iter().flat_map(|port| [", ", port.name]).collect();
    let outputs: String = outputs.iter().flat_map(|port| [", ", port.name]).collect();
    format!(
        "{wires}wire locked;\nreg [{input_bits}:0] inputs;\nassign {{locked{inputs}}} = inputs;\n\
         top top (.clk_12m(clk_12m){connections});\n\
         `define PRINT_PINS $display(\"{format}\"{outputs})\n"
    )
}

/// One line for each clock: the PLL's lock, and then the input ports.
fn stimulus(layout: &Layout, recording: &Recording) -> String {
    let ports = ports::inputs(&layout.ports);
    let lines = recording.iter().map(|(inputs, _)| {
        let bits: String = ports.iter().map(|port| port.bits(inputs)).collect();
        format!("{}{bits}\n", u8::from(inputs.locked))
    });
    lines.collect()
}

/// The first clock in which the bench printed something else than was recorded, and what.
fn first_difference(layout: &Layout, recording: &Recording, log: &str) -> Option<(usize, String)> {
    let ports = ports::outputs(&layout.ports);
    let mut lines = log.lines();
    recording.iter().enumerate().find_map(|(clock, (_, pins))| {
        let mut printed = lines.next().unwrap_or_default().split_whitespace();
        ports.iter().find_map(|port| {
            let (name, model) = (port.name, port.bits(pins));
            let found = printed.next().unwrap_or("missing");
            (found != model).then(|| (clock, format!("{name} is {found}, and {model} in rust-hdl")))
        })
    })
}

/// Fails at the first pin of `verilog` that is not as recorded, and then leaves a waveform.
pub fn assert_same_pins(layout: &Layout, verilog: &str, recording: &Recording) {
    // yosys's PLL is an empty box, which makes way for the bench's.
    let cells = cell_models()
        .unwrap()
        .replace("module SB_PLL40_PAD", "module EMPTY_PLL40_PAD");
    let work = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("bench.v", include_str!("bench.v")),
        ("board.vh", &board(layout)),
        ("cells.v", &cells),
        ("top.v", verilog),
        ("inputs.txt", &stimulus(layout, recording)),
    ] {
        fs::write(work.path().join(name), text).unwrap();
    }
    run(
        work.path(),
        "iverilog -DNO_ICE40_DEFAULT_ASSIGNMENTS -s bench -o bench.vvp bench.v cells.v top.v",
    );
    let log = run(work.path(), "vvp -n bench.vvp");
    if let Some((clock, difference)) = first_difference(layout, recording, &log) {
        let folder = work.keep();
        run(&folder, &format!("vvp -n bench.vvp +waves={}", clock + 16));
        panic!(
            "{}, clock {clock} of {}: {difference}; see the end of {}",
            layout.name,
            recording.len(),
            folder.join("waves.vcd").display()
        );
    }
}
