//! The whole search against the gateware and the chips' pin-level models.

use super::{super::tester::MAX_BRIGHTNESS, *};
use crate::{
    device::{Device, Screen},
    link::LinkOptions,
    testing::{VirtualWire, noise, power_on},
};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::plan::Plan;
use std::time::Duration;

/// Of the brightest LED's light, the share under which an eye takes an LED for dark.
const VISIBLE: f64 = 0.05;

pub struct VirtualPanel {
    map: Map,
    pub wire: VirtualWire,
    device: Device,
    /// The greatest share of the time for which OE has been asserted, under any picture.
    highest_duty: f64,
}

impl VirtualPanel {
    pub fn new(truth: &Display) -> Self {
        let wire = power_on(truth);
        // Only the board matters here: nothing is loaded before the first picture, which replaces it.
        let link = Box::new(wire.clone());
        let device = Device::connect(
            link,
            truth.clone(),
            Plan::plain(truth),
            LinkOptions::default(),
        );
        Self {
            map: truth.map.clone(),
            wire,
            device: device.unwrap(),
            highest_duty: 0.0,
        }
    }
}

impl HiddenPanel for VirtualPanel {
    fn map(&self) -> &Map {
        &self.map
    }

    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()> {
        if self.device.display() != display {
            self.device.retune(display.clone(), Plan::new(display)?);
        }
        self.device.show(frame)?;
        self.device.flush()?;

        let mut board = self.wire.board();
        let (until, mut ticks, mut lit) = (board.now() + self.device.period(), 0, 0);
        while board.now() < until {
            board.run(Duration::from_nanos(1));
            ticks += 1;
            lit += u32::from(board.pins().lit != 0);
        }
        self.highest_duty = self.highest_duty.max(f64::from(lit) / f64::from(ticks));
        Ok(())
    }

    fn light(&mut self) -> Vec<bool> {
        let light = self.wire.board().expose(self.device.period()).light;
        let brightest = light.iter().copied().fold(0.0, f64::max);
        light.iter().map(|&led| led > VISIBLE * brightest).collect()
    }

    fn power_cycle(&mut self) {
        self.wire.board().panel.power_cycle();
    }
}

/// The settings of a small panel at full brightness, and then `settings`.
fn bright(settings: &str) -> String {
    format!("panel.width=8; panel.height=8; timing.planes=3; color.brightness=1; {settings}")
}

/// Runs `identify`, and checks what holds for any panel.
#[track_caller]
fn search(start: &Draft, truth: &Display) -> (Result<Identified>, Viewer<VirtualPanel>) {
    let mut viewer = Viewer::new(VirtualPanel::new(truth));
    let found = identify(start, &mut viewer);
    let (answers, duty) = (&viewer.answers, viewer.panel.highest_duty);
    assert!(answers.len() <= MAX_QUESTIONS, "{answers:?}");
    // The margin is for the drivers' turn-on delay, by which an OE pulse is longer than its light.
    assert!(
        duty > 0.0 && duty < 1.25 * MAX_BRIGHTNESS,
        "OE is on for {duty} of the time"
    );
    (found, viewer)
}

/// Checks that the new file shows a picture on the panel, once that has lost the words of the search.
#[track_caller]
fn assert_shows_a_picture(found: &Identified, viewer: &mut Viewer<VirtualPanel>) {
    let display = found.draft.load().unwrap();
    let mut picture = noise(&display, 1);
    for code in &mut picture.rgb {
        *code = 255 * (*code & 1);
    }
    viewer.panel.power_cycle();
    viewer.panel.show(&display, &picture).unwrap();
    assert!(viewer.sees(&picture), "{:?}", found.settings);
    assert_eq!(viewer.panel.wire.board().panel.violations(), []);
}

fn assert_found_with_every_row_chip((chip, family): (&str, &str)) {
    let wirings = [
        "panel.colors=rgb",
        "panel.colors=gbr; panel.half_turn=true",
        "panel.colors=bgr",
    ];
    for (index, row_chip) in ROW_CHIPS.into_iter().enumerate() {
        // Five pins serve four lines, and an SM5266P needs more than eight rows to use its banks.
        let (height, scan) = match row_chip {
            "binary" | "lines" | "shift-ac" => (8, "4; panel.wiring=spiral"),
            "shift-ab" => (8, "4"),
            "SM5368" => (8, "8"),
            _ => (16, "16"),
        };
        let chips = format!("driver.chip={chip}; panel.row_select={row_chip}");
        let wiring = wirings[(index + chip.len()) % wirings.len()];
        let (start, truth) = case(
            &bright(&format!("panel.height={height}")),
            &format!("{chips}; {wiring}; panel.scan_rows={scan}"),
        );
        let (found, mut viewer) = search(&start, &truth);
        let found = found.unwrap_or_else(|error| panic!("{chips}: {error}: {:?}", viewer.answers));
        println!("{chips}: {} questions", viewer.answers.len());
        assert_eq!((found.driver_family, found.row_select), (family, row_chip));
        assert!(found.draft.load().unwrap().map == truth.map, "{chips}");
        assert_shows_a_picture(&found, &mut viewer);
    }
}

#[test]
fn a_plain_driver_is_found_with_every_row_chip() {
    assert_found_with_every_row_chip(DRIVERS[0]);
}

#[test]
fn an_mbi5124_is_found_as_plain_with_every_row_chip() {
    assert_found_with_every_row_chip(DRIVERS[1]);
}

#[test]
fn the_fm6126a_family_is_found_with_every_row_chip() {
    assert_found_with_every_row_chip(DRIVERS[2]);
}

#[test]
fn a_dp3246_is_found_with_every_row_chip() {
    assert_found_with_every_row_chip(DRIVERS[3]);
}

#[test]
fn an_fm6127_is_found_with_every_row_chip() {
    assert_found_with_every_row_chip(DRIVERS[4]);
}

#[test]
fn wrong_chips_in_the_file_are_replaced() {
    for (named, hidden, family, power_cycles) in [
        // This driver ignores the latch, and shows old data.
        ("driver.chip=FM6126A", "driver.chip=MBI5124", "plain", 1),
        // The words of the one enable the other, which still takes no data.
        ("driver.chip=FM6127", "driver.chip=FM6126A", "FM6126A", 1),
        ("driver.chip=DP3246", "driver.chip=FM6127", "FM6127", 1),
        // Every probe lights the right LED, and only the last picture is wrong.
        (
            "panel.row_select=SM5266P",
            "panel.row_select=binary",
            "plain",
            0,
        ),
        (
            "panel.row_select=lines",
            "panel.row_select=binary",
            "plain",
            0,
        ),
        (
            "panel.row_select=shift-ac",
            "panel.row_select=SM5368",
            "plain",
            0,
        ),
    ] {
        let start = bright(&format!("panel.width=16; panel.height=4; {named}"));
        let (start, truth) = case(&start, &format!("{hidden}; panel.scan_rows=4"));
        let (found, mut viewer) = search(&start, &truth);
        let found = found.unwrap_or_else(|error| panic!("{named}: {error}: {:?}", viewer.answers));
        assert_eq!(
            (found.driver_family, viewer.power_cycles),
            (family, power_cycles),
            "{named}"
        );
        assert_shows_a_picture(&found, &mut viewer);
    }
}

#[test]
fn a_panel_that_never_lights_is_sent_to_the_name_on_its_chips() {
    let unknown = "driver.chip=generic; driver.startup=1234@7; panel.scan_rows=4";
    let (start, truth) = case(&bright("version=1"), unknown);
    let (found, viewer) = search(&start, &truth);
    assert_eq!(viewer.answers[1..], [Answer::Dark; 5]);
    let error = found.err().unwrap().to_string();
    for part in ["stays dark", "read the name", "PWM driver", "off and on"] {
        assert!(error.contains(part), "{error}");
    }
    assert!(!error.contains("chainlight flash"), "{error}");
}
