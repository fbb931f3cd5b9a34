//! WallRig boards that show one canvas.

use chainlight::testing::{
    self, Frame, LinkOptions, Part, Recovery, SMALL_STATIC, Screen, VirtualWire, Wall, Wire,
};
use chainlight_sim::board::{Exposure, VirtualBoard};
use chainlight_spec::{display::Display, plan::Plan};
use std::{
    sync::mpsc::{Receiver, channel},
    time::Duration,
};

const MS: Duration = Duration::from_millis(1);

/// Each board has 4x16 pixels of the 8x32.
const TILE: (usize, usize) = (4, 16);

struct WallRig {
    display: Display,
    parts: Vec<Part>,
    wall: Wall,
    wires: Vec<VirtualWire>,
    exposures_by_board: Vec<Receiver<Exposure>>,
    /// The port of each note, and whether it said that the board is back.
    notes: Receiver<(String, bool)>,
}

impl WallRig {
    fn new(overrides: &str, prepare: impl Fn(usize, &VirtualWire)) -> Self {
        let overrides = format!("panel.width=4 wall.across=2 wall.down=2 {overrides}");
        let display = testing::display(SMALL_STATIC, &overrides);
        let plain = |display| Part {
            plan: Plan::plain(&display),
            display,
        };
        let parts: Vec<_> = display.boards().map(plain).collect();
        let mut wires = Vec::new();
        let mut exposures_by_board = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let (mut wire, (sender, exposures)) = (testing::power_on(&part.display), channel());
            wire.name = index.to_string();
            wire.board()
                .on_exposure(Box::new(move |exposure| drop(sender.send(exposure))));
            prepare(index, &wire);
            wires.push(wire);
            exposures_by_board.push(exposures);
        }
        let (note, notes) = channel();
        let recovery = Recovery {
            notify: Box::new(move |port, cause| drop(note.send((port.into(), cause.is_none())))),
            ..Recovery::default()
        };
        let links = wires
            .iter()
            .map(|wire| Box::new(wire.clone()) as Box<dyn Wire>);
        let wall = Wall::connect(
            links.collect(),
            parts.clone(),
            LinkOptions::default(),
            recovery,
        )
        .unwrap();
        Self {
            display,
            parts,
            wall,
            wires,
            exposures_by_board,
            notes,
        }
    }

    fn speckle(&self, seed: u64) -> Frame {
        let mut frame = testing::noise(&self.display, seed);
        frame
            .rgb
            .iter_mut()
            .for_each(|code| *code = (*code & 1) * 255);
        frame
    }

    /// Shows `frame`, and gives its exposure on each of `boards`.
    fn show(&mut self, frame: &Frame, boards: &[usize]) -> Vec<Exposure> {
        self.wall.show(frame).unwrap();
        self.wall.flush().unwrap();
        self.wall.idle(self.wall.now() + MS).unwrap();
        let last = |&board: &usize| self.exposures_by_board[board].try_iter().last().unwrap();
        boards.iter().map(last).collect()
    }

    /// Checks that each of `boards` lights its own quarter of `frame`, and gives how far apart in
    /// time they began.
    #[track_caller]
    fn assert_shows(&mut self, frame: &Frame, boards: &[usize]) -> Duration {
        let exposures = self.show(frame, boards);
        // Any one board's wiring, with no knowledge of the wall.
        let tile = testing::display(SMALL_STATIC, "panel.width=4").map;
        for (&board, exposure) in boards.iter().zip(&exposures) {
            let (left, top) = [(0, 0), (4, 0), (0, 16), (4, 16)][board];
            let wanted = Frame::from_fn(TILE.0, TILE.1, |x, y| frame.get(left + x, top + y));
            let seen = exposure.to_rgb(&tile, self.parts[board].plan.white);
            assert_eq!(seen, wanted.rgb, "board {board}");
        }
        let starts = || exposures.iter().map(|exposure| exposure.at);
        starts().max().unwrap() - starts().min().unwrap()
    }

    /// Lets time pass until a board is back.
    fn wait_for_return(&mut self) -> String {
        for _ in 0..2000 {
            self.wall.idle(self.wall.now() + MS / 4).unwrap();
            if let Ok((port, true)) = self.notes.try_recv() {
                return port;
            }
        }
        panic!("no board came back");
    }
}

#[test]
fn boards_swap_together_though_one_takes_far_longer_to_load() {
    let mut four = WallRig::new("", |board, wire| {
        wire.board().set_latency(MS);
        // Its share of a frame takes 2 ms longer on the wire.
        if board == 2 {
            wire.board().line().max_baud = 1_000_000;
        }
    });
    for seed in 0..3 {
        let skew = four.assert_shows(&four.speckle(seed), &[0, 1, 2, 3]);
        assert!(skew < MS / 4, "{skew:?}");
    }
    assert_eq!(four.notes.try_iter().count(), 0);
    four.wall.finish().unwrap();
}

#[test]
fn an_unplugged_board_stops_no_other_and_rejoins() {
    let mut four = WallRig::new("", |_, _| ());
    four.assert_shows(&four.speckle(0), &[0, 1, 2, 3]);
    four.wires[1].board().unplug(8 * MS);
    let start = four.wall.now();
    let frame = four.speckle(1);
    four.assert_shows(&frame, &[0, 2, 3]);
    assert!(four.wall.now() < start + 3 * MS);
    assert_eq!(four.notes.try_recv().unwrap(), ("1".into(), false));

    assert_eq!(four.wait_for_return(), "1");
    let skew = four.assert_shows(&four.speckle(2), &[0, 1, 2, 3]);
    assert!(skew < MS / 4, "{skew:?}");
    four.wall.finish().unwrap();
}

#[test]
fn a_board_that_falls_silent_holds_the_others_up_once_and_is_named_at_the_end() {
    let mut four = WallRig::new("", |_, _| ());
    four.assert_shows(&four.speckle(0), &[0, 1, 2, 3]);
    four.wires[3].board().set_locked(false);
    four.assert_shows(&four.speckle(1), &[0, 1, 2]);
    assert_eq!(four.notes.try_recv().unwrap(), ("3".into(), false));
    let start = four.wall.now();
    four.assert_shows(&four.speckle(2), &[0, 1, 2]);
    assert!(four.wall.now() < start + 3 * MS);
    four.wires[3].board().unplug(Duration::MAX);
    assert!(
        four.wall
            .finish()
            .unwrap_err()
            .to_string()
            .contains("port 3")
    );
}

#[test]
fn one_board_at_its_current_limit_dims_all_alike() {
    let mut four = WallRig::new("power.limit_amps=0.8", |_, _| ());
    let frame = Frame::from_fn(8, 32, |x, y| {
        [255 * u8::from((x < 4 && y < 16) || (x, y) == (7, 31)); 3]
    });
    let brightest = |exposure: &Exposure| exposure.light.iter().copied().fold(0.0, f64::max);
    let exposures = four.show(&frame, &[0, 3]);
    let full = brightest(&exposures[0]);
    let sparse = brightest(&exposures[1]);
    assert!(
        full > 0.0 && full < four.parts[0].plan.white / 2.0,
        "{full}"
    );
    assert!((sparse / full - 1.0).abs() < 0.01, "{sparse} and {full}");
}

#[test]
fn a_wait_with_no_end_lasts_until_the_boards_are_lost() {
    let mut four = WallRig::new("", |_, _| ());
    four.assert_shows(&four.speckle(0), &[0, 1, 2, 3]);
    for wire in &four.wires {
        wire.board().unplug(Duration::MAX);
    }
    let error = four.wall.idle(Duration::MAX).unwrap_err().to_string();
    assert!(error.contains("lost"), "{error}");
}

#[test]
fn a_tolerance_reaches_every_board_and_ends_with_the_last_frame() {
    let mut rig = WallRig::new("color.curve=linear", |_, _| ());
    let frame = testing::footage(&rig.display, 0, 2.0);
    let lights = |exposures: &[Receiver<Exposure>], wires: &[VirtualWire]| {
        wires.iter().for_each(|wire| wire.board().finish_exposure());
        let codes =
            |light: Vec<f64>| Vec::from_iter(light.iter().map(|light| (light * 1e4) as u32));
        let last = |board: &Receiver<Exposure>| codes(board.try_iter().last().unwrap().light);
        Vec::from_iter(exposures.iter().map(last))
    };
    rig.wall.set_tolerance(2);
    rig.wall.show(&frame).unwrap();
    rig.wall.flush().unwrap();
    let exact = lights(&rig.exposures_by_board, &rig.wires);

    rig.wall.show(&rig.speckle(1)).unwrap();
    rig.wall.show(&rig.speckle(2)).unwrap();
    rig.wall.show_by(&frame, Some(Duration::ZERO)).unwrap();
    rig.wall.flush().unwrap();
    let late = lights(&rig.exposures_by_board, &rig.wires);
    assert!(late.iter().zip(&exact).all(|(late, exact)| late != exact));
    rig.wall.finish().unwrap();
    assert_eq!(lights(&rig.exposures_by_board, &rig.wires), exact);
}
