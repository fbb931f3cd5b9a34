//! Proves the properties in this folder on the controller's Verilog, with yosys's `sat`.
//!
//! A property file wraps the controller in a module `proof`. A port `.\a.b$c` is that signal inside
//! the controller. Assertions under `INDUCTION` are invariants that only help the induction.

use Rows::{Counted, Pins};
use chainlight_gateware::ice40;
use chainlight_spec::layout::{Layout, MAX_ROW_PINS};
use chainlight_spec::protocol::{ROW_LIMIT_BITS, Register};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

/// Instances that every proof cuts out. What is cut out may give anything in any clock.
const ALWAYS_FREE: &str = "uart executor replier status watch codes store scanner prober player arbiter \
                           registers handover";
const INDUCTION_CLOCKS: usize = 20;

const PROVED: &str = "Induction step proven: SUCCESS!";
const TRACE_FOUND: &str = "SAT proof finished - model found: FAIL!";

/// How the layout of a proof selects its rows.
#[derive(Clone, Copy)]
enum Rows {
    Pins(usize),
    Counted,
}

struct Proof {
    name: &'static str,
    /// More instances to cut out. The row guard is one of them only in a layout that has it.
    free: &'static str,
    /// The paths of registers that may start with any value. Those of `reset_generator` always may,
    /// which spares a search its wait.
    any_start: &'static str,
    /// One proof for each of these layouts.
    rows: &'static [Rows],
    /// The first length of induction to try.
    depth: usize,
    /// The length of the traces that reach the cover and catch the mutants.
    trace_clocks: usize,
    /// Edits of the Verilog, each of which must break the property.
    mutants: &'static [(&'static str, &'static str)],
}

fn verilog(rows: Rows) -> String {
    let layout = match rows {
        Pins(count) => {
            let mut layout = Layout::builtin("hub75").unwrap();
            layout.pinout.row_pins = count;
            layout
        }
        Counted => Layout::builtin("hub75s").unwrap(),
    };
    ice40::top(&layout, 49_500_000)
}

/// The macros that property files use.
fn constants() -> String {
    let configured = Register::Configured as u16;
    format!("-DCONFIGURED={configured} -DROW_LIMIT_BITS={ROW_LIMIT_BITS}")
}

/// Lints the property file of a run, against the controller as it was cut.
fn lint(folder: &Path, defines: &str) {
    let waiver = "`verilator_config\nlint_off -file \"cut.v\"\n";
    fs::write(folder.join("waiver.vlt"), waiver).unwrap();
    // A port that a property leaves out is free.
    let flags =
        "--lint-only -Wno-PINMISSING -Wno-UNOPTFLAT --top-module proof waiver.vlt proof.v cut.v";
    let output = Command::new("verilator")
        .args(format!("{flags} {defines} {}", constants()).split_whitespace())
        .current_dir(folder)
        .output()
        .expect("verilator did not start; `make prove` installs it");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
}

impl Proof {
    fn holds(&self) {
        let search = format!("sat -seq {} -set-assumes", self.trace_clocks);
        let induction = format!(
            "sat -tempinduct -initsteps {} -maxsteps {INDUCTION_CLOCKS} -set-assumes",
            self.depth - 1
        );
        let mut design = String::new();
        for &rows in self.rows {
            design = verilog(rows);
            let prove = format!("{induction} -prove-asserts");
            self.expect("induction", &design, "-DINDUCTION", &prove, PROVED);
        }
        lint(&self.folder("induction"), "-DINDUCTION");
        let cover = format!("{search} -prove covered 0");
        self.expect("cover", &design, "", &cover, TRACE_FOUND);
        lint(&self.folder("cover"), "");
        for (number, (right, wrong)) in self.mutants.iter().enumerate() {
            assert_eq!(design.matches(right).count(), 1, "places with `{right}`");
            let (run, mutant) = (format!("mutant{number}"), design.replace(right, wrong));
            let refute = format!("{search} -prove-asserts");
            self.expect(&run, &mutant, "", &refute, TRACE_FOUND);
        }
    }

    fn folder(&self, run: &str) -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}-{run}", self.name))
    }

    fn expect(&self, run: &str, design: &str, defines: &str, sat: &str, verdict: &str) {
        let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
        let property = fs::read_to_string(tests.join(format!("proofs/{}.v", self.name))).unwrap();
        let script = self.script(design, &property, defines, sat);
        let folder = self.folder(run);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("design.v"), design).unwrap();
        fs::write(folder.join("proof.v"), property).unwrap();
        fs::write(folder.join("proof.ys"), script).unwrap();
        let output = Command::new("yosys")
            .args(["-l", "yosys.log", "proof.ys"])
            .current_dir(&folder)
            .output()
            .expect("yosys did not start; `make prove` installs it");
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stdout).contains(verdict),
            "no `{verdict}` in {}/yosys.log\n{}",
            folder.display(),
            String::from_utf8_lossy(&output.stderr)
        );
    }

    fn script(&self, design: &str, property: &str, defines: &str, sat: &str) -> String {
        let each = |names: &str, pattern: &str| -> String {
            let names = names.split_whitespace();
            names.map(|name| pattern.replace('@', name)).collect()
        };
        // A name that matched nothing would only be a warning, so each is asserted.
        let row_guard = if design.contains("chainlight_row_guard") {
            "row_guard$0"
        } else {
            ""
        };
        let cut = each(
            &format!(
                "{ALWAYS_FREE} {}",
                self.free.replace("row_guard", row_guard)
            ),
            "select -assert-any chainlight_*/c:@; delete chainlight_*/c:@\n",
        );
        // Registers share their modules, so one can be singled out only in the flat design.
        let any_start = each(
            &format!("reset_generator {}", self.any_start),
            "select -assert-any w:@.* a:init %i; setattr -unset init w:@.*\n",
        );
        let words = property.split_whitespace();
        let inner: Vec<_> = words.filter_map(|word| word.strip_prefix(".\\")).collect();
        let expose = each(&inner.join(" "), "expose w:@\n");
        // Mapping to gates takes time, which only long traces win back.
        let to_gates = if self.trace_clocks > INDUCTION_CLOCKS {
            "techmap; opt_expr -keepdc -mux_bool; opt_merge; opt_clean; abc -fast; opt_clean"
        } else {
            ""
        };
        let constants = constants();
        format!(
            "read_verilog -defer design.v
hierarchy -top chainlight_controller
{cut}
hierarchy -top chainlight_controller
proc
flatten
{any_start}
{expose}
write_verilog -noattr cut.v
setundef -undriven -anyseq
read_verilog -formal {defines} {constants} proof.v
hierarchy -check -top proof
proc
flatten
opt_expr -keepdc
opt_clean
wreduce -keepdc
opt_merge
opt_clean
{to_gates}
{sat} -timeout 300 -show-inputs
"
        )
    }
}

#[test]
fn it_is_dark_in_reset_and_until_configured() {
    Proof {
        name: "dark",
        free: "receiver fifo row_guard",
        any_start: "",
        rows: &[Pins(0), Counted, Pins(5)],
        depth: 4,
        trace_clocks: 12,
        mutants: &[
            ("conductor$configured && ~reset;", "conductor$configured;"),
            ("conductor$configured && ~reset;", "~reset;"),
        ],
    }
    .holds();
}

#[test]
fn it_is_dark_while_the_row_changes_or_le_is_high() {
    Proof {
        name: "blanking",
        free: "receiver fifo row_guard",
        any_start: "",
        rows: &[Pins(0), Pins(MAX_ROW_PINS), Counted, Pins(5)],
        depth: 1,
        trace_clocks: 12,
        mutants: &[(" || row_differs", ""), (" || wanted[1]", "")],
    }
    .holds();
}

#[test]
fn no_row_stays_lit_past_the_limit() {
    Proof {
        name: "row_limit",
        free: "receiver fifo row_guard",
        any_start: "core.engine.guards.guard.row_lit_clocks",
        rows: &[Pins(1), Pins(MAX_ROW_PINS), Pins(5)],
        depth: 2,
        trace_clocks: 12,
        mutants: &[(" || at_row_limit", "")],
    }
    .holds();
}

#[test]
fn no_row_behind_a_shift_register_stays_lit_past_the_limit() {
    Proof {
        name: "shifted_row_limit",
        free: "receiver fifo decoder conductor",
        any_start: "core.engine.guards.row_guard$0",
        rows: &[Pins(5)],
        depth: 4,
        trace_clocks: 24,
        mutants: &[
            ("has_last_row$q && differs", "has_last_row$q"),
            (" && ~enabled", " && 0"),
        ],
    }
    .holds();
}

#[test]
fn no_row_behind_a_counter_stays_lit_past_the_limit() {
    Proof {
        name: "counted_row_limit",
        free: "receiver fifo decoder conductor row_guard clocks$0",
        any_start: "core.engine.guards.counter_guard$0.lit_clocks",
        rows: &[Counted],
        depth: 4,
        trace_clocks: 21,
        mutants: &[
            (
                "settled && has_last_row$q && differs",
                "settled && has_last_row$q",
            ),
            ("settled = known$q && ", "settled = "),
        ],
    }
    .holds();
}

#[test]
fn the_fifo_gives_out_only_packets_that_were_called_good() {
    Proof {
        name: "fifo",
        free: "ram crc decoder conductor row_guard guard",
        any_start: "",
        rows: &[Pins(5)],
        depth: 5,
        trace_clocks: 48,
        mutants: &[("is_dropped = receiver$damaged || ", "is_dropped = ")],
    }
    .holds();
}

#[test]
fn only_a_packet_with_the_right_crc_is_called_good() {
    Proof {
        name: "verdict",
        free: "fifo decoder conductor row_guard guard",
        any_start: "",
        rows: &[Pins(5)],
        depth: 13,
        trace_clocks: 70,
        mutants: &[("crc_matches$q && ", "")],
    }
    .holds();
}

#[test]
fn the_flash_is_only_ever_woken_or_read() {
    Proof {
        name: "flash_commands",
        free: "receiver fifo decoder conductor row_guard guard",
        any_start: "",
        rows: &[Pins(5)],
        depth: 2,
        trace_clocks: 20,
        mutants: &[
            ("read_command = 8'd3;", "read_command = 8'd2;"),
            ("outgoing$q << 1;", "outgoing$q << 2;"),
        ],
    }
    .holds();
}

#[test]
fn the_flash_is_never_selected_while_pin_37_is_low() {
    Proof {
        name: "psram",
        free: "receiver fifo decoder conductor row_guard guard",
        any_start: "",
        rows: &[Pins(5)],
        depth: 3,
        trace_clocks: 12,
        mutants: &[
            ("watch$link_led && ~player[26]", "watch$link_led"),
            ("idle = is_idle$q;", "idle = ~select$q;"),
        ],
    }
    .holds();
}
