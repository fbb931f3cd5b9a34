//! What the diagnostics find on a damaged panel.

use super::shared_pins::with_own_second_clock;
use chainlight::testing::{
    self, DetectedFault, DiagReport, Diagnostic, Level, Pattern, Rig, media, readback,
};
use chainlight_sim::panel::{Corner, Damage};
use chainlight_spec::{display::Display, map::Output, plan::Plan};
use std::{collections::BTreeSet, time::Duration};

pub const SHORT: Diagnostic = Diagnostic::Short {
    settle: Duration::from_micros(100),
};

pub fn sign(overrides: &str) -> Display {
    testing::example("sign-mbi5169", overrides)
}

/// The sign on `diag8` with two lanes' pins made row pins, and no SDO on lane 5.
pub fn multiplexed(overrides: &str) -> Display {
    let pcf = include_str!("../../../constraints/diag8.pcf");
    let gone = ["led_sdo[5]", "led_sdo[6]", "led_oe_n[3]"];
    let kept = pcf
        .lines()
        .filter(|line| !gone.iter().any(|port| line.contains(port)));
    let pcf = Vec::from_iter(kept)
        .join("\n")
        .replace("led_sdi[6]", "led_row[0]")
        .replace("led_sdi[7]", "led_row[1]")
        .replace("led_sdo[7]", "led_row[2]");
    let overrides = format!(
        "board.layout=rows.pcf panel.lanes=6 panel.scan_rows=8 panel.height=48 timing.planes=1 {overrides}"
    );
    let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
    let text = include_str!("../../../examples/sign-mbi5169.toml");
    Display::parse(text, &overrides, &|_| Ok(pcf.clone().into())).unwrap()
}

fn damaged(display: Display, damage: impl IntoIterator<Item = Damage>) -> Rig {
    let rig = Rig::new(display);
    for damage in damage {
        rig.board().panel.damage(damage);
    }
    rig
}

/// A host with the sign's file, on a panel that is built otherwise.
fn mistaken(overrides: &str) -> Rig {
    let display = sign("");
    let plan = Plan::new(&display).unwrap();
    Rig::connect(testing::power_on(&sign(overrides)), display, plan)
}

fn run(rig: &mut Rig, test: Diagnostic) -> DiagReport {
    test.run(&mut rig.device, &|| false).unwrap()
}

/// Damages `open` and `short`, and checks that each test lists its own and nothing else.
fn assert_found(
    rig: &mut Rig,
    tests: [Diagnostic; 2],
    [open, short]: [&BTreeSet<usize>; 2],
) -> f64 {
    let map = rig.display.map.clone();
    let opens = open.iter().map(|&index| Damage::Open(map.output(index)));
    for damage in opens.chain(short.iter().map(|&index| Damage::Short(map.output(index)))) {
        rig.board().panel.damage(damage);
    }
    let mut longest: f64 = 0.0;
    for (test, wanted) in tests.into_iter().zip([open, short]) {
        let report = run(rig, test);
        let found = report.faults.iter().map(|fault| {
            let led = fault.place().unwrap_or_else(|| panic!("{fault}"));
            let index = map.index(Output {
                lane: led.lane,
                row: led.row,
                position: map.positions - 1 - 8 * led.chip - led.output,
            });
            let wired = map.leds[index].unwrap();
            assert_eq!((led.x, led.y, led.color), (wired.x, wired.y, wired.color));
            assert_eq!(fault.to_string(), test.name());
            index
        });
        assert_eq!(&BTreeSet::from_iter(found), wanted, "{test:?}");
        assert_eq!(report.faults.len(), wanted.len());
        assert!(!rig.board().panel.is_special());
        longest = longest.max(report.seconds);
    }
    assert_eq!(rig.violations(), []);
    longest
}

/// Two random sets of LEDs with none in common. They share the ends of the first `lanes` chains.
fn random_sets(display: &Display, lanes: usize, seed: u64) -> [BTreeSet<usize>; 2] {
    let map = &display.map;
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sets = [BTreeSet::new(), BTreeSet::new()];
    for (at, _) in map.wired().filter(|(at, _)| at.lane < lanes) {
        let set = if at.position == 0 || at.position == map.positions - 1 {
            (at.lane + at.position + seed as usize) % 2
        } else {
            random.usize(..20)
        };
        if let Some(set) = sets.get_mut(set) {
            set.insert(map.index(at));
        }
    }
    sets
}

#[test]
fn open_and_shorted_leds_are_found_exactly_at_either_sdo_delay_in_under_100_ms() {
    for (seed, delay, overrides) in [
        (0, Corner::Fastest, ""),
        (1, Corner::Slowest, ""),
        (2, Corner::Slowest, "driver.vdd=3.3"),
    ] {
        let mut rig = Rig::new(sign(overrides));
        rig.board().panel.set_sdo_delay(delay);
        assert_found(&mut rig, [Diagnostic::Open, SHORT], [&BTreeSet::new(); 2]);
        let sets = random_sets(&rig.display, 8, seed);
        let seconds = assert_found(&mut rig, [Diagnostic::Open, SHORT], sets.each_ref());
        assert!((0.001..0.1).contains(&seconds), "{seconds}");
    }
}

#[test]
fn chains_on_either_clock_of_a_users_layout_are_measured_and_tested() {
    let text = include_str!("../../../examples/sign-mbi5169.toml");
    let mut rig = Rig::new(with_own_second_clock(text, ""));
    rig.board().panel.set_sdo_delay(Corner::Slowest);
    let report = run(&mut rig, Diagnostic::Chain);
    assert_eq!((report.faults, report.lanes.len()), (vec![], 8));
    for lane in report.lanes {
        assert_eq!((lane.chips, lane.fastest_mhz), (Some(16), Some(24.75)));
    }
    let sets = random_sets(&rig.display, 8, 4);
    assert_found(&mut rig, [Diagnostic::Open, SHORT], sets.each_ref());
    rig.board()
        .panel
        .damage(Damage::Length { lane: 6, chips: 15 });
    let short_chain = DetectedFault::Length {
        lane: 6,
        outputs: 120,
        expected: 128,
    };
    assert_eq!(run(&mut rig, Diagnostic::Chain).faults, [short_chain]);
}

#[test]
fn a_multiplexed_display_is_tested_row_by_row_on_the_lanes_with_sdo() {
    // The second has rows that are too long for one reply.
    for overrides in [
        "panel.width=200",
        "panel.width=1008 panel.scan_rows=2 panel.height=12",
        "panel.width=8 panel.row_select=lines panel.scan_rows=3 panel.height=18",
        "panel.width=8 panel.row_select=shift-ab panel.scan_rows=5 panel.height=30",
        "panel.width=8 panel.row_select=shift-ac panel.scan_rows=64 panel.height=384",
    ] {
        let mut rig = Rig::new(multiplexed(overrides));
        let sets = random_sets(&rig.display, 5, 3);
        assert_found(&mut rig, [Diagnostic::Open, SHORT], sets.each_ref());
    }
    let report = run(
        &mut Rig::new(multiplexed("panel.width=5")),
        Diagnostic::Open,
    );
    assert_eq!(report.faults, [], "spare outputs are no open LEDs");
    assert_eq!(report.leds_tested, Some(5 * 8 * 5));
    assert_eq!(report.untested_lanes, [5]);
}

#[test]
fn a_sound_chain_has_its_length_and_the_chips_fastest_clock_whatever_the_ceiling() {
    for (display, chips, mhz) in [
        (sign("timing.clock_mhz=5"), 16, 24.75),
        (sign("driver.vdd=3.3"), 16, 9.9),
        (sign("driver.chip=MBI5025"), 8, 24.75),
        (testing::example("tile-mbi5368", ""), 32, 24.75),
    ] {
        let mut rig = Rig::new(display);
        let report = run(&mut rig, Diagnostic::Chain);
        assert_eq!(report.faults, []);
        assert_eq!(report.lanes.len(), rig.display.map.lanes);
        for lane in report.lanes {
            assert_eq!((lane.chips, lane.fastest_mhz), (Some(chips), Some(mhz)));
        }
        assert_eq!(rig.violations(), []);
    }
}

#[test]
fn faulty_chains_are_reported_and_their_leds_are_not() {
    let damage = [
        Damage::Length { lane: 0, chips: 15 },
        Damage::Length { lane: 1, chips: 40 },
        Damage::Break { lane: 2, chip: 5 },
        Damage::Stuck {
            lane: 4,
            level: true,
        },
        Damage::Stuck {
            lane: 7,
            level: false,
        },
    ];
    let length = |lane, outputs| DetectedFault::Length {
        lane,
        outputs,
        expected: 128,
    };
    let stuck = |lane, level| DetectedFault::StuckOrBreak { lane, level };
    let wanted = [
        length(0, 120),
        length(1, 320),
        stuck(2, Level::Low),
        stuck(4, Level::High),
        stuck(7, Level::Low),
    ];
    let mut rig = damaged(sign(""), damage);
    for test in [Diagnostic::Chain, Diagnostic::Open] {
        let report = run(&mut rig, test);
        assert_eq!(report.faults, wanted);
        assert!(report.notes[0].contains("pattern walk"));
        assert_eq!(
            report.leds_tested,
            (test == Diagnostic::Open).then_some(3 * 128)
        );
        let picture = readback::picture(&report, &rig.display.map);
        assert_eq!([4, 6].map(|y| picture.get(0, y)), [[128, 80, 0], [40; 3]]);
    }
}

#[test]
fn a_chain_that_loses_bits_is_given_the_clock_that_it_can_take() {
    let mut rig = mistaken("driver.vdd=3.3");
    rig.board().panel.set_sdo_delay(Corner::Slowest);
    // SDO takes 65 ns, which is more than three ticks and less than four.
    let slow = |lane| DetectedFault::Slow {
        lane,
        fastest_mhz: 12.375,
        clock_mhz: 24.75,
    };
    assert_eq!(
        run(&mut rig, Diagnostic::Chain).faults,
        (0..8).map(slow).collect::<Vec<_>>()
    );
    assert!(slow(0).to_string().ends_with("timing.clock_mhz = 12.38"));
}

#[test]
fn chips_that_cannot_sense_are_not_taken_for_faulty_leds() {
    let report = run(&mut mistaken("driver.chip=MBI5168"), SHORT);
    let wanted = (0..8).map(|lane| DetectedFault::NoDetection { lane });
    assert_eq!(report.faults, Vec::from_iter(wanted));
}

#[test]
fn the_walk_lights_one_more_chip_at_each_step_until_a_break() {
    let damage = [Damage::Break { lane: 1, chip: 2 }];
    let mut rig = damaged(sign("panel.width=16 timing.planes=1"), damage);
    let map = rig.display.map.clone();
    let mut walk = media::pattern(Pattern::Walk, &rig.display);
    for step in 0..4 {
        let light = rig.show(&walk.next().unwrap().unwrap().frame).light;
        for (at, _) in map.wired() {
            let chip = (31 - at.position) / 8;
            let lit = chip <= step && (at.lane != 1 || chip < 2);
            assert_eq!(light[map.index(at)] > 0.0, lit, "step {step}, {at:?}");
        }
    }
    assert_eq!(walk.next().unwrap(), None);
}
