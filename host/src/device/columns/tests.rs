use super::*;
use crate::testing;
use chainlight_spec::protocol::CommandHeader;
use chainlight_spec::{
    display::Display,
    protocol::{Op, compression},
};

const HUB75: &str =
    "board.layout=hub75 panel.scan_rows=8 panel.lanes=6 panel.color_wiring=separate";
/// Its rows of 64 positions end in the middle of the colour pattern, and have a spare output.
const RAGGED: &str = "board.layout=hub75 panel.scan_rows=8 panel.lanes=2 panel.width=21";
/// Two chains on each of 12 pins.
const SHARED_PINS: &str = "board.layout=hub75x4 panel.scan_rows=8 panel.lanes=6 panel.color_wiring=separate grid.across=4 grid.chains=4";

/// A back buffer that obeys commands as the protocol says.
struct Buffer {
    display: Display,
    map: Map,
    plan: Plan,
    columns: Columns,
    codes: Option<Vec<u8>>,
}

impl Buffer {
    fn new(overrides: &str) -> Self {
        let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
        let display = Display::parse(Display::DEMO, &overrides, &|name| Err(name.into())).unwrap();
        Self::of(display)
    }

    fn of(display: Display) -> Self {
        let plan = Plan::plain(&display);
        let map = display.pin_map().into_owned();
        Self {
            columns: Columns::new(&map, &plan),
            display,
            map,
            plan,
            codes: None,
        }
    }

    fn obey(&self, header: CommandHeader, data: &[u8], codes: &mut [u8]) {
        let (lanes, count) = (self.map.lanes, usize::from(header.count));
        let first = usize::from(header.address) / self.plan.planes * lanes;
        let first_phase = usize::from(header.argument);
        let outputs = &mut codes[first..][..count * lanes];
        if header.op() == Some(Op::Compressed) {
            let table = |column, lane| self.plan.selects.table(first_phase + column, lane);
            return outputs.copy_from_slice(&compression::decode(data, lanes, count, table).codes);
        }
        let fill = header.op() == Some(Op::Fill);
        for (index, code) in outputs.iter_mut().enumerate() {
            let phase = first_phase + index / lanes;
            let table = self.plan.selects.table(phase, index % lanes);
            if let Some(led) = self.map.leds[first + index] {
                assert_eq!(table, table_of(led.color), "the colour table of {led:?}");
            }
            *code = match table {
                UNUSED => 0,
                _ if fill => data[usize::from(table)],
                _ => data[index],
            };
        }
    }

    /// The buffer's codes after `batch`.
    fn run(&self, batch: &Batch) -> Vec<u8> {
        let mut codes = self.codes.clone().unwrap_or(vec![99; self.map.leds.len()]);
        for body in &batch.bodies {
            let mut rest = &body.bytes[..];
            let table = |phase, lane| self.plan.selects.table(phase, lane);
            while let Some((header, data)) =
                CommandHeader::split_off(&mut rest, self.map.lanes, table)
            {
                self.obey(header, data, &mut codes);
            }
            assert!(rest.is_empty());
        }
        codes
    }

    /// Sends `frame` compressed, and checks all that is promised. Gives the bytes on the wire, and the
    /// largest error.
    #[track_caller]
    fn compress(&mut self, frame: &Frame, allowance: Allowance, noisy: bool) -> (usize, u8) {
        let (wanted, old) = (self.columns.codes(frame), self.codes.as_deref());
        let Update { batch, shown } = self.columns.compressed(&wanted, old, allowance, noisy);
        assert!(batch.wire_bytes() <= self.columns.raw(&wanted, old, noisy).batch.wire_bytes());
        assert_eq!(self.run(&batch), shown);
        let errors = wanted.iter().zip(&shown).map(|(&wanted, &shown)| {
            assert!(wanted > 0 || shown == 0, "black became {shown}");
            wanted.abs_diff(shown)
        });
        let error = errors.max().unwrap();
        assert!(
            error <= allowance.tolerance,
            "{error} off with {allowance:?}"
        );
        self.codes = Some(shown);
        (batch.wire_bytes(), error)
    }

    /// Sends `frame`, checks that every LED then has its value, and gives the bytes that it took.
    #[track_caller]
    fn update(&mut self, frame: &Frame) -> usize {
        let mut batch = Batch::default();
        let wanted = self.columns.codes(frame);
        self.columns
            .encode(&wanted, self.codes.as_deref(), &mut batch);
        let codes = self.run(&batch);
        for (output, led) in self.map.wired() {
            let code = frame.get(led.x.into(), led.y.into())[usize::from(table_of(led.color))];
            assert_eq!(codes[self.map.index(output)], code, "{led:?}");
        }
        self.codes = Some(wanted);
        batch.bodies.iter().map(|body| body.bytes.len()).sum()
    }
}

#[test]
fn random_edits_reach_the_right_outputs() {
    let mut random = fastrand::Rng::with_seed(1);
    for overrides in ["", "panel.width=7 panel.colors=bgr", HUB75, RAGGED] {
        let mut buffer = Buffer::new(overrides);
        let mut frame = Frame::black(buffer.map.width, buffer.map.height);
        for step in 0..200 {
            let (x, y) = (random.usize(..frame.width), random.usize(..frame.height));
            let flat = [(); 3].map(|()| random.u8(..));
            frame = Frame::from_fn(frame.width, frame.height, |at_x, at_y| match step % 4 {
                0 if at_x >= x => flat,
                1 if at_y <= y => flat,
                2 if random.u8(..40) == 0 => [(); 3].map(|()| random.u8(..)),
                3 if (at_x, at_y) == (x, y) => flat,
                _ => frame.get(at_x, at_y),
            });
            buffer.update(&frame);
        }
    }
}

#[test]
fn a_frame_costs_only_what_changed() {
    let mut buffer = Buffer::new(HUB75);
    let mut frame = Frame::from_fn(32, 16, |_, _| [10, 20, 30]);
    assert_eq!(buffer.update(&frame), HEADER_BYTES + 3, "one fill");
    assert_eq!(buffer.update(&frame), 0);
    frame.set(5, 5, [1, 2, 3]);
    assert_eq!(buffer.update(&frame), HEADER_BYTES + 6, "one column");
    fastrand::Rng::with_seed(1).fill(&mut frame.rgb);
    assert!(buffer.update(&frame) < frame.rgb.len() * 102 / 100);
}

#[test]
fn a_single_colour_display_keeps_every_grey() {
    let buffer = Buffer::new("panel.colors=single");
    let frame = Frame::from_fn(32, 16, |x, y| [(32 * y + x) as u8; 3]);
    let codes = buffer.columns.codes(&frame);
    for (output, led) in buffer.map.wired() {
        assert_eq!(codes[buffer.map.index(output)], (32 * led.y + led.x) as u8);
    }
}

#[test]
fn the_distances_follow_the_wiring() {
    for (overrides, distances) in [
        (HUB75, (6, 1)),
        (RAGGED, (6, 2)),
        (
            "board.layout=hub75 panel.scan_rows=8 panel.lanes=2 panel.colors=single",
            (2, 2),
        ),
        (SHARED_PINS, (24, 1)),
    ] {
        let coding = Buffer::new(overrides).columns.coding;
        assert_eq!(
            (coding.pixel_distance, coding.color_distance),
            distances,
            "{overrides}"
        );
    }
}

#[test]
fn compressed_edits_stay_within_the_tolerance_and_are_never_longer_than_raw_ones() {
    let mut random = fastrand::Rng::with_seed(1);
    for overrides in [
        "",
        "panel.width=7 panel.colors=bgr",
        HUB75,
        RAGGED,
        SHARED_PINS,
    ] {
        let mut buffer = Buffer::new(overrides);
        let mut frame = Frame::black(buffer.map.width, buffer.map.height);
        for step in 0..100 {
            let whole = match step % 5 {
                0 => testing::footage(&buffer.display, step, 2.0),
                1 => testing::cartoon(&buffer.display, step),
                2 => testing::ticker(&buffer.display, step),
                3 => testing::noise(&buffer.display, step as u64),
                // Dark enough that much of it is near black, and a small change that need not be sent.
                _ => Frame::from_fn(frame.width, frame.height, |x, y| {
                    frame.get(x, y).map(|code| {
                        if step % 2 == 0 {
                            code / 32
                        } else {
                            code.saturating_sub(1)
                        }
                    })
                }),
            };
            let (left, top) = (random.usize(..frame.width), random.usize(..frame.height));
            frame = Frame::from_fn(frame.width, frame.height, |x, y| {
                if x >= left || y >= top {
                    &whole
                } else {
                    &frame
                }
                .get(x, y)
            });
            let allowance = Allowance {
                tolerance: [0, 1, 2, 7, 255][random.usize(..5)],
                bytes: random.usize(..frame.rgb.len() / 2),
            };
            buffer.compress(&frame, allowance, random.u8(..4) == 0);
        }
    }
}

#[test]
fn text_cartoons_and_footage_all_gain_and_noise_loses_nothing() {
    let mut buffer = Buffer::of(testing::example("hub75-128x64", ""));
    let display = buffer.display.clone();
    for (kind, frame, least) in [
        ("text", testing::ticker(&display, 0), 2.0),
        ("cartoon", testing::cartoon(&display, 0), 1.5),
        ("film", testing::footage(&display, 0, 1.0), 1.5),
        ("grainy film", testing::footage(&display, 0, 8.0), 1.25),
        ("noise", testing::noise(&display, 0), 1.0),
    ] {
        buffer.codes = None;
        let raw = buffer
            .columns
            .raw(&buffer.columns.codes(&frame), None, false);
        let (bytes, _) = buffer.compress(&frame, Allowance::EXACT, false);
        let gain = raw.batch.wire_bytes() as f64 / bytes as f64;
        assert!(gain >= least, "{kind}: {gain}");
        assert_eq!(buffer.compress(&frame, Allowance::EXACT, false), (0, 0));
    }
}

#[test]
fn a_frame_gives_up_only_what_its_bytes_need() {
    let mut buffer = Buffer::of(testing::example("hub75-128x64", ""));
    let frame = testing::footage(&buffer.display, 0, 1.0);
    let mut send = |tolerance, bytes| {
        buffer.codes = None;
        buffer.compress(&frame, Allowance { tolerance, bytes }, false)
    };
    let [exact, within_1, within_2] = [0, 1, 2].map(|tolerance| send(tolerance, 0).0);
    assert_eq!(send(8, exact), (exact, 0));
    for (bytes, needed) in [((exact + within_1) / 2, 1), ((within_1 + within_2) / 2, 2)] {
        let (used, error) = send(8, bytes);
        // The tolerance changes only between packets.
        assert!(used.abs_diff(bytes) < 528, "{used} of {bytes}");
        assert_eq!(
            error, needed,
            "{exact}, {within_1} or {within_2} bytes, and {used} used"
        );
    }
}

#[test]
fn a_still_picture_becomes_exact_within_each_frames_bytes() {
    let mut buffer = Buffer::of(testing::example("hub75-128x64", ""));
    let frame = testing::footage(&buffer.display, 0, 1.0);
    let allowance = Allowance {
        tolerance: 2,
        bytes: 10_000,
    };
    let sent = [(); 4].map(|()| buffer.compress(&frame, allowance, false));
    assert!(sent.iter().all(|&(bytes, _)| bytes < 10_500), "{sent:?}");
    assert_eq!((sent[0].1, sent[3].1), (2, 0), "{sent:?}");
}
