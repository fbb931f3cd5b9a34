//! A board that plays a show from its flash, with no host.

mod encoding;
mod faults;
mod handover;
mod playing;

use chainlight::testing::{
    self, AnyWire, Cancelled, Channel, Device, Frame, LinkOptions, Rig, SMALL_HUB75, StoreOptions,
    StoredShow, VirtualWire,
};
use chainlight_sim::board::Exposure;
use chainlight_spec::{display::Display, map::Color, plan::Plan};
use std::{
    sync::mpsc::{Receiver, channel},
    time::Duration,
};

const MS: Duration = Duration::from_millis(1);

/// The time of a frame on a [`small`] display, which is a few periods of its pins.
const FRAME_TIME: Duration = Duration::from_millis(4);

const NO_FRAMES: [usize; 0] = [];

fn small(keys: &str) -> Display {
    testing::display(SMALL_HUB75, &format!("timing.planes=4 {keys}"))
}

/// Frames in which each LED is full on or off. Each has a few pixels of its own, and keeps the rest of the
/// one before, so that it is stored as changes.
fn speckles(display: &Display, count: usize) -> Vec<Frame> {
    let is_grey = (display.map.wired()).all(|(_, led)| led.color == Color::Single);
    let speckle = |seed| {
        let mut frame = testing::noise(display, seed);
        for pixel in frame.rgb.chunks_mut(if is_grey { 3 } else { 1 }) {
            pixel.fill((pixel[0] & 1) * 255);
        }
        frame
    };
    let mut frame = speckle(100);
    let next = |index: usize| {
        let part = frame.rgb.len() / 8;
        let changed = index % 8 * part..(index % 8 + 1) * part;
        frame.rgb[changed.clone()].copy_from_slice(&speckle(index as u64).rgb[changed]);
        frame.clone()
    };
    (0..count).map(next).collect()
}

/// The flash image of one board, with no bitstream.
fn image(display: &Display, frames: &[Frame], time: Duration) -> Vec<u8> {
    let clip = testing::clip(frames.to_vec(), time);
    let show = testing::encode_show(display, clip, StoreOptions::default());
    show.unwrap().boards[0].image(&[])
}

/// The light of each of `frames` when a host sends it to the Verilog.
fn light_over_the_link(display: &Display, frames: &[Frame]) -> Vec<Exposure> {
    let mut rig = Rig::new(display.clone());
    frames.iter().map(|frame| rig.show(frame)).collect()
}

fn is_same_light(a: &Exposure, b: &Exposure) -> bool {
    (a.light.iter().zip(&b.light)).all(|(a, b)| (a - b).abs() < 1e-5)
}

/// A board just out of reset, with an image in its flash.
struct Sign {
    display: Display,
    wire: AnyWire,
    /// The same board, if it has pins.
    verilog: Option<VirtualWire>,
    exposures: Receiver<Exposure>,
}

impl Sign {
    fn verilog(display: &Display, image: &[u8]) -> Self {
        let wire = testing::power_on(display);
        Self::start(display, image, wire.any(), Some(wire))
    }

    fn preview(display: &Display, image: &[u8]) -> Self {
        let wire = testing::power_on_preview(display).any();
        Self::start(display, image, wire, None)
    }

    fn both(display: &Display, image: &[u8]) -> [Self; 2] {
        [Self::verilog(display, image), Self::preview(display, image)]
    }

    fn start(display: &Display, image: &[u8], wire: AnyWire, verilog: Option<VirtualWire>) -> Self {
        let (sender, exposures) = channel();
        let take = move |exposure| drop(sender.send(exposure));
        wire.board().on_exposure(Box::new(take));
        wire.board().program_flash(image);
        Self {
            display: display.clone(),
            wire,
            verilog,
            exposures,
        }
    }

    /// Lets `time` pass, and gives the exposures that have ended since the last call.
    #[track_caller]
    fn run(&self, time: Duration) -> Vec<Exposure> {
        let mut board = self.wire.board();
        board.run(time);
        assert_eq!(board.violations(), []);
        assert_eq!(board.flash_violations(), []);
        self.exposures.try_iter().collect()
    }

    /// Which of the speckle `frames` has just the LEDs that `exposure` lights. An exposure that was cut
    /// short may lack some.
    #[track_caller]
    fn which(&self, frames: &[Frame], exposure: &Exposure) -> usize {
        let seen = exposure.to_rgb(&self.display.map, 0.5);
        let fits = |frame: &Frame| {
            let mut leds = seen.iter().zip(&frame.rgb);
            leds.all(|(&seen, &code)| (seen > 0) == (code > 0) || (!exposure.whole && seen == 0))
        };
        let found = frames.iter().position(fits);
        found.unwrap_or_else(|| panic!("a wrong frame is lit at {:?}", exposure.at))
    }

    /// Lets `time` pass, and gives the number among `frames` of each whole exposure.
    #[track_caller]
    fn frames_in(&self, frames: &[Frame], time: Duration) -> Vec<usize> {
        let mut numbers = Vec::new();
        for exposure in self.run(time) {
            let number = self.which(frames, &exposure);
            numbers.extend(exposure.whole.then_some(number));
        }
        numbers
    }

    /// The number among `frames` of the one on display, which must not change meanwhile. `None` if all is dark.
    #[track_caller]
    fn lit_frame(&self, frames: &[Frame]) -> Option<usize> {
        let exposure = Exposure {
            whole: true,
            ..self.wire.board().expose(FRAME_TIME / 2)
        };
        (!crate::is_dark(&exposure)).then(|| self.which(frames, &exposure))
    }

    /// `None` on the preview.
    fn error_led(&self) -> Option<bool> {
        (self.verilog.as_ref()).map(|wire| wire.board().pins().error_led)
    }

    fn channel(&self) -> Channel {
        Channel::new(Box::new(self.wire.clone()), Cancelled::default())
    }

    /// What `chainlight status` says of the show.
    fn stored_show(&self) -> StoredShow {
        let mut channel = self.channel();
        let identity = channel.identify().unwrap();
        channel.stored_show(identity).unwrap().unwrap()
    }

    fn connect(&self) -> Device {
        let (display, wire) = (self.display.clone(), Box::new(self.wire.clone()));
        let plan = Plan::new(&display).unwrap();
        Device::connect(wire, display, plan, LinkOptions::default()).unwrap()
    }
}

/// Whether `numbers` are a run of 0, 1 and so on, round and round a clip of `count` frames.
fn is_in_order(numbers: &[usize], count: usize) -> bool {
    (numbers.windows(2)).all(|pair| pair[1] == (pair[0] + 1) % count)
}
