//! The core for other designs.

use super::{CORE_HZ, simulator::run};
use chainlight::testing::{self, Batch, Columns, Frame, SMALL_STATIC, build::write_core};
use chainlight_spec::{
    layout::Layout,
    plan::{Block, Plan},
    protocol::{Command, Header, Register, Show, encode_packet},
};
use std::fs;

#[test]
fn it_passes_verilators_lint_for_every_layout() {
    let folder = tempfile::tempdir().unwrap();
    for layout in Layout::builtins() {
        write_core(&layout, CORE_HZ, folder.path()).unwrap();
        assert_eq!(
            run(folder.path(), "verilator --lint-only chainlight_core.v")
                .matches("%Warning")
                .count(),
            0
        );
    }
}

#[test]
fn a_verilog_bench_lights_a_picture_through_it() {
    assert_lights_a_picture("", "");
}

#[test]
fn it_makes_two_clocks_with_their_edges_half_way_between_changes_of_data() {
    assert_lights_a_picture(
        "board.layout=parallel32 panel.height=32 panel.lanes=32 timing.clock_mhz=25",
        "-DSECOND_CLOCK",
    );
}

fn assert_lights_a_picture(overrides: &str, defines: &str) {
    let display = testing::display(SMALL_STATIC, &format!("timing.planes=2 {overrides}"));
    let lanes = display.map.lanes;
    let plan = Plan::new(&display).unwrap();
    let noise = testing::noise(&display, 1);
    let picture = Frame::from_fn(8, lanes, |x, y| {
        noise.get(x, y).map(|code| (code & 1) * 255)
    });
    let columns = Columns::new(&display.pin_map(), &plan);
    let mut batch = Batch::default();
    // The picture has only the first and the last code, and whole tables would take long to send.
    let tables = plan.color_tables();
    let colors = (0..)
        .zip(tables.words)
        .filter(|(index, _)| matches!(index % 256, 0 | 255));
    let colors = colors.map(|(index, word)| Block {
        address: tables.address + index,
        words: vec![word],
    });
    let blocks = plan
        .settings(&display)
        .into_iter()
        .chain(plan.slot_tables(false));
    blocks
        .chain(colors)
        .chain([Block::register(Register::Configured, 1)])
        .for_each(|block| batch.write(&block));
    columns.encode(&columns.codes(&picture), None, &mut batch);
    batch.push(
        Command::Show(Show {
            flip: true,
            bank: false,
            restart: false,
        }),
        0,
    );
    let bytes: Vec<_> = batch
        .bodies
        .iter()
        .flat_map(|body| encode_packet(Header::Tagged(0), &body.bytes))
        .collect();

    let folder = tempfile::tempdir().unwrap();
    let write = |name, text: String| fs::write(folder.path().join(name), text).unwrap();
    write(
        "packets.hex",
        bytes.iter().map(|byte| format!("{byte:02x}\n")).collect(),
    );
    write("core_bench.v", include_str!("core_bench.v").into());
    write_core(&display.board.layout, CORE_HZ, folder.path()).unwrap();
    let count = bytes.len();
    let clocks = 2 * plan.schedule.timeline(&plan.clocking).period;
    run(
        folder.path(),
        &format!("verilator --lint-only --timing {defines} core_bench.v chainlight_core.v"),
    );
    run(
        folder.path(),
        &format!(
            "iverilog {defines} -Pcore_bench.BYTES={count} -Pcore_bench.CLOCKS={clocks} core_bench.v chainlight_core.v"
        ),
    );
    let seen = run(folder.path(), "vvp -n a.out");

    // A lane is one line of the picture, after eight spare outputs.
    let is_lit = |position: usize, lane| {
        position >= 8 && picture.get((position - 8) / 3, lane)[(position - 8) % 3] > 0
    };
    let wanted: String = (0..lanes * 32)
        .rev()
        .map(|bit| is_lit(bit / 16 % 32, bit / (16 * 32) * 16 + bit % 16))
        .map(|lit| if lit { '1' } else { '0' })
        .collect();
    assert_eq!(seen.lines().next(), Some(&*wanted));
}

#[test]
fn yosys_maps_it_and_its_memories_for_ice40_and_ecp5() {
    let folder = tempfile::tempdir().unwrap();
    write_core(&Layout::builtin("hub75").unwrap(), CORE_HZ, folder.path()).unwrap();
    for (synthesis, ram, least) in [
        ("synth_ice40 -spram", "SB_SPRAM256KA", 4),
        ("synth_ecp5", "DP16KD", 48),
    ] {
        let script = format!(
            "read_verilog chainlight_core.v; {synthesis} -top chainlight_core; check -assert; tee -o cells.txt stat"
        );
        fs::write(folder.path().join("core.ys"), script).unwrap();
        run(folder.path(), "yosys -q core.ys");
        let cells = fs::read_to_string(folder.path().join("cells.txt")).unwrap();
        let mut words = cells
            .lines()
            .filter(|line| line.contains(ram))
            .flat_map(str::split_whitespace);
        assert!(
            words.find_map(|word| word.parse::<u32>().ok()) >= Some(least),
            "{cells}"
        );
    }
}
