use chainlight::testing::{
    self, Frame, MediaError, Pace, PlayOptions, Rig, Screen, Source, Timed, player,
};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::{display::Display, plan::Plan};
use std::time::Duration;

/// Frames of random bytes that are shown in a second, once the first is up.
fn frame_rate(name: &str, latency_ms: u64, frames: u64) -> f64 {
    let display = testing::example(name, "");
    let wire = testing::power_on(&display);
    wire.board().set_latency(Duration::from_millis(latency_ms));
    let plan = Plan::new(&display).unwrap();
    let mut rig = Rig::connect(wire, display, plan);
    for seed in 0..=frames {
        rig.device
            .show(&testing::noise(&rig.display, seed))
            .unwrap();
    }
    let shown = rig.exposures();
    assert_eq!((shown.len() as u64, rig.violations()), (frames + 1, vec![]));
    assert_eq!(rig.device.channel.status().unwrap().overflows, 0);
    frames as f64 / (shown[frames as usize].at - shown[0].at).as_secs_f64()
}

#[test]
fn random_frames_fill_the_wire_whatever_its_latency() {
    for (name, least, frames) in [("hub75-64x64", 90.0, 8), ("hub75-128x64", 45.0, 4)] {
        let [prompt, late] = [1, 16].map(|latency_ms| frame_rate(name, latency_ms, frames));
        println!("{name}: {prompt:.1} a second at 1 ms, {late:.1} at 16 ms");
        assert!(
            prompt >= least && late >= 0.9 * prompt,
            "{name}: {prompt}, {late}"
        );
    }
}

#[test]
fn still_sparse_and_flat_frames_cost_little() {
    let mut rig = Rig::new(testing::example("hub75-64x64", ""));
    let mut frame = testing::noise(&rig.display, 1);
    rig.device.load().unwrap();
    let mut cost = |frame: &Frame| {
        let before = rig.device.bytes();
        rig.device.show(frame).unwrap();
        rig.device.bytes() - before
    };
    assert!(cost(&frame) > 12_288);
    assert!(cost(&frame) < 20);
    let mut sparse = |at: usize| {
        frame.rgb[at] ^= 255;
        cost(&frame)
    };
    // The back buffer has yet to get the picture, and is then two frames behind.
    assert!(sparse(100) > 12_288);
    assert!(sparse(5000) < 50 && sparse(9000) < 50);
    frame.rgb.fill(77);
    assert!(cost(&frame) < 30);
}

struct Noise(Display, std::ops::Range<u64>);

impl Source for Noise {
    fn frames_hint(&self) -> Option<u64> {
        None
    }

    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let frame = self.1.next().map(|seed| testing::noise(&self.0, seed));
        Ok(frame.map(|frame| Timed {
            frame,
            duration: None,
        }))
    }
}

#[test]
fn a_source_faster_than_the_link_loses_whole_frames_and_no_time() {
    let mut rig = Rig::new(testing::example("hub75-64x64", ""));
    rig.device.load().unwrap();
    let source = Box::new(Noise(rig.display.clone(), 0..100));
    let options = PlayOptions {
        pace: Pace::Every(Duration::from_millis(1)),
        ..PlayOptions::default()
    };
    let report = player::play(source, &mut rig.device, options, &mut |_| {}).unwrap();
    assert_eq!(report.frames + report.dropped, 100);
    assert_eq!(rig.exposures().len() as u64, report.frames);
    // The last frame can be behind one that is on the wire, and the window's end of one more.
    assert!(
        report.frames >= 9 && report.seconds < 0.1 + 2.5 * 0.0106,
        "{report:?}"
    );
}

struct Footage(Display, std::ops::Range<usize>);

impl Source for Footage {
    fn frames_hint(&self) -> Option<u64> {
        None
    }

    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        Ok(self.1.next().map(|index| Timed {
            frame: testing::footage(&self.0, index, 1.0),
            duration: None,
        }))
    }
}

/// Plays frames of footage, and gives how many are shown in a second once the first is up. None may be dropped.
fn footage_rate(name: &str, pace: Pace, tolerance: u8, frames: usize) -> f64 {
    let mut rig = Rig::new(testing::example(name, ""));
    rig.device.load().unwrap();
    rig.device.tolerance = tolerance;
    let source = Box::new(Footage(rig.display.clone(), 0..frames));
    let options = PlayOptions {
        pace,
        ..PlayOptions::default()
    };
    let report = player::play(source, &mut rig.device, options, &mut |_| {}).unwrap();
    let shown = rig.exposures();
    assert_eq!(
        (shown.len(), report.dropped, rig.violations()),
        (frames, 0, vec![])
    );
    assert_eq!(rig.device.channel.status().unwrap().overflows, 0);
    let rate = (frames - 1) as f64 / (shown[frames - 1].at - shown[0].at).as_secs_f64();
    println!("{name}, tolerance {tolerance}: {rate:.1} a second, {report:?}");
    rate
}

#[test]
fn exact_footage_is_half_as_fast_again_as_noise() {
    assert!(footage_rate("hub75-128x64", Pace::Max, 0, 3) >= 68.0);
    assert!(footage_rate("hub75-128x128", Pace::Max, 0, 3) >= 36.0);
}

#[test]
fn a_tolerance_of_2_gives_60_frames_a_second_at_128x128() {
    let pace = Pace::Every(Duration::from_secs(1) / 60);
    let rate = footage_rate("hub75-128x128", pace, 2, 7);
    assert!((59.0..61.0).contains(&rate), "{rate}");
}
