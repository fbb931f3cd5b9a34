//! Moving pictures, pulse by pulse.

use chainlight::testing::{self, Frame, Rig, Screen};
use chainlight_sim::{board::VirtualBoard, panel::Recording};
use chainlight_spec::map::Map;
use std::time::Duration;

const FRAMES: usize = 7;
const FPS: u32 = 90;
/// The columns at each side that spell the frame's number, in white and black.
const DIGITS: usize = 3;

/// The digit that column `x` shows, if any.
fn digit(map: &Map, x: usize) -> Option<usize> {
    Some(x.min(map.width - 1 - x)).filter(|&digit| digit < DIGITS)
}

/// A ramp that stands still, with `number` at both ends of every line.
fn numbered(rig: &Rig, number: usize) -> Frame {
    let map = &rig.display.map;
    let ramp = testing::ramp(&rig.display);
    Frame::from_fn(map.width, map.height, |x, y| match digit(map, x) {
        Some(digit) => [255 * (number >> digit & 1) as u8; 3],
        None => ramp.get(x, y),
    })
}

/// When each frame after frame 0 gave its first light, in ps. Each must begin at row 0, and from
/// then on every pulse must spell its number alone.
fn first_lights(map: &Map, recording: &Recording) -> Vec<u64> {
    let mut marks = vec![Vec::new(); map.rows];
    for (output, led) in map.wired() {
        marks[output.row].extend(digit(map, led.x.into()).map(|digit| (output, digit)));
    }
    let mut times = Vec::new();
    let mut last_row = 0;
    for &(pulse, id) in recording.pulses() {
        let words = recording.words(id);
        let row = usize::from(pulse.row);
        let spells = |number: usize| {
            marks[row].iter().all(|(output, digit)| {
                (words[output.position] >> output.lane & 1) as usize == number >> digit & 1
            })
        };
        if !spells(times.len()) {
            times.push(pulse.spans[0].start);
            assert!(spells(times.len()), "{pulse:?} mixes frames");
            assert_eq!((last_row, row), (map.rows - 1, 0), "a frame is torn");
        }
        last_row = row;
    }
    times
}

fn assert_smooth(name: &str, overrides: &str) {
    let mut rig = Rig::new(testing::example(name, overrides));
    // Both buffers get the ramp, so that only the numbers cross the link later.
    rig.show(&numbered(&rig, 1));
    rig.show(&numbered(&rig, 0));
    rig.board().panel.record(true);
    let start = rig.board().now();
    let due = |number: usize| start + Duration::from_secs(number as u64) / FPS;
    for number in 1..=FRAMES {
        rig.device.idle(due(number)).unwrap();
        rig.device.show(&numbered(&rig, number)).unwrap();
    }
    rig.device.idle(due(FRAMES + 1)).unwrap();
    assert_eq!(rig.violations(), []);

    let board = rig.board();
    let map = &rig.display.map;
    let recording = board.panel.recording();
    let ps = |time: Duration| time.as_nanos() as u64 * 1000;
    let ticks = rig.plan.schedule.timeline(&rig.plan.clocking).period;
    let period = (1e12 / rig.plan.clocking.hertz(ticks as f64)).round() as u64;
    let times = first_lights(map, recording);
    assert_eq!(times.len(), FRAMES);
    for (number, time) in (1..).zip(times) {
        let wait = time - ps(due(number));
        assert!(wait < period / 2, "frame {number} waits {wait} ps");
    }

    // Wherever a period begins, and so whichever swaps it holds, the ramp gives the same light.
    let millisecond = 1_000_000_000;
    let opens = ps(start) + millisecond..board.now_ps() - period - millisecond;
    let still = recording.light_between(opens.start, opens.start + period);
    for open in opens.step_by(period as usize / 3) {
        let light = recording.light_between(open, open + period);
        for (output, led) in map.wired() {
            let change = light[map.index(output)] - still[map.index(output)];
            let steady = digit(map, led.x.into()).is_some() || change.abs() < 1.0;
            assert!(steady, "{led:?} changes by {change} ns at {open} ps");
        }
    }
}

#[test]
fn a_clip_on_the_hub75_example_has_no_tear_flash_dip_or_long_wait() {
    assert_smooth("hub75-64x64", "");
}

#[test]
fn a_clip_on_groups_that_take_turns_has_no_tear_flash_dip_or_long_wait() {
    assert_smooth("static-64x32", "power.stagger=spread color.brightness=0.45");
}

#[test]
fn each_frame_of_a_dark_fade_has_its_own_light_at_30_and_60_a_second() {
    for (name, most) in [("hub75-64x64", 0.3), ("static-64x32", 0.1)] {
        for (fps, count) in [(30, 5), (60, 8)] {
            let mut rig = Rig::new(testing::example(name, ""));
            let fade = |number| testing::dark_fade(&rig.display, number);
            let frames: Vec<_> = (0..count).map(fade).collect();
            let error = rig.frame_error(&frames, fps);
            assert!(error <= most, "{name} at {fps}: {error} codes");
        }
    }
}
