//! Two chains on each data pin: on two clocks, or behind the single-PMOD adapter.

use super::{speckle, works};
use chainlight::testing::{self, Rig, SMALL_HUB75, SMALL_STATIC};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::{check::Report, display::Display};
use std::time::Duration;

/// Small displays that use every lane of their layout, each with a colour order of its own where the
/// layout has several ports.
const FULL: [(&str, &str); 4] = [
    (
        SMALL_STATIC,
        "board.layout=parallel32 panel.lanes=32 panel.height=32",
    ),
    (
        SMALL_HUB75,
        "board.layout=hub75x4 grid.across=2 grid.down=2 grid.chains=4 grid.colors=rgb,gbr,brg,bgr",
    ),
    (SMALL_HUB75, "board.layout=hub75s"),
    (
        SMALL_HUB75,
        "board.layout=hub75sx2 grid.across=2 grid.chains=2 grid.colors=rgb,gbr",
    ),
];

fn rig(layout: usize, keys: &str) -> Rig {
    let (text, own) = FULL[layout];
    Rig::new(testing::display(text, &format!("{own} {keys}")))
}

/// The least setup and hold of the data pins at any rising edge of either clock, in half clocks.
fn setup_and_hold(rig: &Rig) -> [usize; 2] {
    let mut board = rig.board();
    let halves: Vec<_> = (0..20_000)
        .flat_map(|_| {
            board.run(Duration::from_nanos(1));
            [board.outputs(), board.outputs().second_half()]
        })
        .map(|half| (half.pins().sdi, half.pins().clk, half.pins().clk_b))
        .collect();
    assert!(halves.iter().all(|&(_, clk, clk_b)| clk != clk_b));
    let changes = |differs: &dyn Fn(usize) -> bool| -> Vec<usize> {
        (1..halves.len()).filter(|&at| differs(at)).collect()
    };
    let data = changes(&|at| halves[at].0 != halves[at - 1].0);
    let edges = changes(&|at| halves[at].1 != halves[at - 1].1);
    let gaps = edges.into_iter().filter_map(|edge| {
        let next = data.partition_point(|&change| change <= edge);
        Some([edge - data[next.checked_sub(1)?], data.get(next)? - edge])
    });
    gaps.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])])
        .unwrap()
}

#[test]
fn each_clock_rises_in_the_middle_of_its_bit_and_check_says_so() {
    for (keys, half_clocks) in [
        ("", 2),
        ("timing.clock_mhz=25", 1),
        ("timing.clock_mhz=24", 2),
        ("timing.clock_mhz=9", 3),
        ("timing.clock_mhz=1", 25),
        ("driver.chip=MBI5169", 2),
        ("driver.chip=MBI5169 timing.clock_mhz=25", 1),
    ] {
        let mut rig = rig(0, keys);
        assert!(works(&mut rig), "{keys}");
        assert_eq!(setup_and_hold(&rig), [half_clocks; 2], "{keys}");
        assert_eq!(rig.violations(), [], "{keys}");

        let report = Report::new(&rig.display, &rig.plan, 12_000_000, None);
        assert_eq!(report.faults, [], "{keys}");
        for name in ["SDI setup", "SDI hold"] {
            let limit = report.timing.iter().find(|limit| limit.name == name);
            let ns = half_clocks as f64 * 1e3 / 99.0;
            assert!((limit.unwrap().value - ns).abs() < 0.01, "{keys}: {name}");
        }
    }
}

#[test]
fn start_up_words_and_clocks_under_le_reach_both_chains_of_a_pin() {
    for layout in 0..FULL.len() {
        for chip in ["FM6126A", "DP3246", "MBI5124 timing.clock_mhz=7"] {
            let keys = format!("driver.chip={chip} timing.planes=3");
            let mut rig = rig(layout, &keys);
            assert!(works(&mut rig), "{layout} {chip}");
            assert_eq!(rig.violations(), [], "{layout} {chip}");
        }
    }
    // The MBI5124 lights without its word, which differs with the colour.
    for layout in [1, 3] {
        let mut rig = rig(layout, "driver.chip=MBI5124");
        rig.device.load().unwrap();
        let map = &rig.display.map;
        for (output, led) in map.wired() {
            let wanted = [0x7D6B, 0xF16B, 0xED6B][led.color.channels().start];
            let held = rig.board().panel.register(output.lane, 0, 4);
            assert_eq!(held, Some(wanted), "{layout} {output:?}");
        }
    }
}

#[test]
fn no_pulse_starts_a_mode_switch_on_either_clock() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..28 {
        let keys = format!(
            "driver.chip=MBI5169 timing.clock_mhz={} power.stagger={} color.brightness={} timing.planes=4",
            [25.0, 13.0, 9.0, 5.0, 4.0, 3.0, 1.0][round % 7],
            ["edges", "off"][rng.usize(..2)],
            [1.0, rng.f64(), rng.f64().powi(4)][rng.usize(..3)],
        );
        let mut rig = rig([0, 0, 1, 2][round / 7], &keys);
        rig.device.load().unwrap();
        let switches = rig.board().panel.mode_switches();
        assert!(switches >= 2);
        rig.show(&speckle(&rig, 4));
        assert_eq!(rig.board().panel.mode_switches(), switches, "{keys}");
        assert_eq!(rig.violations(), [], "{keys}");
    }
}

#[test]
fn a_display_may_leave_lanes_unused() {
    for (text, keys) in [
        (SMALL_STATIC, "board.layout=parallel32"),
        (
            SMALL_STATIC,
            "board.layout=parallel32 panel.lanes=19 panel.height=19",
        ),
        (
            SMALL_HUB75,
            "board.layout=hub75x4 grid.across=3 grid.chains=3 panel.row_select=SM5368",
        ),
        (SMALL_HUB75, "board.layout=hub75sx2"),
        (
            SMALL_HUB75,
            "board.layout=hub75s panel.scan_rows=5 panel.height=10",
        ),
    ] {
        let mut rig = Rig::new(testing::display(text, keys));
        assert!(works(&mut rig), "{keys}");
        assert_eq!(rig.violations(), [], "{keys}");
    }
}

/// `diag8` with four data pins and a second clock, so its eight lanes keep their SDO.
pub fn with_own_second_clock(text: &str, overrides: &str) -> Display {
    let pcf = include_str!("../../../constraints/diag8.pcf");
    let gone = ["led_sdi[5]", "led_sdi[6]", "led_sdi[7]"];
    let kept = (pcf.lines()).filter(|line| !gone.iter().any(|port| line.contains(port)));
    let pcf = Vec::from_iter(kept)
        .join("\n")
        .replace("led_sdi[4]", "led_clk_b");
    let overrides = format!("board.layout=mine.pcf {overrides}");
    let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
    Display::parse(text, &overrides, &|_| Ok(pcf.clone().into())).unwrap()
}

#[test]
fn the_current_limit_counts_the_leds_of_both_chains() {
    let mut rig = rig(0, "power.limit_amps=3 timing.planes=6");
    let frame = testing::Frame::from_fn(8, 32, |_, y| [u8::from(y >= 16) * 255; 3]);
    let light = rig.show(&frame).light;
    let amps = light.iter().sum::<f64>() * rig.display.milliamps(0, 0) / 1e3;
    assert!((2.8..=3.0).contains(&amps), "{amps}");
}
