use super::*;
use chainlight_spec::{display::Display, protocol::Op};

const HUB75: &str =
    "board.layout=hub75 panel.scan_rows=8 panel.lanes=6 panel.color_wiring=separate";
/// Its rows of 64 positions end in the middle of the colour pattern, and have a spare output.
const RAGGED: &str = "board.layout=hub75 panel.scan_rows=8 panel.lanes=2 panel.width=21";

/// A back buffer that obeys commands as the protocol says.
struct Buffer {
    map: Map,
    plan: Plan,
    columns: Columns,
    codes: Option<Vec<u8>>,
}

impl Buffer {
    fn new(overrides: &str) -> Self {
        let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
        let display = Display::parse(Display::DEMO, &overrides, &|name| Err(name.into())).unwrap();
        let plan = Plan::new(&display).unwrap();
        let map = display.map;
        Self {
            columns: Columns::new(&map, &plan),
            map,
            plan,
            codes: None,
        }
    }

    /// Runs the first command of `body`, and gives its length.
    fn obey(&self, body: &[u8], codes: &mut [u8]) -> usize {
        let word = |at: usize| usize::from(u16::from_le_bytes([body[at], body[at + 1]]));
        let lanes = self.map.lanes;
        let data = &body[HEADER_BYTES..];
        let first = word(2) / self.plan.planes * lanes;
        let outputs = &mut codes[first..][..word(4) * lanes];
        let fill = body[0] == Op::Fill as u8;
        for (index, code) in outputs.iter_mut().enumerate() {
            let phase = usize::from(body[1]) + index / lanes;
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
        HEADER_BYTES + if fill { 3 } else { outputs.len() }
    }

    /// Sends `frame`, checks that every LED then has its value, and gives the bytes that it took.
    #[track_caller]
    fn update(&mut self, frame: &Frame) -> usize {
        let mut batch = Batch::default();
        let wanted = self.columns.codes(frame);
        self.columns
            .encode(&wanted, self.codes.as_deref(), &mut batch);
        let mut codes = self.codes.take().unwrap_or(vec![99; wanted.len()]);
        for body in &batch.bodies {
            let mut done = 0;
            while done < body.bytes.len() {
                done += self.obey(&body.bytes[done..], &mut codes);
            }
        }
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
