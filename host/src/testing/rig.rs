//! A device on a virtual board, with its light.

use super::{Device, Frame, LinkOptions, VirtualWire, or_panic, waves};
use chainlight_sim::{
    board::{Board, Exposure, VirtualBoard},
    engine::EngineKind,
    figures::Figures,
    panel::Violation,
    pins::Pins,
    preview::Preview,
};
use chainlight_spec::{display::Display, plan::Plan};
use parking_lot::MutexGuard;
use std::{
    env,
    sync::mpsc::{Receiver, channel},
    time::Duration,
};

/// A board just out of reset, that no host has spoken to.
#[track_caller]
pub fn power_on(display: &Display) -> VirtualWire {
    power_on_with(EngineKind::Verilator, display)
}

/// As [`power_on`], with another engine.
#[track_caller]
pub fn power_on_with(engine: EngineKind, display: &Display) -> VirtualWire {
    let wire = VirtualWire::new(or_panic(Board::new(engine, display, &|| ())));
    if let Some(folder) = env::var_os("CHAINLIGHT_WAVES").filter(|folder| !folder.is_empty()) {
        or_panic(waves::record(&wire, folder.as_ref()));
    }
    wire
}

/// A preview just out of reset. It does not keep real time, so its figures are exact.
pub fn power_on_preview(display: &Display) -> VirtualWire<Preview> {
    VirtualWire::new(Preview::new(display))
}

/// A device on a Verilator board.
pub struct Rig {
    pub display: Display,
    pub plan: Plan,
    pub device: Device,
    pub wire: VirtualWire,
    exposures: Receiver<Exposure>,
}

impl Rig {
    /// Powers a board on and connects at 12 Mbaud. The plan is loaded with the first frame.
    #[track_caller]
    pub fn new(display: Display) -> Self {
        let plan = or_panic(Plan::new(&display));
        Self::connect(power_on(&display), display, plan)
    }

    /// As [`Rig::new`], for a board that is already on, or a plan made by hand.
    #[track_caller]
    pub fn connect(wire: VirtualWire, display: Display, plan: Plan) -> Self {
        let (sender, exposures) = channel();
        wire.board()
            .on_exposure(Box::new(move |exposure| drop(sender.send(exposure))));
        let link = Box::new(wire.clone());
        let device = Device::connect(link, display.clone(), plan.clone(), LinkOptions::default());
        Self {
            device: or_panic(device),
            display,
            plan,
            wire,
            exposures,
        }
    }

    /// The board. The device blocks for as long as this is held.
    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.wire.board()
    }

    /// Shows `frame`, and gives one period of its light.
    #[track_caller]
    pub fn show(&mut self, frame: &Frame) -> Exposure {
        or_panic(self.device.show(frame));
        let last = self.exposures().pop();
        last.expect("the board showed no frame")
    }

    /// Waits for all that was sent, and gives an exposure of each frame shown since the last call.
    #[track_caller]
    pub fn exposures(&mut self) -> Vec<Exposure> {
        or_panic(self.device.channel.drain());
        self.board().finish_exposure();
        self.exposures.try_iter().collect()
    }

    /// An exposure as a picture in sRGB.
    pub fn picture(&self, exposure: &Exposure) -> Frame {
        let map = &self.display.map;
        Frame {
            width: map.width,
            height: map.height,
            rgb: exposure.to_rgb(map, self.plan.white),
        }
    }

    /// The period of the pins, by the plan.
    pub fn period(&self) -> Duration {
        let ticks = self.plan.schedule.timeline(&self.plan.clocking).period;
        Duration::from_secs(ticks) / self.display.board.core_hz
    }

    /// Measures the frame on show. Its pulses stay in the panel's recording.
    #[track_caller]
    pub fn figures(&self) -> Figures {
        let mut board = self.board();
        board.panel.record(true);
        board.run(self.period().mul_f64(2.1));
        board.panel.record(false);
        or_panic(Figures::measure(board.panel.recording()))
    }

    /// Lets `time` pass, and gives the pins after each clock.
    pub fn pins(&self, time: Duration) -> Vec<Pins> {
        let mut board = self.board();
        let until = board.now() + time;
        let mut pins = Vec::new();
        while board.now() < until {
            board.run(Duration::from_nanos(1));
            pins.push(board.pins());
        }
        pins
    }

    /// The datasheet's rules that the pins have broken since power-on.
    pub fn violations(&self) -> Vec<Violation> {
        self.board().panel.violations().to_vec()
    }
}
