//! `generate --bench`, and the commands that it prints.
//!
//! A whole run in Icarus and a build in Verilator each take over ten seconds, so there are few of them.

use crate::sandbox::{Outcome, Running, Sandbox};
use serde_json::Value;
use std::{fs, process::Command};

/// Buses of one pin, active-high OE, SDO and bias, and no status LEDs.
const OWN_PCF: &str = "set_io clk_12m 35
set_io uart_rx 6
set_io uart_tx 9
set_io led_sdi[0] 4
set_io led_sdo[0] 2
set_io led_oe[0] 3
set_io led_row[0] 43
set_io led_bias 42
set_io led_le 36
set_io led_clk 32
";

/// What makes that two lanes on one data pin, both with SDO.
const SECOND_CLOCK: &str = "set_io led_clk_b 28\nset_io led_sdo[1] 47\n";

/// Takes the place of module `top` on `hub75x2`, and breaks its pins in the way that a plusarg names.
const FAULTY_TOP: &str = r#"
module top (
    input clk_12m, uart_rx, flash_miso,
    output flash_sck, flash_cs_n, flash_mosi,
    output uart_tx, led_clk, led_le, status_link_n, status_error_n,
    output [1:0] led_oe_n, output [11:0] led_sdi, output [4:0] led_row
);
    reg [127:0] fault = 0;
    initial if (!$value$plusargs("fault=%s", fault)) fault = "none";
    wire tx, le, link_n;
    wire [1:0] oe_n;
    wire [11:0] sdi;
    wire [4:0] row;
    original_top original (
        .flash_sck(flash_sck), .flash_cs_n(flash_cs_n), .flash_mosi(flash_mosi), .flash_miso(flash_miso),
        .clk_12m(clk_12m), .uart_rx(uart_rx), .uart_tx(tx), .led_clk(led_clk), .led_le(le),
        .led_oe_n(oe_n), .led_sdi(sdi), .led_row(row), .status_link_n(link_n), .status_error_n(status_error_n));

    // Every byte on this line is a zero at 1 Mbaud.
    reg zeros = 1;
    always @(negedge tx) begin
        zeros = 0;
        #9000 zeros = 1;
    end
    assign uart_tx = fault == "silent" ? 1'b1 : fault == "wrong_byte" ? zeros : tx;
    assign led_sdi = fault == "swap_lanes" ? {sdi[10], sdi[11], sdi[9:0]} : fault == "x" ? {sdi[11:1], 1'bx} : sdi;
    assign led_oe_n = fault == "invert_oe" ? ~oe_n : fault == "swap_oe" ? {oe_n[0], oe_n[1]}
        : fault == "no_oe" ? 2'b11 : oe_n;
    assign led_row = fault == "swap_rows" ? {row[3], row[4], row[2:0]} : fault == "row_lit" ? row ^ oe_n[1] : row;
    assign led_le = le || fault == "le_lit" && !oe_n[1];
    assign status_link_n = link_n || fault == "no_link_led";
endmodule
"#;

/// Writes the testbench for `board`, which is the contents of that table, and gives the report.
fn generate(sandbox: &Sandbox, board: &str, out: &str) -> Value {
    let has_rows = ["hub", ".pcf"].iter().any(|part| board.contains(part));
    let rows = if has_rows { 2 } else { 1 };
    sandbox.write("own.pcf", OWN_PCF);
    sandbox.write("shared.pcf", [OWN_PCF, SECOND_CLOCK].concat());
    sandbox.write(
        "display.toml",
        format!(
            "version = 1\nboard = {{ {board} }}\ndriver.chip = 'MBI5025'\n\
             panel = {{ width = 64, height = 2, scan_rows = {rows}, colors = 'single' }}"
        ),
    );
    let mut command = sandbox.command("generate -d display.toml --bench --json --out");
    Running::start(command.arg(out).env("PATH", ""))
        .finish()
        .json()
}

/// Runs `line` in a shell, after the report's `cd`.
fn shell(sandbox: &Sandbox, report: &Value, line: &str) -> Outcome {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("{} && {line}", command(report, "cd"))])
        .current_dir(sandbox.path(""))
        .env("TMPDIR", sandbox.path(""))
        // The run is short, so optimising Verilator's C++ would cost more than it saves.
        .env("MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0");
    Running::start(&mut shell).finish()
}

fn command<'a>(report: &'a Value, name: &str) -> &'a str {
    report["commands"][name].as_str().unwrap()
}

fn add_faults(sandbox: &Sandbox, report: &Value) {
    let path = report["verilog"].as_str().unwrap();
    let renamed = sandbox
        .read(path)
        .replacen("\nmodule top", "\nmodule original_top", 1);
    sandbox.write(path, renamed + FAULTY_TOP);
}

#[track_caller]
fn assert_passed(outcome: &Outcome) {
    assert!(outcome.text().contains("\nPASS: "), "{outcome:?}");
}

#[track_caller]
fn assert_failed(outcome: &Outcome, reason: &str) {
    assert!(
        outcome.status != Some(0)
            && outcome.stdout.contains(&format!("FAIL: {reason}"))
            && !outcome.stdout.contains("PASS"),
        "no `{reason}` in {outcome:?}"
    );
}

#[test]
fn the_text_the_json_and_the_heading_give_the_same_commands() {
    let sandbox = Sandbox::new();
    let plain = sandbox.run("generate -d sign.toml --json").json();
    assert_eq!(fs::read_dir(sandbox.path("build")).unwrap().count(), 2);
    let top = sandbox.read("build/top.v");

    let report = sandbox.run("generate -d sign.toml --bench --json").json();
    assert!(
        ["verilog", "pcf"]
            .iter()
            .all(|key| report[key] == plain[key])
    );
    assert_eq!(sandbox.read("build/top.v"), top);
    let vectors = report["vectors"].as_array().unwrap();
    for path in vectors.iter().chain([&report["cells"]]) {
        assert!(sandbox.path(path.as_str().unwrap()).is_file(), "{path}");
    }

    let printed = sandbox.run("generate -d sign.toml --bench");
    let bench = sandbox.read(report["bench"].as_str().unwrap());
    assert!(printed.text().contains("  cd build\n"));
    for simulator in ["icarus", "verilator"] {
        let line = command(&report, simulator);
        assert!(printed.text().contains(line) && bench.contains(line));
    }
}

#[test]
fn the_core_has_no_testbench() {
    let sandbox = Sandbox::new();
    sandbox
        .run("generate -d sign.toml --bench --core")
        .assert_refused(2, &["--bench", "--core"]);
    assert!(sandbox.files().is_empty());
}

#[test]
fn it_passes_verilators_lint_and_compiles_in_icarus_with_no_warning() {
    let sandbox = Sandbox::new();
    // Between them, these take both sides of every `ifdef`.
    for layout in ["parallel16", "shared.pcf", "hub75sx2"] {
        let report = generate(&sandbox, &format!("layout = '{layout}'"), "build");
        let lint = "verilator --lint-only -Wall --timing bench.v ice40_cells.v top.v";
        let (compile, _) = command(&report, "icarus").split_once(" && ").unwrap();
        for line in [lint, compile] {
            let outcome = shell(&sandbox, &report, line);
            assert_eq!((outcome.text(), &*outcome.stderr), ("", ""), "{layout}");
        }
    }
}

#[test]
fn it_passes_in_icarus_on_a_users_own_pins_at_48_mhz() {
    let sandbox = Sandbox::new();
    let report = generate(&sandbox, "layout = 'own.pcf', clock_mhz = 48", "Jo's sign");
    assert_passed(&shell(&sandbox, &report, command(&report, "icarus")));
}

#[test]
fn it_passes_in_icarus_with_a_second_clock_and_reads_back_both_chains() {
    let sandbox = Sandbox::new();
    let report = generate(&sandbox, "layout = 'shared.pcf'", "build");
    assert_passed(&shell(&sandbox, &report, command(&report, "icarus")));
}

#[test]
fn it_passes_through_two_adapters_and_fails_on_a_wrong_copy() {
    let sandbox = Sandbox::new();
    let report = generate(&sandbox, "layout = 'hub75sx2'", "build");
    assert_passed(&shell(&sandbox, &report, command(&report, "verilator")));

    let bench = sandbox.read("build/bench.v");
    let miswired = bench.replace(
        ".led_clk_copy(copies[3]), .led_le_copy(copies[2])",
        ".led_clk_copy(copies[2]), .led_le_copy(copies[3])",
    );
    sandbox.write("build/bench.v", miswired);
    let outcome = shell(&sandbox, &report, command(&report, "icarus"));
    assert_failed(&outcome, "CLK, LE, the row clock and the row reset are");
}

#[test]
fn icarus_fails_on_an_x_or_an_inverted_oe_and_leaves_a_waveform_on_request() {
    let sandbox = Sandbox::new();
    let report = generate(&sandbox, "layout = 'hub75x2'", "build");
    add_faults(&sandbox, &report);
    let run = |plusargs| {
        let line = format!("{} {plusargs}", command(&report, "icarus"));
        shell(&sandbox, &report, &line)
    };
    assert_failed(&run("+fault=x"), "an LED pin is X or Z");
    assert!(!sandbox.path("build/bench.vcd").exists());
    assert_failed(&run("+fault=invert_oe +vcd"), "OE is asserted while");
    assert!(sandbox.read("build/bench.vcd").contains("led_oe_n"));

    fs::remove_file(sandbox.path("build/bench_packets.hex")).unwrap();
    assert_failed(&run(""), "cannot read the .hex files");
}

#[test]
fn it_passes_in_verilator_and_fails_on_each_fault_at_the_pins() {
    let sandbox = Sandbox::new();
    let report = generate(&sandbox, "layout = 'hub75x2'", "my build");
    add_faults(&sandbox, &report);
    assert_passed(&shell(&sandbox, &report, command(&report, "verilator")));

    for (fault, reason) in [
        ("swap_lanes", "lane 10, row 0"),
        ("swap_rows", "lane "),
        ("no_oe", "lane "),
        ("swap_oe", "the OE groups switch out of order"),
        ("invert_oe", "OE is asserted while the display is stopped"),
        ("le_lit", "LE is high while OE is asserted"),
        ("row_lit", "the row changes while OE is asserted"),
        ("wrong_byte", "the reply to packet 1 has 00"),
        ("silent", "watchdog: no complete reply to packet 1"),
        (
            "no_link_led",
            "status_link_n and status_error_n are 1 and 1",
        ),
    ] {
        // A folder with a space has its build in TMPDIR. Verilator's $fatal aborts, so forbid core files.
        let line = format!("ulimit -c 0 && ../tmp.*/Vbench +fault={fault}");
        assert_failed(&shell(&sandbox, &report, &line), reason);
    }
}
