//! The drivers' start-up words: once before the first frame, and again while the host runs.

use super::{
    altered_wire::{self, Skipped},
    is_dark, mismatched, rises, shows_speckle, speckle, works,
};
use chainlight::testing::{self, Frame, Rig, SMALL_HUB75, SMALL_STATIC, Screen};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::{display::Display, plan::Plan, probe::Startup, protocol::Features};
use std::time::Duration;

/// Each register's clocks under LE, and its word for red, green and blue.
type Registers = &'static [(u32, [u64; 3])];

const FM6126A: Registers = &[(11, [0x7FFF; 3]), (12, [0x0040; 3])];
const CHIPS: [(&str, Registers); 5] = [
    ("FM6126A", FM6126A),
    ("ICN2038S", FM6126A),
    ("MBI5124", &[(4, [0x7D6B, 0xF16B, 0xED6B])]),
    (
        "FM6127",
        &[(11, [0xFFCE; 3]), (12, [0xE062; 3]), (10, [0x5F00; 3])],
    ),
    ("DP3246", &[(11, [0x00FF; 3]), (12, [0xFF00; 3])]),
];

const STEP: Duration = Duration::from_millis(100);

/// A rig that shows a speckle, and whose host's clock can skip.
fn showing(display: Display) -> (Rig, Skipped, Frame) {
    let mut rig = Rig::new(display);
    let skipped = altered_wire::connect(&mut rig, Features::ALL).unwrap();
    let frame = speckle(&rig, 2);
    rig.show(&frame);
    (rig, skipped, frame)
}

/// The host has nothing new to show for `time`.
fn idle(rig: &mut Rig, skipped: &Skipped, time: Duration) {
    skipped.add(time);
    rig.device.idle(rig.device.now()).unwrap();
}

/// Cuts the panel's power for a moment, and runs `step` until the picture is back, for up to 5 s.
fn time_to_relight(rig: &mut Rig, frame: &Frame, step: impl Fn(&mut Rig)) -> Option<Duration> {
    rig.board().panel.power_cycle();
    let start = rig.device.now();
    while rig.device.now() - start < Duration::from_secs(5) - STEP {
        step(rig);
        rig.device.channel.drain().unwrap();
        if !is_dark(&rig.board().expose(Duration::from_micros(300))) {
            let time = rig.device.now() - start;
            rig.board().run(rig.period());
            let exposure = rig.board().expose(rig.period());
            assert!(shows_speckle(rig, &exposure, frame));
            assert_eq!(rig.violations(), []);
            return Some(time);
        }
    }
    None
}

#[test]
fn every_chip_of_every_chain_gets_the_words_for_its_colour() {
    for (chip, registers) in CHIPS {
        let keys = format!(
            "driver.chip={chip} board.layout=hub75x2 grid.across=3 grid.down=2 grid.chains=2 \
             grid.colors=rgb,gbr"
        );
        let mut rig = mismatched(&keys, &keys);
        assert!(works(&mut rig), "{chip}");
        assert_eq!(rig.violations(), [], "{chip}");
        let colors = [0, 1, 2, 0, 1, 2, 1, 2, 0, 1, 2, 0];
        for (lane, color) in colors.into_iter().enumerate() {
            for (place, &(clocks, words)) in
                (0..3).flat_map(|place| registers.iter().map(move |row| (place, row)))
            {
                let held = rig.board().panel.register(lane, place, clocks);
                assert_eq!(held, Some(words[color]), "{chip} {lane} {place}");
            }
        }

        let mut plain = mismatched(&keys, &format!("{keys} driver.startup=none"));
        assert_eq!(works(&mut plain), chip == "MBI5124", "{chip}");
        assert_eq!(plain.board().panel.register(0, 0, registers[0].0), None);
    }
}

#[test]
fn a_panel_that_gets_its_power_late_lights_within_five_seconds() {
    for chip in ["FM6126A", "FM6127", "DP3246"] {
        let display = testing::display(SMALL_HUB75, &format!("driver.chip={chip}"));
        let (mut rig, skipped, frame) = showing(display);
        let still = |rig: &mut Rig| idle(rig, &skipped, STEP);
        assert!(time_to_relight(&mut rig, &frame, still).is_some(), "{chip}");
        let video = |rig: &mut Rig| {
            skipped.add(STEP);
            rig.device.show(&frame).unwrap();
        };
        assert!(time_to_relight(&mut rig, &frame, video).is_some(), "{chip}");
    }
}

#[test]
fn so_does_one_whose_chains_are_so_long_that_the_words_go_in_turn() {
    let keys = "driver.chip=FM6127 panel.width=512 panel.lanes=1 panel.height=1 timing.planes=1 \
                timing.clock_mhz=4";
    let (mut rig, skipped, frame) = showing(testing::display(SMALL_STATIC, keys));
    let startup = Startup::new(&rig.display, &rig.plan.clocking);
    assert_eq!(startup.parts.len(), 3);
    for _ in 0..3 {
        idle(&mut rig, &skipped, startup.interval());
        rig.device.channel.drain().unwrap();
        let still = |rig: &mut Rig| idle(rig, &skipped, 2 * STEP);
        assert!(time_to_relight(&mut rig, &frame, still).is_some());
    }
}

#[test]
fn the_words_are_sent_only_once_if_the_file_says_so() {
    let keys = "driver.chip=FM6126A driver.resend_startup=false";
    let (mut rig, skipped, frame) = showing(testing::display(SMALL_HUB75, keys));
    let dimmer = testing::display(SMALL_HUB75, &format!("{keys} color.brightness=0.9"));
    rig.device
        .retune(dimmer.clone(), Plan::new(&dimmer).unwrap());
    let still = |rig: &mut Rig| idle(rig, &skipped, 5 * STEP);
    assert_eq!(time_to_relight(&mut rig, &frame, still), None);
}

#[test]
fn other_words_in_a_reloaded_file_go_out_with_the_next_frame() {
    let mut rig = mismatched("driver.chip=FM6126A", "driver.chip=FM6126A");
    assert!(works(&mut rig));
    let new = testing::display(
        SMALL_HUB75,
        "driver.chip=FM6126A driver.startup=37E0@11,0040@12",
    );
    rig.device.retune(new, rig.plan.clone());
    assert!(works(&mut rig));
    assert_eq!(rig.board().panel.register(5, 0, 11), Some(0x37E0));
}

#[test]
fn sending_them_again_is_one_dark_pause_of_under_a_millisecond() {
    for (example, keys, commands) in [
        ("hub75-64x64", "driver.chip=FM6126A", 2),
        (
            "hub75-64x64",
            "driver.chip=DP3246 panel.row_select=SM5266P",
            2,
        ),
        ("hub75-128x64", "driver.chip=MBI5124", 1),
        ("static-64x32", "driver.chip=FM6127 timing.planes=10", 3),
    ] {
        let display = testing::example(example, keys);
        let (mut rig, skipped, frame) = showing(display);
        let startup = Startup::new(&rig.display, &rig.plan.clocking);
        idle(&mut rig, &skipped, startup.interval());
        let pins = rig.pins(Duration::from_millis(2));

        let tick_us = rig.plan.clocking.tick_ns / 1e3;
        let shift = rig.plan.clocking.shift_slot() as usize;
        let runs = pins.chunk_by(|a, b| (a.lit == 0) == (b.lit == 0));
        let pauses: Vec<_> = runs
            .filter(|run| run[0].lit == 0 && run.len() > 2 * shift)
            .collect();
        let [pause] = pauses[..] else {
            panic!("{keys}: {} pauses", pauses.len());
        };
        println!("{example} {keys}: {:.0} us", pause.len() as f64 * tick_us);
        assert!(pause.len() as u64 <= startup.longest_ticks, "{keys}");
        assert!(startup.longest_ticks as f64 * tick_us < 1e3, "{keys}");
        let pulses = pause.split(|pins| !pins.le);
        let writes = pulses.filter(|pulse| rises(pulse, |pins| pins.clk).len() > 3);
        assert_eq!(writes.count(), commands, "{keys}");

        rig.device.channel.drain().unwrap();
        let exposure = rig.board().expose(rig.period());
        assert!(shows_speckle(&rig, &exposure, &frame), "{keys}");
        assert_eq!(rig.violations(), [], "{keys}");
    }
}
