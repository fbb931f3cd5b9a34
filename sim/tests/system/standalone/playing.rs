//! The light, the pace and the drivers' state, against those that a host gives.

use super::{
    FRAME_TIME, MS, Sign, image, is_in_order, is_same_light, light_over_the_link, small, speckles,
};
use chainlight::testing::{self, Frame, PlayOptions, Rig, SMALL_STATIC, player};
use chainlight_sim::board::{Exposure, VirtualBoard};
use chainlight_spec::{layout::Layout, plan::Plan, probe::Startup};
use std::time::Duration;

#[test]
fn video_at_60_frames_a_second_has_the_light_of_the_link_from_within_200_ms() {
    let display = testing::example("hub75-64x64", "");
    let mut frames: Vec<_> = (0..3).map(|i| testing::footage(&display, i, 1.0)).collect();
    // Noise does not compress, so no frame takes longer to read.
    frames.push(testing::noise(&display, 1));
    let time = Duration::from_secs(1) / 60;
    let sign = Sign::verilog(&display, &image(&display, &frames, time));
    let seen = sign.run(12 * time);
    assert_eq!(sign.error_led(), Some(false));
    assert_eq!(seen.len(), 11);
    assert!(seen.iter().filter(|exposure| exposure.whole).count() >= 6);
    assert!(seen[0].at < 200 * MS, "{:?}", seen[0].at);

    let plan = Plan::new(&display).unwrap();
    let swap = plan.schedule.timeline(&plan.clocking).longest_swap();
    let swap = Duration::from_secs(swap) / display.board.core_hz;
    let wanted = light_over_the_link(&display, &frames);
    for (index, exposure) in (0..).zip(&seen) {
        // A frame lasts a period, so the next one can come a scan before its exposure is whole.
        assert!(!exposure.whole || is_same_light(exposure, &wanted[index as usize % 4]));
        let error = (exposure.at - seen[0].at).abs_diff(time * index);
        assert!(error <= swap, "frame {index} is {error:?} off");
    }
}

#[test]
fn every_layout_plays_in_the_verilog_and_in_the_preview() {
    for layout in Layout::builtins() {
        let display = crate::preview::small_display(&layout);
        let frames = speckles(&display, 3);
        for sign in Sign::both(&display, &image(&display, &frames, FRAME_TIME)) {
            let seen = sign.frames_in(&frames, 7 * FRAME_TIME);
            assert_eq!(seen[..6], [0, 1, 2, 0, 1, 2], "{}", layout.name);
        }
    }
}

#[test]
fn the_display_is_never_dark_for_longer_than_under_a_still_frame() {
    let longest_gap = |rig: &Rig| {
        let pins = rig.pins(7 * FRAME_TIME);
        let gaps = pins.split(|pins| pins.lit != 0).map(<[_]>::len);
        gaps.max().unwrap()
    };
    let display = small("");
    let frames = speckles(&display, 3);
    let mut rig = Rig::new(display.clone());
    rig.show(&frames[0]);
    let still = longest_gap(&rig);

    rig.board()
        .flash
        .program(&image(&display, &frames, FRAME_TIME));
    rig.board().reset();
    rig.board().run(FRAME_TIME);
    assert_eq!(longest_gap(&rig), still);
}

#[test]
fn a_show_keeps_its_pace_over_many_loops_and_through_long_stills() {
    let display = small("");
    let frames = speckles(&display, 3);
    for (time, count) in [(Duration::from_secs(1) / 30, 900), (13_000 * MS, 7)] {
        let sign = Sign::preview(&display, &image(&display, &frames, time));
        let seen = sign.run(time * count + 10 * MS);
        let numbers: Vec<_> = seen.iter().map(|seen| sign.which(&frames, seen)).collect();
        assert!(numbers.len() == count as usize + 1 && is_in_order(&numbers, 3));
        // Each loop may be half a unit of the timer off, which is 41 us.
        let error = (seen[count as usize].at - seen[0].at).abs_diff(time * count);
        assert!(
            error < MS + count / 3 * Duration::from_micros(42),
            "{error:?}"
        );
    }
}

#[test]
fn the_timer_of_the_verilog_agrees_with_that_of_the_preview() {
    let display = small("");
    let image = image(&display, &speckles(&display, 3), 7 * MS);
    let [verilog, preview] = Sign::both(&display, &image).map(|sign| sign.run(60 * MS));
    assert_eq!((verilog.len(), preview.len()), (9, 9));
    let length = |seen: &[Exposure]| seen[8].at - seen[1].at;
    assert!(length(&verilog).abs_diff(length(&preview)) < MS / 4);
}

#[test]
fn the_current_limit_dims_each_frame_as_it_does_for_a_host() {
    let display = small("power.limit_amps=0.3");
    let grey = |code| Frame::from_fn(16, 8, |_, _| [code; 3]);
    let frames = [grey(90), grey(200), grey(255)];
    let sign = Sign::verilog(&display, &image(&display, &frames, FRAME_TIME));
    let (seen, wanted) = (
        sign.run(4 * FRAME_TIME),
        light_over_the_link(&display, &frames),
    );
    assert!((0..3).all(|index| is_same_light(&seen[index], &wanted[index])));
    assert!(wanted[2].light[0] < 0.3);
}

#[test]
fn the_current_limit_holds_and_recovers_across_the_loop_as_a_host_that_repeats_the_clip() {
    let display = small("timing.planes=8 power.limit_amps=0.5");
    let time = 40 * MS;
    // The flash at the end dims the start of each pass but the first.
    for length in [20, 110] {
        let code = |index| if index + 2 < length { 100 } else { 255 };
        let frames = (0..length).map(|index| Frame::from_fn(16, 8, |_, _| [code(index); 3]));
        let frames: Vec<_> = frames.collect();
        let repeated: Vec<_> = frames.iter().cycle().take(400).cloned().collect();
        let stored = Sign::preview(&display, &image(&display, &frames, time)).run(400 * time);

        let host = Sign::preview(&display, &[]);
        let options = PlayOptions {
            waits_for_last: true,
            ..PlayOptions::default()
        };
        let clip = testing::clip(repeated, time);
        player::play(clip, &mut host.connect(), options, &mut |_| ()).unwrap();
        let sent = host.run(time);

        let light_of = |seen: &[Exposure], frame: u32| {
            let at = seen[0].at + time * frame + time / 4;
            seen.iter()
                .rfind(|exposure| exposure.at < at)
                .unwrap()
                .light[0]
        };
        for frame in 0..399 {
            // A step of the limit is 2 %.
            let ratio = light_of(&stored, frame) / light_of(&sent, frame);
            assert!((ratio - 1.0).abs() < 0.07, "frame {frame}: {ratio}");
        }
        assert!(light_of(&stored, length as u32) < 0.5 * light_of(&stored, 0));
    }
}

#[test]
fn the_drivers_get_the_gain_that_a_host_gives_them() {
    let display = testing::example("tile-mbi5368", "timing.planes=4 driver.gain=0.5");
    let frames = speckles(&display, 1);
    let mut rig = Rig::new(display.clone());
    let power_on = rig.board().panel.configuration(0, 0);
    let wanted = rig.show(&frames[0]);
    let sign = Sign::verilog(&display, &image(&display, &frames, 20 * MS));
    assert!(is_same_light(&sign.run(15 * MS)[0], &wanted));
    for lane in 0..display.map.lanes {
        let code = sign.wire.board().panel().configuration(lane, 0);
        assert!(code == rig.board().panel.configuration(lane, 0) && code != power_on);
    }
}

#[test]
fn a_panel_that_gets_its_power_late_is_sent_its_start_up_words() {
    let display = small("driver.chip=FM6126A");
    let frames = speckles(&display, 1);
    let sign = Sign::verilog(&display, &image(&display, &frames, 100 * MS));
    assert_eq!(sign.frames_in(&frames, 10 * MS), [0]);
    sign.wire.board().panel().power_cycle();
    assert_eq!(sign.lit_frame(&frames), None);
    sign.run(260 * MS);
    assert_eq!(sign.lit_frame(&frames), Some(0));
}

#[test]
fn every_part_of_the_words_is_sent_in_every_loop_of_any_length() {
    let keys = "driver.chip=FM6127 panel.width=512 panel.lanes=1 panel.height=1 timing.planes=1 \
                timing.clock_mhz=4";
    let display = testing::display(SMALL_STATIC, keys);
    for (count, time) in [(1, 100 * MS), (3, 900 * MS), (2, 20_000 * MS)] {
        let frames = speckles(&display, count);
        let sign = Sign::preview(&display, &image(&display, &frames, time));
        let words = || [10, 11, 12].map(|clocks| sign.wire.board().panel().register(0, 0, clocks));
        sign.run(100 * MS);
        let wanted = words();
        for _ in 0..20 {
            sign.wire.board().panel().power_cycle();
            assert_ne!(words(), wanted);
            sign.run(4100 * MS);
            assert_eq!(words(), wanted, "{count} frames of {time:?}");
        }
    }
}

#[test]
fn words_that_take_several_packets_are_sent_with_the_display_stopped_and_it_goes_on() {
    // No short pattern repeats through a word for each colour of such long chips.
    let words = ["5555555555555555", "AAAAAAAAAAAAAAA9", "5555555555555553"].join("/");
    let keys = format!(
        "board.layout=parallel32 driver.chip=generic driver.outputs=64 driver.startup={words}@9 \
         panel.width=128 panel.lanes=1 panel.height=1 timing.planes=1"
    );
    let display = testing::display(SMALL_STATIC, &keys);
    let clocking = Plan::new(&display).unwrap().clocking;
    assert!(Startup::new(&display, &clocking).parts[0].len() > 1);
    let frames = speckles(&display, 2);
    for sign in Sign::both(&display, &image(&display, &frames, 150 * MS)) {
        assert_eq!(sign.frames_in(&frames, 200 * MS), [0, 1]);
        sign.wire.board().panel().power_cycle();
        assert_eq!(sign.lit_frame(&frames), None);
        assert_eq!(sign.frames_in(&frames, 120 * MS), [1, 0]);
    }
}

#[test]
fn a_colour_pattern_of_every_phase_plays_and_a_status_request_does_not_spoil_it() {
    let modules = r#"grid.modules=[{x=64,y=0},{x=0,y=0,colors="rbg"}]"#;
    let size = "panel.width=64 panel.height=4 panel.scan_rows=2 driver.chip=FM6124";
    let display = small(&format!("{size} color.green=0.5 color.blue=0.25 {modules}"));
    let plan = chainlight_spec::plan::Plan::new(&display).unwrap();
    assert_eq!(
        plan.selects.phases.len(),
        chainlight_spec::protocol::MAX_PHASES
    );
    let frames = [[255; 3], [0; 3]].map(|color| Frame::from_fn(128, 4, |_, _| color));
    let frames = [0, 1, 1, 0, 1].map(|index| frames[index].clone());
    let white = &light_over_the_link(&display, &frames[..1])[0];
    for sign in Sign::both(&display, &image(&display, &frames, FRAME_TIME)) {
        sign.run(2 * FRAME_TIME);
        assert!(!sign.stored_show().damaged);
        let mut lit = sign.run(8 * FRAME_TIME);
        lit.retain(|exposure| exposure.whole && !crate::is_dark(exposure));
        assert!(lit.len() >= 3);
        for exposure in lit {
            let mut pairs = exposure.light.iter().zip(&white.light);
            assert!(pairs.all(|(stored, sent)| (stored / sent - 1.0).abs() < 0.01));
        }
    }
}
