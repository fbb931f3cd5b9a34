//! The light while the line is noisy, the board is reset or unplugged, and the host is gone.

use super::{is_dark, speckle, tap::Tap};
use chainlight::testing::{self, Frame, Rig, SMALL_STATIC, Screen};
use chainlight_sim::board::{Line, VirtualBoard};
use chainlight_spec::plan::Plan;
use std::{
    ops::{Deref, DerefMut},
    thread,
    time::Duration,
};

const MS: Duration = Duration::from_millis(1);

/// A rig whose test fails unless its frames were compressed.
struct Compressing {
    rig: Rig,
    tap: Tap,
}

impl Deref for Compressing {
    type Target = Rig;

    fn deref(&self) -> &Rig {
        &self.rig
    }
}

impl DerefMut for Compressing {
    fn deref_mut(&mut self) -> &mut Rig {
        &mut self.rig
    }
}

impl Drop for Compressing {
    fn drop(&mut self) {
        assert!(
            thread::panicking() || self.tap.compressed_packets() > 0,
            "no frame was compressed"
        );
    }
}

/// Plain bit planes repeat in 20 us, so that a frame costs little more than its bytes.
fn patient(overrides: &str) -> Compressing {
    let display = testing::display(SMALL_STATIC, overrides);
    let plan = Plan::plain(&display);
    let mut rig = Rig::connect(testing::power_on(&display), display, plan);
    let tap = Tap::connect(&mut rig);
    rig.device.recovery.patience = Duration::MAX;
    Compressing { rig, tap }
}

fn idle(rig: &mut Rig, time: Duration) {
    rig.device.idle(rig.device.now() + time).unwrap();
}

fn lit(rig: &Rig) -> Frame {
    rig.board().run(rig.period());
    let exposure = rig.board().expose(rig.period() * 2);
    let mut picture = rig.picture(&exposure);
    picture
        .rgb
        .iter_mut()
        .for_each(|code| *code = if *code > 0 { 255 } else { 0 });
    picture
}

/// Checks that all light since the last call was of `frames`, in order, and ended with the last.
/// An exposure that a reset cut short may lack light, but has none that is wrong.
fn assert_only(rig: &mut Rig, frames: &[Frame]) -> usize {
    rig.device.flush().unwrap();
    let exposures = rig.exposures();
    let mut at = 0;
    for exposure in &exposures {
        let seen = rig.picture(exposure);
        let fits = |frame: &Frame| match exposure.whole {
            true => seen == *frame,
            false => seen
                .rgb
                .iter()
                .zip(&frame.rgb)
                .all(|(&seen, &sent)| seen == 0 || sent > 0),
        };
        let found = frames[at..].iter().position(fits);
        at +=
            found.unwrap_or_else(|| panic!("a wrong frame was lit after frame {at}: {exposure:?}"));
    }
    assert_eq!(
        rig.picture(exposures.last().unwrap()),
        *frames.last().unwrap()
    );
    exposures.len()
}

#[test]
fn noise_of_1_in_100_lights_each_frame_once_and_none_wrong() {
    let mut rig = patient("panel.width=2");
    let frames: Vec<_> = (0..8).map(|seed| speckle(&rig, seed)).collect();
    rig.device.show(&frames[0]).unwrap();
    rig.device.flush().unwrap();
    *rig.board().line() = Line::noisy(0.01, 1);
    for frame in &frames[1..] {
        rig.device.show(frame).unwrap();
    }
    assert_eq!(assert_only(&mut rig, &frames), 8);
    let status = rig.device.channel.status().unwrap();
    assert!(
        status.frames == 8 && status.crc_errors > 0 && status.resends > 0,
        "{status:?}"
    );
    let pins = rig.board().pins();
    assert!(pins.link_led && pins.error_led);
}

#[test]
fn the_picture_is_right_within_100_ms_of_a_clean_line() {
    for (seed, noisy_ms) in [(1, 5), (2, 30), (3, 70)] {
        let mut rig = patient("");
        rig.board().set_latency(MS);
        let frames = [1, 2].map(|seed| speckle(&rig, seed));
        rig.device.show(&frames[0]).unwrap();
        rig.device.flush().unwrap();
        assert!(!rig.board().pins().error_led);
        let clean = rig.device.now() + MS * noisy_ms;
        *rig.board().line() = Line::noisy(0.01, seed);
        rig.board().mend_line_at(clean);
        rig.device.show(&frames[1]).unwrap();
        assert_only(&mut rig, &frames);
        assert!(rig.device.now() < clean + 100 * MS);
        assert_eq!(rig.device.channel.baud(), 12_000_000);
    }
}

#[test]
fn a_new_host_finds_the_board_at_any_rate_and_takes_the_best_that_works() {
    let display = testing::display(SMALL_STATIC, "");
    let wire = testing::power_on(&display);
    let plan = Plan::plain(&display);
    for (index, baud) in [12, 6, 4, 3, 2, 1, 12]
        .map(|mega| mega * 1_000_000)
        .into_iter()
        .enumerate()
    {
        let mut line = Line::default();
        match index {
            1 => (line.noise, line.clean_up_to) = (0.2, baud),
            _ => line.max_baud = baud,
        }
        *wire.board().line() = line;
        let rig = Rig::connect(wire.clone(), display.clone(), plan.clone());
        assert_eq!(rig.device.channel.baud(), baud);
    }
}

#[test]
fn after_a_reset_or_an_unplug_in_mid_frame_the_host_reloads_and_carries_on() {
    let mut rig = patient("");
    for unplug in [false, true] {
        let frames = [1, 2, 3].map(|seed| speckle(&rig, seed));
        rig.show(&frames[0]);
        rig.device.show(&frames[1]).unwrap();
        rig.board().run(MS / 20);
        if unplug {
            rig.board().unplug(5 * MS)
        } else {
            rig.board().reset()
        }
        rig.device.flush().unwrap();
        assert_eq!(lit(&rig), frames[1]);
        rig.device.show(&frames[2]).unwrap();
        assert_only(&mut rig, &frames);
    }
    rig.device.recovery.patience = 3 * MS;
    rig.board().unplug(Duration::MAX);
    let frame = speckle(&rig, 4);
    let error = rig.device.show(&frame).unwrap_err().to_string();
    assert!(
        error.contains("timed out during the sending of a frame"),
        "{error}"
    );
}

#[test]
fn a_still_picture_outlives_the_timeout_and_a_reset_only_while_its_host_lives() {
    let mut rig = patient("board.timeout_ms=40");
    let frame = speckle(&rig, 1);
    rig.show(&frame);
    idle(&mut rig, 70 * MS);
    assert!(rig.exposures().is_empty(), "it was shown again");
    assert_eq!(lit(&rig), frame);
    rig.board().run(55 * MS);
    assert!(is_dark(&rig.board().expose(rig.period())));
    idle(&mut rig, 25 * MS);
    assert_eq!(lit(&rig), frame, "after the host's pause");
    rig.board().reset();
    idle(&mut rig, 50 * MS);
    assert_eq!(lit(&rig), frame, "after a reset");
}

#[test]
fn a_host_killed_in_mid_frame_leaves_the_last_whole_one() {
    let mut rig = patient("");
    let frame = speckle(&rig, 1);
    rig.show(&frame);
    let next = speckle(&rig, 2);
    rig.device.show(&next).unwrap();
    rig.board().run(MS / 20);
    rig.board().set_baud(300);
    rig.board().run(20 * MS);
    assert_eq!(lit(&rig), frame);
}

#[test]
fn a_lost_lock_darkens_full_white_at_once() {
    let mut rig = patient("");
    let mut white = speckle(&rig, 1);
    rig.show(&white);
    white.rgb.fill(255);
    rig.show(&white);
    while rig.board().pins().lit == 0 {
        rig.board().run(Duration::from_nanos(1));
    }
    rig.board().set_locked(false);
    assert!(rig.pins(MS / 10).iter().all(|pins| pins.lit == 0));
}

/// Resident memory in KiB.
fn resident() -> u64 {
    let id = std::process::id().to_string();
    let ps = std::process::Command::new("ps")
        .args(["-o", "rss=", "-p", &id])
        .output();
    String::from_utf8(ps.unwrap().stdout)
        .unwrap()
        .trim()
        .parse()
        .unwrap()
}

#[test]
#[ignore = "`make soak` runs it"]
fn soak() {
    let mut rig = patient("panel.width=2");
    let mut random = fastrand::Rng::with_seed(1);
    let mut shown = 0;
    let mut outages = 0;
    let mut early = 0;
    for round in 0..100 {
        let noise = [0.0, 1e-5, 1e-4, 1e-3][round as usize % 4];
        *rig.board().line() = Line::noisy(noise, round);
        let frames: Vec<_> = (0..100)
            .map(|index| speckle(&rig, round * 100 + index))
            .collect();
        let moment = random.usize(..90);
        for (index, frame) in frames.iter().enumerate() {
            rig.device.show(frame).unwrap();
            match (round % 10, index.checked_sub(moment)) {
                (3, Some(0)) => rig.board().reset(),
                (6, Some(0)) => rig.board().unplug(3 * MS),
                (9, Some(0)) => rig.board().line().noise = 0.01,
                (9, Some(5)) => rig.board().line().noise = noise,
                _ => {}
            }
        }
        outages += u32::from(matches!(round % 10, 3 | 6));
        shown += assert_only(&mut rig, &frames);
        if round == 19 {
            early = resident();
        }
    }
    let late = resident();
    let time = rig.device.now();
    println!(
        "10000 frames sent, {shown} lit, none wrong, {outages} outages, {time:.1?} of board time"
    );
    println!("resident: {early} KiB after 2000 frames, {late} KiB at the end");
    let compressed = rig.tap.compressed_packets();
    println!("{compressed} packets were compressed");
    // An outage loses the frames in flight: a window of 63 packets, and the one that waits for room.
    let least = 10_000 - 64 * outages as usize;
    assert!(compressed > 9000 && shown >= least && late < early + 1024);
}
