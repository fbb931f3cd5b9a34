//! Every built-in layout is fast enough for a 25 MHz shift.

use std::{env, thread};

use chainlight_spec::layout::Layout;

use super::{Built, built, design, ports};
use chainlight::testing::build::{BuildReport, PlaceOptions, synthesize};

/// How many seeds are placed at once, however many are asked for.
const PLACERS: usize = 5;

fn reaches_50_mhz(report: &BuildReport) -> bool {
    report.nextpnr_mhz >= 50.0 && report.icetime_mhz >= 50.0
}

/// The path to each DDR cell's second register must have been timed against half a period.
fn assert_half_cycles_are_timed(layout: &Layout, timing: &str) {
    let pinout = layout.pinout;
    let clocks = ports::shift_clocks(&pinout)
        .into_iter()
        .filter(|_| pinout.is_shared());
    let mut wanted: Vec<_> = clocks
        .map(|port| format!("{}_io.D_OUT_1", port.name))
        .collect();
    let lines = timing.lines().filter(|line| line.ends_with("MHz"));
    let mut timed: Vec<_> = lines
        .filter_map(|line| line.split(' ').find(|word| word.ends_with(".D_OUT_1")))
        .collect();
    wanted.sort_unstable();
    timed.sort_unstable();
    assert_eq!(timed, wanted, "{}", layout.name);
}

/// Placing takes a minute or more, so these are the layouts whose netlists are simulated anyway.
#[test]
fn three_layouts_build_a_bitstream_for_50_mhz() {
    let layouts = ["hub75", "diag8", "hub75x4"].map(|name| Layout::builtin(name).unwrap());
    // The tools use one core each.
    thread::scope(|scope| {
        for layout in &layouts {
            scope.spawn(|| built(layout));
        }
    });
    for layout in layouts {
        let Built {
            report,
            bitstream,
            timing,
            ..
        } = built(&layout).unwrap_or_else(|error| panic!("{error}"));
        assert!(reaches_50_mhz(&report), "{}:\n{report}", layout.name);
        assert_half_cycles_are_timed(&layout, &timing);
        assert!(bitstream.len() > 100_000, "{}", layout.name);
        // A design that synthesis had emptied would be fast too.
        assert_eq!(report.sprams.used, 4, "{}", layout.name);
    }
}

/// The seeds that `SEEDS` in the environment lists.
fn seeds() -> Vec<u32> {
    let listed = env::var("SEEDS").unwrap_or_default();
    let seeds: Result<Vec<_>, _> = listed.split_whitespace().map(str::parse).collect();
    match seeds {
        Ok(seeds) if seeds.is_empty() => (1..=5).collect(),
        Ok(seeds) => seeds,
        Err(_) => panic!("SEEDS is `{listed}`; use whole numbers, as in SEEDS=\"6 7 8\""),
    }
}

/// `LAYOUT` in the environment picks one layout.
#[test]
#[ignore = "takes minutes; `make timing` runs it"]
fn every_seed_closes() {
    let layouts = match env::var("LAYOUT").unwrap_or_default().as_str() {
        "" => Layout::builtins(),
        name => vec![Layout::builtin(name).unwrap_or_else(|| {
            let names: Vec<_> = Layout::builtin_names().collect();
            panic!("LAYOUT is `{name}`; use one of {}", names.join(", "))
        })],
    };
    let seeds = seeds();
    let mut misses = Vec::new();
    println!("layout        seed  cells  block RAMs  SPRAMs  nextpnr MHz  icetime MHz");
    for layout in layouts {
        let netlist = synthesize(&design(&layout)).unwrap_or_else(|error| panic!("{error}"));
        let place = |seed| {
            netlist.place(&PlaceOptions {
                seed,
                ..PlaceOptions::default()
            })
        };
        let at_once = |seeds: &[u32]| {
            thread::scope(|scope| {
                let placers = seeds.iter().map(|&seed| scope.spawn(move || place(seed)));
                let placers = Vec::from_iter(placers).into_iter();
                Vec::from_iter(placers.map(|placer| placer.join().unwrap()))
            })
        };
        for placement in seeds.chunks(PLACERS).flat_map(at_once) {
            let placement = placement.unwrap_or_else(|error| panic!("{error}"));
            assert_half_cycles_are_timed(&layout, &placement.timing);
            let report = placement.report;
            println!(
                "{:<12}  {:>4}  {:>5}  {:>10}  {:>6}  {:>11.2}  {:>11.2}",
                layout.name,
                report.seed,
                report.logic_cells.used,
                report.block_rams.used,
                report.sprams.used,
                report.nextpnr_mhz,
                report.icetime_mhz
            );
            if !reaches_50_mhz(&report) {
                misses.push(format!("{} with seed {}", layout.name, report.seed));
            }
        }
    }
    assert!(
        misses.is_empty(),
        "under 50 MHz: {}; `chainlight build --seed N` shows the critical path",
        misses.join(", ")
    );
}
