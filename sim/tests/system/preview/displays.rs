//! What a host gets from both boards, on the displays and the mistakes that users have.

use super::Pair;
use crate::diag::{SHORT, multiplexed, sign};
use chainlight::testing::{
    self, Diagnostic, Frame, SMALL_HUB75, SMALL_STATIC, Screen, Wire, footage, noise,
};
use chainlight_sim::panel::Damage;
use chainlight_spec::{
    display::Display,
    map::Output,
    protocol::{Command, STATUS_WORDS, Status},
};
use std::{collections::BTreeSet, time::Duration};

fn show(pair: &mut Pair, frame: &Frame) {
    pair.each(|side| {
        side.device.show(frame).unwrap();
        side.device.flush().unwrap();
    });
}

/// Shows random codes, and gives how many different ones the panel then has.
#[track_caller]
fn codes_seen(pair: &mut Pair, file: &Display, case: &str) -> usize {
    show(pair, &noise(file, 1));
    BTreeSet::from_iter(pair.assert_same_light(case).0).len()
}

#[test]
fn brightness_limit_gain_and_every_kind_of_chip_give_the_same_light_and_period() {
    let hub75 = |keys| (keys, testing::display(SMALL_HUB75, keys));
    let fixed = |keys| (keys, testing::display(SMALL_STATIC, keys));
    let example = |name, keys| (name, testing::example(name, keys));
    for (case, display) in [
        fixed("color.brightness=0.2"),
        fixed("power.limit_amps=0.5"),
        fixed("timing.shutter=1/500"),
        hub75("driver.chip=FM6126A panel.row_select=SM5368"),
        hub75("driver.chip=DP3246 panel.row_select=SM5266P"),
        hub75("driver.chip=MBI5124 panel.row_select=shift-ab"),
        example("hub12-64x32", "grid.down=1 timing.planes=5"),
        example("sign-mbi5169", "timing.planes=6"),
        example("tile-mbi5368", "timing.planes=6 driver.gain=0.5"),
    ] {
        let mut pair = Pair::new(&display, &display);
        assert!(codes_seen(&mut pair, &display, case) > 12, "{case}");
        // The first period follows a blanked scan, which may leave another wait for the row.
        show(&mut pair, &noise(&display, 2));
        let [wanted, found] = pair.assert_same_light(case).1.map(|light| light.length);
        let difference = wanted.abs_diff(found).as_nanos();
        assert!(difference < 5, "{case}: {found:?}, not {wanted:?}");
    }
}

#[test]
fn a_panel_that_is_not_as_its_file_says_goes_wrong_in_the_same_way() {
    for (real, believed, is_dark) in [
        ("panel.width=32", "", false),
        ("", "panel.width=32", false),
        ("panel.height=16 panel.scan_rows=8", "", false),
        ("", "panel.height=16 panel.scan_rows=8", false),
        ("panel.row_select=shift-ac", "", true),
        ("panel.row_select=shift-ab", "", false),
        ("", "panel.row_select=SM5368", false),
        ("driver.chip=FM6126A", "", true),
    ] {
        let [panel, file] = [real, believed].map(|keys| testing::display(SMALL_HUB75, keys));
        let case = format!("`{real}` as `{believed}`");
        let mut pair = Pair::new(&panel, &file);
        // The far end of a longer chain starts a frame with the data of the one before.
        show(&mut pair, &noise(&file, 1));
        let codes = codes_seen(&mut pair, &file, &case);
        assert_eq!(codes == 1, is_dark, "{case}");
    }
}

#[test]
fn damage_looks_the_same_and_the_diagnostics_find_the_same() {
    let led = |lane, position| Output {
        lane,
        row: 0,
        position,
    };
    let leds = [Damage::Open(led(1, 5)), Damage::Short(led(2, 9))];
    let chains = [
        Damage::Break { lane: 3, chip: 2 },
        Damage::Length { lane: 4, chips: 20 },
    ];
    let small = "timing.planes=4";
    for (display, faults, tests) in [
        (sign(small), leds, [Diagnostic::Open, SHORT]),
        (multiplexed(""), leds, [Diagnostic::Open, SHORT]),
        (sign(small), chains, [Diagnostic::Chain; 2]),
    ] {
        let mut pair = Pair::new(&display, &display);
        pair.each(|side| faults.map(|fault| side.wire.board().panel().damage(fault)));
        assert!(codes_seen(&mut pair, &display, "damaged") > 1);
        for test in tests {
            let [wanted, found] = pair.each(|side| test.run(&mut side.device, &|| false).unwrap());
            assert!(!wanted.faults.is_empty());
            assert_eq!(found.faults, wanted.faults);
        }
        assert!(codes_seen(&mut pair, &display, "after the tests") > 1);
    }
}

#[test]
fn compressed_video_takes_the_same_time_on_the_link() {
    let display = testing::example("hub75-64x64", "");
    let mut pair = Pair::new(&display, &display);
    show(&mut pair, &footage(&display, 0, 1.0));
    let [wanted, found] = pair.each(|side| {
        let start = side.wire.now();
        for index in 1..=8 {
            side.device.show(&footage(&display, index, 1.0)).unwrap();
        }
        side.device.flush().unwrap();
        side.wire.now() - start
    });
    let ratio = found.div_duration_f64(wanted);
    assert!((0.99..1.01).contains(&ratio), "{found:?}, not {wanted:?}");
    pair.assert_same_light("video");
}

#[test]
fn both_go_dark_at_the_timeout_and_not_before() {
    let display = testing::display(SMALL_HUB75, "board.timeout_ms=100");
    let mut pair = Pair::new(&display, &display);
    show(&mut pair, &noise(&display, 1));
    let read = Command::body(&[Command::Read {
        first: 0,
        count: STATUS_WORDS,
    }]);
    for (ms, is_running) in [(90, true), (115, false)] {
        let states = pair.each(|side| {
            side.wire.board().run(Duration::from_millis(ms));
            let light = side.wire.board().expose(Duration::from_millis(1)).light;
            let reply = side.device.channel.ask(&read, 22, Duration::ZERO, "a test");
            let status = Status::parse(&reply.unwrap().data).unwrap();
            (status.running, light.iter().any(|&light| light > 0.0))
        });
        assert_eq!(states, [(is_running, is_running); 2]);
    }
}
