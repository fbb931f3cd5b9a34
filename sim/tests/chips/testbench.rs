//! The testbench: a panel model, and the pin sequences that the tests drive it with.

use std::path::Path;

use chainlight_sim::panel::{Panel, Parameter};
use chainlight_sim::pins::Pins;
use chainlight_spec::chip::CHIPS;
use chainlight_spec::display::Display;
use chainlight_spec::layout::Layout;
use chainlight_spec::map::{Color, Led, Map};

use crate::waves::{self, Waveform};

pub const NS: u64 = 1_000;
pub const US: u64 = 1_000_000;

/// A display of MBI5025s at 5 V with an LED on every output.
pub fn display(lanes: usize, groups: usize, rows: usize, positions: usize) -> Display {
    let mut display = Display::demo();
    let ports = &mut display.board.layout.pinout;
    ports.data_pins = lanes;
    ports.groups = groups;
    let (width, height) = (positions * lanes, rows);
    let led = |i: usize| Led {
        x: (i % width) as u16,
        y: (i / width) as u16,
        color: Color::Single,
    };
    display.map = Map {
        width,
        height,
        lanes,
        rows,
        positions,
        leds: (0..width * height).map(led).map(Some).collect(),
    };
    at_supply(display, 5.0)
}

/// As [`display`], on the first `lanes` of a built-in layout.
pub fn on_layout(name: &str, lanes: usize, rows: usize, positions: usize) -> Display {
    let mut display = display(lanes, 1, rows, positions);
    display.board.layout = Layout::builtin(name).unwrap();
    display
}

pub fn at_supply(mut display: Display, vdd: f64) -> Display {
    let mut chips = CHIPS.iter();
    display.driver.chip = chips
        .find(|c| c.name == "MBI5025" && c.vdd == vdd)
        .unwrap()
        .clone();
    display
}

pub struct Testbench {
    pub panel: Panel,
    pub now: u64,
    pins: Pins,
    waveform: Option<Waveform>,
}

impl Drop for Testbench {
    fn drop(&mut self) {
        if let Some(waveform) = self.waveform.take() {
            waveform.finish(self.now, &self.panel);
        }
    }
}

impl Testbench {
    pub fn new(display: &Display) -> Self {
        Self::with_waves(display, waves::folder().as_deref())
    }

    /// As [`Testbench::new`], with the folder for the waveform given.
    pub fn with_waves(display: &Display, folder: Option<&Path>) -> Self {
        let panel = Panel::new(display);
        let pinout = display.board.layout.pinout;
        Self {
            waveform: folder.and_then(|folder| Waveform::create(folder, pinout, &panel)),
            panel,
            now: 0,
            pins: Pins::default(),
        }
    }

    /// Waits `ps`, then changes some pins.
    pub fn after(&mut self, ps: u64, change: impl FnOnce(&mut Pins)) -> &mut Self {
        self.now += ps;
        change(&mut self.pins);
        if let Some(waveform) = &mut self.waveform {
            waveform.record(self.now, &self.pins, &self.panel);
        }
        self.panel.step(self.now, &self.pins);
        self
    }

    /// Waits `ps`, then sets `led_clk_b`.
    pub fn clk_b_after(&mut self, ps: u64, level: bool) -> &mut Self {
        self.pins.clk_b = level;
        self.after(ps, |_| ())
    }

    /// Shifts words in at 25 MHz, in 40 ns each.
    pub fn shift(&mut self, words: &[u16]) -> &mut Self {
        for &word in words {
            self.after(0, |p| p.sdi = word);
            self.after(20 * NS, |p| p.clk = true);
            self.after(20 * NS, |p| p.clk = false);
        }
        self
    }

    /// Latches, in 40 ns.
    pub fn latch(&mut self) -> &mut Self {
        self.after(20 * NS, |p| p.le = true);
        self.after(20 * NS, |p| p.le = false)
    }

    /// Asserts OE now, for `ps`.
    pub fn flash(&mut self, groups: u8, ps: u64) -> &mut Self {
        self.after(0, |p| p.lit = groups).after(ps, |p| p.lit = 0)
    }

    pub fn take(&mut self) -> Vec<f64> {
        self.panel.take_light(self.now)
    }

    pub fn broken(&self) -> Vec<Parameter> {
        let violations = self.panel.violations().iter();
        violations.map(|violation| violation.parameter).collect()
    }
}

/// A display of this chip at 744 ohms, with SDO on every lane.
pub fn of_chip(mut display: Display, name: &str, vdd: f64) -> Display {
    let mut chips = CHIPS.iter();
    display.driver.chip = chips
        .find(|c| c.name == name && c.vdd == vdd)
        .unwrap()
        .clone();
    display.driver.rext_ohms = 744.0;
    display.board.layout.pinout.sdo_lanes = display.map.lanes.min(16);
    display
}

/// Lanes of one-colour LEDs on the chip that these `KEY=VALUE`s of `[driver]` describe.
pub fn described(keys: &str, lanes: usize, positions: usize) -> Display {
    let keys: Vec<_> = keys.split(' ').map(|key| format!("driver.{key}")).collect();
    let mut described = parse(&keys);
    let plain = display(lanes, 1, 1, positions);
    (described.board, described.map) = (plain.board, plain.map);
    described
}

/// A HUB75 panel with these overrides.
pub fn parse(keys: &[String]) -> Display {
    let text = "version = 1\nboard.layout = 'hub75'\ndriver.chip = 'MBI5025'\n\
                panel = { width = 48, height = 8, scan_rows = 4 }";
    Display::parse(text, keys, &|_| Err("no files".into())).unwrap()
}

/// The slow clock of the special modes, which suits every chip.
impl Testbench {
    /// Sets some pins, and gives a rising CLK edge 100 ns later. It takes 300 ns.
    pub fn clock_cycle(&mut self, change: impl FnOnce(&mut Pins)) -> &mut Self {
        self.after(0, change);
        self.after(100 * NS, |p| p.clk = true);
        self.after(100 * NS, |p| p.clk = false);
        self.after(100 * NS, |_| ())
    }

    pub fn send(&mut self, words: &[u16]) -> &mut Self {
        for &word in words {
            self.clock_cycle(|p| p.sdi = word);
        }
        self
    }

    /// Sends `words` with LE high over the last `clocks` of them, or after them if that is none.
    pub fn command(&mut self, words: &[u16], clocks: usize) -> &mut Self {
        let (before, under) = words.split_at(words.len() - clocks);
        self.send(before).after(0, |p| p.le = true).send(under);
        self.after(200 * NS, |p| p.le = false)
            .after(200 * NS, |_| ())
    }

    /// Sends each word, with its clocks under LE, to `chips` chips of 16 outputs on every lane.
    pub fn start_up(&mut self, words: &[(u16, usize)], chips: usize) -> &mut Self {
        for &(word, clocks) in words {
            self.command(&serial(&vec![word; chips], u16::MAX), clocks);
        }
        self
    }

    /// The five edges of a mode switch, for `groups`.
    pub fn switch(&mut self, groups: u8, special: bool) -> &mut Self {
        self.clock_cycle(|_| ())
            .clock_cycle(|p| p.lit = groups)
            .clock_cycle(|p| p.lit = 0);
        self.clock_cycle(|p| p.le = special)
            .clock_cycle(|p| p.le = false)
    }

    /// SDO before each of `count` clocks.
    pub fn read(&mut self, count: usize) -> Vec<u16> {
        let word = |_| {
            let word = self.panel.sdo(self.now);
            self.send(&[0]);
            word
        };
        (0..count).map(word).collect()
    }

    /// Which outputs a pulse lights, in wire order.
    pub fn shown(&mut self) -> Vec<u16> {
        self.after(US, |_| ()).take();
        let light = self.flash(0xF, US).take();
        light.iter().map(|&ns| u16::from(ns > 0.0)).collect()
    }
}

/// Words for lane 0, from digits with the first sent first. Spaces are for the reader.
pub fn bits(digits: &str) -> Vec<u16> {
    let digits = digits.chars().filter(|&digit| digit != ' ');
    digits.map(|digit| u16::from(digit == '1')).collect()
}

/// The bits of `words` on `lanes`, the highest of each first.
pub fn serial(words: &[u16], lanes: u16) -> Vec<u16> {
    let bits = |word: u16| (0..16).rev().map(move |bit| (word >> bit & 1) * lanes);
    words.iter().copied().flat_map(bits).collect()
}
