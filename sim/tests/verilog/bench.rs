//! Replays a recording into a module `top`, with yosys's models of the iCE40 cells.

use std::fs;

use chainlight_spec::layout::Layout;
use tempfile::TempDir;

use super::{
    ports,
    recording::Recording,
    simulator::{Simulator, write_waves},
};
use chainlight::testing::build::cell_models;

/// The Verilog that rust-hdl and yosys wrote is not ours to lint.
const WAIVERS: &str = "`verilator_config\nlint_off -file \"top.v\"\nlint_off -file \"cells.v\"\n";

pub struct Bench {
    simulator: Simulator,
    folder: TempDir,
}

impl Bench {
    pub fn new(simulator: Simulator) -> Self {
        // The PLL of `bench.v` replaces yosys's, and under Verilator so does its I/O cell.
        let io = "`ifdef VERILATOR\nmodule UNUSED_IO\n`else\nmodule SB_IO\n`endif\n";
        let cells = cell_models()
            .unwrap()
            .replace("module SB_PLL40_PAD", "module UNUSED_PLL")
            .replace("module SB_IO ", io);
        let cells = match simulator {
            Simulator::Verilator => cells,
            Simulator::Icarus => with_idle_flip_flops(&cells),
        };
        let bench = Self {
            simulator,
            folder: tempfile::tempdir().unwrap(),
        };
        bench.write("cells.v", &cells);
        bench.write("bench.v", include_str!("bench.v"));
        bench.write("waivers.vlt", WAIVERS);
        bench.write("bench.cpp", include_str!("bench.cpp"));
        bench
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// Fails at the first pin of `verilog` that is not as recorded, and then leaves a waveform.
    pub fn assert_same_pins(&mut self, layout: &Layout, verilog: &str, recording: &Recording) {
        self.write("top.v", verilog);
        self.write("board.vh", &board(layout, recording.len()));
        self.write("inputs.txt", &stimulus(layout, recording));
        let log = self.simulator.simulate(self.folder.path());
        if let Some((clock, difference)) = first_difference(layout, recording, &log) {
            self.folder.disable_cleanup(true);
            write_waves(self.folder.path(), clock);
            panic!(
                "{}, clock {clock} of {}: {difference}; see {}",
                layout.name,
                recording.len(),
                self.folder.path().join("waves.vcd").display()
            );
        }
    }
}

/// Icarus spends most of its time on flip-flops that have nothing to do. A second edge with the same inputs cannot
/// change one, so here each sleeps until an input changes. `bench.powered` wakes them all for the first edge.
fn with_idle_flip_flops(cells: &str) -> String {
    let kinds = [
        ("SB_DFF", "D"),
        ("SB_DFFE", "D, E"),
        ("SB_DFFSR", "D, R"),
        ("SB_DFFSS", "D, S"),
        ("SB_DFFESR", "D, E, R"),
        ("SB_DFFESS", "D, E, S"),
    ];
    let edit = |module: &str| {
        let is_this = |(name, _): &&(_, _)| module.contains(&format!("module {name} ("));
        match kinds.iter().find(is_this) {
            Some((_, inputs)) => module.replace(
                "always @(posedge C)",
                &format!("always @(bench.powered, {inputs}) @(posedge C)"),
            ),
            None => module.into(),
        }
    };
    cells.split_inclusive("endmodule").map(edit).collect()
}

/// The part of `bench.v` that depends on the layout.
fn board(layout: &Layout, clocks: usize) -> String {
    let inputs = ports::inputs(&layout.pinout);
    let outputs = ports::outputs(&layout.pinout);
    let sizes = inputs.iter().map(|port| (port.name, port.width));
    let sizes = sizes.chain(outputs.iter().map(|port| (port.name, port.width)));
    let mut wires = String::new();
    let mut connections = String::new();
    let mut pins = 1;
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

    let input_bits = 1 + inputs.iter().map(|port| port.width).sum::<usize>();
    let inputs: String = inputs.iter().flat_map(|port| [", ", port.name]).collect();
    let [outputs, shift_clocks] = [outputs, ports::shift_clocks(&layout.pinout)].map(|ports| {
        let names: String = ports.iter().flat_map(|port| [", ", port.name]).collect();
        format!("\"{}\"{names}", "%b ".repeat(ports.len()))
    });
    format!(
        "{wires}wire locked;
top top (.clk_12m(clk_12m){connections});
`define CLOCKS {clocks}
`define INPUT_BITS {input_bits}
`define INPUTS {{locked{inputs}}}
`define OUTPUTS {outputs}
`define SHIFT_CLOCKS {shift_clocks}
"
    )
}

/// One line for each clock: the PLL's lock, and then the input ports.
fn stimulus(layout: &Layout, recording: &Recording) -> String {
    let ports = ports::inputs(&layout.pinout);
    let lines = recording.iter().map(|(given, _)| {
        let bits: String = ports.iter().map(|port| port.bits(given)).collect();
        format!("{}{bits}\n", u8::from(given.locked))
    });
    lines.collect()
}

/// The first clock in which the bench printed something else than was recorded, and what.
fn first_difference(layout: &Layout, recording: &Recording, log: &str) -> Option<(usize, String)> {
    let pinout = layout.pinout;
    let (all, shift_clocks) = (ports::outputs(&pinout), ports::shift_clocks(&pinout));
    let mut lines = log.lines();
    recording
        .iter()
        .enumerate()
        .find_map(|(clock, &(_, outputs))| {
            let mut printed = lines.next().unwrap_or_default().split_whitespace();
            let first = all.iter().map(|port| (port, outputs, "first"));
            let second = shift_clocks
                .iter()
                .map(|port| (port, outputs.second_half(), "second"));
            first.chain(second).find_map(|(port, outputs, half)| {
                let name = port.name;
                let model = port.bits(&outputs);
                let found = printed.next().unwrap_or("missing");
                let difference =
                    || format!("{name} is {found} in the {half} half, and {model} in rust-hdl");
                (found != model).then(|| (clock, difference()))
            })
        })
}
