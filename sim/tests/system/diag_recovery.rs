//! However a test ends, the chips are in normal mode and the picture is back.

use super::diag::{SHORT, multiplexed, sign};
use chainlight::testing::{
    self, Device, DiagError, Diagnostic, Frame, LinkError, LinkOptions, Rig, VirtualWire, Wire,
};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::display::Display;
use std::{cell::Cell, io, time::Duration};

/// Which outputs give light, once the board has done what it was sent.
fn lit(rig: &Rig) -> Vec<bool> {
    let mut board = rig.board();
    board.run(Duration::from_millis(6));
    let light = board.expose(rig.period() * 2).light;
    light.iter().map(|&light| light > 0.0).collect()
}

/// A board that shows a picture, and the outputs that this lights.
fn showing(display: Display) -> (Rig, Vec<bool>) {
    let mut rig = Rig::new(display);
    let map = &rig.display.map;
    let mut random = fastrand::Rng::with_seed(4);
    let frame = Frame::from_fn(map.width, map.height, |_, _| [random.u8(..2) * 255; 3]);
    rig.show(&frame);
    let picture = lit(&rig);
    assert!(picture.contains(&true) && picture.contains(&false));
    (rig, picture)
}

fn next_host(rig: &Rig, wire: impl Wire + 'static) -> Device {
    Device::connect(
        Box::new(wire),
        rig.display.clone(),
        rig.plan.clone(),
        LinkOptions::default(),
    )
    .unwrap()
}

#[track_caller]
fn assert_back(rig: &Rig, picture: &[bool]) {
    assert!(lit(rig) == picture, "the picture is not back");
    assert!(!rig.board().panel.is_special() && !rig.board().pins().bias);
    assert_eq!(rig.violations(), []);
}

#[test]
fn the_picture_of_an_earlier_host_is_back_after_each_test() {
    for display in [sign("timing.planes=4"), multiplexed("")] {
        let (rig, picture) = showing(display);
        for test in [Diagnostic::Chain, Diagnostic::Open, SHORT] {
            let mut device = next_host(&rig, rig.wire.clone());
            assert_eq!(test.run(&mut device, &|| false).unwrap().faults, []);
            assert_back(&rig, &picture);
        }
    }
}

#[test]
fn a_blank_display_is_tested_and_stays_blank() {
    let (mut rig, picture) = showing(sign("timing.planes=4"));
    rig.device.channel.stop().unwrap();
    let report = Diagnostic::Open.run(&mut rig.device, &|| false).unwrap();
    assert_eq!(report.faults, []);
    assert_back(&rig, &vec![false; picture.len()]);
}

#[test]
fn the_picture_is_back_after_a_test_is_cancelled_between_its_rows() {
    let (mut rig, picture) = showing(multiplexed("panel.width=200"));
    let before = rig.board().panel.mode_switches();
    let asked = Cell::new(0);
    // One packet measures, and the rows take two.
    let outcome = SHORT.run(&mut rig.device, &|| asked.replace(asked.get() + 1) == 2);
    assert!(matches!(outcome, Err(DiagError::Cancelled)));
    assert!(rig.board().panel.mode_switches() > before);
    assert_back(&rig, &picture);
}

/// A wire whose host is gone as soon as the chips are in their special mode.
struct Vanishing(VirtualWire);

impl Wire for Vanishing {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn now(&self) -> Duration {
        self.0.now()
    }

    fn is_live(&self) -> bool {
        false
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        if self.0.board().panel.is_special() {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        let soon = self.now() + Duration::from_micros(20);
        self.0.read(buffer, until.min(soon))
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.0.set_baud(baud)
    }

    fn slack(&self) -> Duration {
        self.0.slack()
    }
}

#[test]
fn the_picture_is_back_after_the_host_vanishes_in_the_special_mode() {
    let (rig, picture) = showing(sign("timing.planes=4"));
    let mut device = next_host(&rig, Vanishing(rig.wire.clone()));
    let outcome = SHORT.run(&mut device, &|| false);
    assert!(matches!(
        outcome,
        Err(DiagError::Link(LinkError::Lost { .. }))
    ));
    assert!(rig.board().panel.is_special() && rig.board().pins().bias);
    assert_back(&rig, &picture);
}

#[test]
fn a_refused_test_sends_nothing() {
    let mut rig = Rig::new(testing::example("tile-mbi5368", ""));
    let before = rig.device.channel.traffic();
    let outcome = Diagnostic::Open.run(&mut rig.device, &|| false);
    assert!(matches!(outcome, Err(DiagError::Chip { .. })));
    assert_eq!(rig.device.channel.traffic(), before);
}
