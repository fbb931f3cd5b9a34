use super::*;
use crate::frame::Frame;
use std::ops::Range;

const MS: Duration = Duration::from_millis(1);

/// Frames of one pixel that holds the frame's number.
struct Count {
    left: Range<u8>,
    duration: Option<Duration>,
    /// What comes in place of the end.
    error: Option<MediaError>,
}

impl Source for Count {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let Some(number) = self.left.next() else {
            return self.error.take().map_or(Ok(None), Err);
        };
        Ok(Some(Timed {
            frame: Frame::from_fn(1, 1, |_, _| [number; 3]),
            duration: self.duration,
        }))
    }
}

fn count(frames: u8, ms: Option<u32>) -> Box<Count> {
    Box::new(Count {
        left: 0..frames,
        duration: ms.map(|ms| ms * MS),
        error: None,
    })
}

/// A screen on a clock of its own, where a frame takes `cost` and 100 bytes.
#[derive(Default)]
struct LoggingScreen {
    now: Duration,
    cost: Duration,
    /// Each frame's number, and when it was sent, in ms.
    shown: Vec<(u8, u128)>,
}

impl Screen for LoggingScreen {
    fn now(&self) -> Duration {
        self.now
    }

    fn show_by(&mut self, frame: &Frame, _: Option<Duration>) -> Result<(), LinkError> {
        self.shown.push((frame.rgb[0], self.now.as_millis()));
        self.now += self.cost;
        Ok(())
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        self.now = self.now.max(until);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        Ok(())
    }

    fn bytes(&self) -> u64 {
        5000 + 100 * self.shown.len() as u64
    }
}

fn run(
    source: Box<Count>,
    cost_ms: u32,
    pace: Pace,
    frames: Option<u64>,
) -> (Vec<(u8, u128)>, PlayStats) {
    let mut log = LoggingScreen {
        cost: cost_ms * MS,
        ..LoggingScreen::default()
    };
    let report = play(
        source,
        &mut log,
        PlayOptions {
            pace,
            frames,
            ..PlayOptions::default()
        },
        &mut |_| (),
    )
    .unwrap();
    (log.shown, report)
}

#[test]
fn frames_keep_the_pace_of_the_source() {
    let (shown, report) = run(count(4, Some(125)), 7, Pace::Source, None);
    assert_eq!(shown, [(0, 0), (1, 125), (2, 250), (3, 375)]);
    let wanted = PlayStats {
        frames: 4,
        dropped: 0,
        bytes: 400,
        fps: 8.0,
        seconds: 0.5,
    };
    assert_eq!(report, wanted);
}

#[test]
fn a_given_rate_overrides_the_source() {
    let (shown, _) = run(count(3, Some(125)), 7, Pace::Every(10 * MS), None);
    assert_eq!(shown, [(0, 0), (1, 10), (2, 20)]);
}

#[test]
fn a_slow_link_drops_frames_to_keep_time_but_never_the_last() {
    let (shown, report) = run(count(7, Some(10)), 25, Pace::Source, None);
    assert_eq!(shown, [(0, 0), (2, 25), (5, 50), (6, 75)]);
    assert_eq!((report.frames, report.dropped), (4, 3));
}

#[test]
fn frames_with_no_pace_follow_at_once_and_none_is_dropped() {
    for (ms, pace) in [(Some(10), Pace::Max), (None, Pace::Source)] {
        let (shown, report) = run(count(3, ms), 25, pace, None);
        assert_eq!(shown, [(0, 0), (1, 25), (2, 50)]);
        assert_eq!(report.fps, 40.0);
    }
}

#[test]
fn a_limit_counts_the_frames_that_are_shown() {
    let (shown, report) = run(count(100, Some(10)), 25, Pace::Source, Some(2));
    assert_eq!((shown.len(), report.frames, report.dropped), (2, 2, 1));
}

#[test]
fn an_error_in_the_source_comes_after_the_frames_before_it() {
    let mut source = count(2, None);
    let mut log = LoggingScreen::default();
    source.error = Some(MediaError::Stdin(std::io::Error::other("gone")));
    let result = play(source, &mut log, PlayOptions::default(), &mut |_| ());
    assert!(matches!(result, Err(PlayError::Media(_))));
    assert_eq!(log.shown.len(), 2);
}

#[test]
fn the_last_frame_has_its_time_before_the_report_counts_it() {
    let mut log = LoggingScreen::default();
    let options = PlayOptions {
        waits_for_last: true,
        ..PlayOptions::default()
    };
    let report = play(count(2, Some(4000)), &mut log, options, &mut |_| ()).unwrap();
    assert_eq!((log.now, report.seconds), (8000 * MS, 8.0));
}

#[test]
fn a_source_that_panics_is_an_error_and_not_an_end() {
    struct Broken;
    impl Source for Broken {
        fn next(&mut self) -> Result<Option<Timed>, MediaError> {
            panic!("a fault in a decoder");
        }
    }
    let result = play(
        Box::new(Broken),
        &mut LoggingScreen::default(),
        PlayOptions::default(),
        &mut |_| (),
    );
    assert!(result.unwrap_err().to_string().contains("crashed"));
}

#[test]
fn a_long_outage_is_not_made_up_by_dropping_all_of_its_frames() {
    let (shown, report) = run(count(3, Some(10)), 60_000, Pace::Source, None);
    assert_eq!((shown.len(), report.dropped), (3, 0));
}
