//! A self-checking testbench for `top.v`, which runs in Icarus or Verilator without this project.
//!
//! Its Verilog is the same for every layout. A heading of macros describes the ports, and three
//! `$readmemh` files hold the packets, the replies and the picture.

mod commands;
mod scene;
mod transcript;

use crate::output::files::{self, WriteError};
use chainlight_spec::{display::Board, layout::PinSharing, protocol::BASE_BAUD};
pub use commands::Commands;
use scene::Scene;
use std::path::{Path, PathBuf};
use transcript::{Exchange, FAST_BAUD, Transcript};

const BENCH: &str = "bench.v";
const CELLS: &str = "ice40_cells.v";

const MODULES: [&str; 4] = [
    include_str!("bench.v"),
    include_str!("host.v"),
    include_str!("adapter.v"),
    include_str!("panel.v"),
];

/// The files of a testbench, and how to run it.
pub struct Testbench {
    pub bench: PathBuf,
    pub cells: PathBuf,
    pub vectors: [PathBuf; 3],
    pub commands: Commands,
}

/// Writes the testbench for `board` in `dir`, which already has its `top.v`.
pub fn write(board: &Board, dir: &Path) -> Result<Testbench, WriteError> {
    let scene = Scene::new(board);
    let transcript = Transcript::new(&scene);
    let commands = Commands::new(dir);
    let write = |name: &str, text: &str| {
        let path = dir.join(name);
        files::write(&path, text).map(|()| path)
    };
    let packets = listing("Packet", &transcript, |exchange| &exchange.packet);
    let replies = listing("Reply to packet", &transcript, |exchange| &exchange.reply);
    let bench = [
        heading(&scene, &commands),
        macros(&scene, &transcript),
        MODULES.join("\n"),
    ];
    Ok(Testbench {
        cells: write(CELLS, include_str!("ice40_cells.v"))?,
        vectors: [
            write("bench_packets.hex", &packets)?,
            write("bench_replies.hex", &replies)?,
            write("bench_picture.hex", &picture(&scene))?,
        ],
        bench: write(BENCH, &bench.join("\n"))?,
        commands,
    })
}

fn heading(scene: &Scene, commands: &Commands) -> String {
    let Commands {
        icarus, verilator, ..
    } = commands;
    format!(
        "// A self-checking testbench for top.v, made by chainlight {version}. Run either line in this folder:
//
//   $ {icarus}
//   $ {verilator}
//
// It prints PASS and exits with 0, or prints FAIL with the reason and exits with another status.
// Add +vcd at the end of the line to write bench.vcd. For that, Verilator also needs --trace.
//
// To keep the run short, it does not drive the display file's panel. It drives a {width}x{height}
// single-colour display of its own, which uses every lane, OE group and row pin of the same layout.
",
        version = env!("CARGO_PKG_VERSION"),
        width = scene.display.map.width,
        height = scene.display.map.height,
    )
}

/// A port that the layout lacks has no macro.
fn macros(scene: &Scene, transcript: &Transcript) -> String {
    let board = &scene.display.board;
    let pinout = board.layout.pinout;
    let map = &scene.display.map;
    let optional = [
        ("ROW_PINS", pinout.row_pins),
        (
            "SECOND_CLOCK",
            (pinout.sharing == PinSharing::SecondClock).into(),
        ),
        ("ADAPTER", pinout.counts_rows().into()),
        ("COPIES", pinout.copies.into()),
        ("SDO_LANES", pinout.sdo_lanes),
        ("OE_ACTIVE_HIGH", pinout.oe_active_high.into()),
        ("BIAS", pinout.bias.into()),
        ("STATUS_LEDS", pinout.status_leds.into()),
    ];
    let exchanges = || transcript.exchanges.iter();
    let required = [
        ("DATA_PINS", pinout.data_pins),
        ("LANES", pinout.lanes()),
        ("GROUPS", pinout.groups),
        ("CORE_HZ", board.core_hz as usize),
        ("BASE_BAUD", BASE_BAUD as usize),
        ("FAST_BAUD", FAST_BAUD as usize),
        ("PACKET_BYTES", exchanges().map(|e| e.packet.len()).sum()),
        ("REPLY_BYTES", exchanges().map(|e| e.reply.len()).sum()),
        ("LOAD_PACKETS", transcript.load_packets),
        ("PERIOD_CYCLES", scene.period() as usize),
        ("POSITIONS", map.positions),
        ("ROWS", map.rows),
    ];
    let present = optional.into_iter().filter(|&(_, value)| value > 0);
    let numbers: String = present
        .chain(required)
        .map(|(name, value)| format!("`define {name} {value}\n"))
        .collect();
    let addresses = scene.row_addresses().into_iter().rev();
    let addresses: Vec<_> = addresses.map(|pins| format!("8'h{pins:02x}")).collect();
    format!(
        "{numbers}`define ROW_ADDRESSES {{{}}}\n",
        addresses.join(", ")
    )
}

/// One direction of the link, with a comment before each packet or reply.
fn listing(label: &str, transcript: &Transcript, bytes: fn(&Exchange) -> &[u8]) -> String {
    let mut text = String::new();
    for (number, exchange) in (1..).zip(&transcript.exchanges) {
        text += &format!("// {label} {number}. {}.\n", exchange.purpose);
        text.extend(bytes(exchange).chunks(32).map(hex_line));
    }
    text
}

fn picture(scene: &Scene) -> String {
    let map = &scene.display.map;
    let mut text = String::from(
        "// The clock cycles for which each LED is lit in one period of the slot table, in hexadecimal.\n\
         // Each line is a position, from 0, and has a number for each lane.\n",
    );
    let on_times = scene.on_times();
    for (row, outputs) in on_times.chunks(map.positions * map.lanes).enumerate() {
        text += &format!("// Row {row}.\n");
        text.extend(outputs.chunks(map.lanes).map(hex_line));
    }
    text
}

fn hex_line(numbers: &[impl std::fmt::LowerHex]) -> String {
    let words: Vec<_> = numbers.iter().map(|n| format!("{n:02x}")).collect();
    words.join(" ") + "\n"
}
