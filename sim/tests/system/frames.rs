//! One frame after another.

use super::{is_dark, speckle};
use chainlight::testing::{self, Frame, Rig, SMALL_HUB75, SMALL_STATIC};
use chainlight_sim::board::VirtualBoard;

/// Small changes, repeats, flat areas, and returns to the frame that the back buffer holds.
fn clip(rig: &Rig) -> Vec<Frame> {
    let mut random = fastrand::Rng::with_seed(3);
    let mut frames = vec![speckle(rig, 1), speckle(rig, 2)];
    for step in 0..25 {
        let mut frame = frames[frames.len() - 1].clone();
        let (x, y) = (random.usize(..frame.width), random.usize(..frame.height));
        let color = [(); 3].map(|()| random.u8(..2) * 255);
        match step % 5 {
            0 => frame.set(x, y, frame.get(x, y).map(|code| !code)),
            1 => frame = frames[frames.len() - 2].clone(),
            2 => {}
            3 => (x / 2..frame.width)
                .for_each(|x| (0..frame.height).for_each(|y| frame.set(x, y, color))),
            _ => frame.rgb[x * y..].copy_from_slice(&speckle(rig, step).rgb[x * y..]),
        }
        frames.push(frame);
    }
    frames
}

#[test]
fn every_frame_of_a_changing_clip_is_right() {
    for text in [SMALL_STATIC, SMALL_HUB75] {
        let mut rig = Rig::new(testing::display(text, ""));
        for (number, frame) in clip(&rig).iter().enumerate() {
            let exposure = rig.show(frame);
            assert_eq!(rig.picture(&exposure), *frame, "frame {number}");
        }
        assert_eq!(rig.violations(), []);
    }
}

#[test]
fn frames_sent_without_waiting_each_appear_whole_and_in_order() {
    let mut rig = Rig::new(testing::display(SMALL_HUB75, ""));
    let frames = clip(&rig);
    for frame in &frames {
        rig.device.show(frame).unwrap();
    }
    let exposures = rig.exposures();
    let mut pictures: Vec<_> = exposures.iter().map(|light| rig.picture(light)).collect();
    // Part of a period has a little more or less than its share of the light.
    let bright = pictures
        .iter_mut()
        .flat_map(|picture| &mut picture.rgb)
        .filter(|code| **code > 240);
    bright.for_each(|code| *code = 255);
    assert!(pictures == frames);
    let status = rig.device.channel.status().unwrap();
    assert_eq!(status.frames as usize, frames.len());
    assert_eq!(
        [status.crc_errors, status.resends, status.overflows],
        [0; 3]
    );
}

#[test]
fn a_frame_that_a_buffer_already_holds_costs_one_short_packet() {
    let mut rig = Rig::new(testing::display(SMALL_HUB75, ""));
    let costs = [1, 2, 2, 1].map(|seed| {
        let before = rig.device.channel.traffic().bytes;
        rig.show(&speckle(&rig, seed));
        rig.device.channel.traffic().bytes - before
    });
    assert!(costs[1] > 16 * 8 * 3 / 8, "{costs:?}");
    assert_eq!(costs[2..], [13, 13]);
}

#[test]
fn a_stopped_display_is_dark_until_the_next_host_gives_it_another_panel_setting() {
    let mut rig = Rig::new(testing::display(SMALL_HUB75, ""));
    rig.show(&speckle(&rig, 1));
    rig.device.channel.stop().unwrap();
    assert!(is_dark(&rig.board().expose(rig.period() * 2)));

    let display = testing::display(SMALL_HUB75, "timing.planes=5");
    let plan = chainlight_spec::plan::Plan::new(&display).unwrap();
    let mut rig = Rig::connect(rig.wire, display, plan);
    let frame = speckle(&rig, 2);
    let exposure = rig.show(&frame);
    assert_eq!(rig.picture(&exposure), frame);
    assert_eq!(rig.violations(), []);
}
