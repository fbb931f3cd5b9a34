//! What stands for the virtual boards in a build without the `sim` feature. None can be started.

use super::{Setup, White};
use crate::{
    config::Part,
    frame::Frame,
    link::{Cancelled, Wire},
};
use anyhow::{Result, bail};
use std::time::Duration;

pub enum VirtualDisplay {}

impl VirtualDisplay {
    pub fn start(_: &Setup, _: &[Part], _: Cancelled) -> Result<Self> {
        bail!(
            "this build has no virtual board; build chainlight with its `sim` feature, which is on by default"
        )
    }

    pub fn wires(&self) -> Vec<Box<dyn Wire>> {
        match *self {}
    }

    pub fn keeps_real_time(&self) -> bool {
        match *self {}
    }

    pub fn go_live(&self) {
        match *self {}
    }

    pub fn draws_in_terminal(&self) -> bool {
        match *self {}
    }

    pub fn stop_drawing(&self) {
        match *self {}
    }

    pub fn photograph(&self, _: impl IntoIterator<Item = Duration>, _: White) -> Frame {
        match *self {}
    }

    pub fn power_cycle(&self) {
        match *self {}
    }

    #[cfg(feature = "gateware")]
    pub fn play_stored(
        &self,
        _: &[u64],
        _: Duration,
        _: &mut dyn FnMut(u64),
    ) -> Result<Option<Duration>> {
        match *self {}
    }

    pub fn finish(self, _: Duration) -> Result<()> {
        match self {}
    }
}
