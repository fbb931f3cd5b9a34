//! The whole search against the gateware and the chips' pin-level models.

use super::*;
use crate::{
    device::Device,
    frame::Screen,
    link::LinkOptions,
    testing::{VirtualWire, power_on},
};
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
        unimplemented!()
    }
}
