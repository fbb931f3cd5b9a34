//! What stands for the virtual boards in a build that has none.

use super::{Error, ErrorKind};
use crate::{frame::Frame, link::Wire, wall::Part};
use std::time::Duration;

pub enum Boards {}

impl Boards {
    pub fn start(_: &[Part]) -> Result<Self, Error> {
        Err(ErrorKind::Unsupported
            .because("this build has no virtual board; turn on chainlight's `sim` feature"))
    }

    pub fn wires(&self) -> Vec<Box<dyn Wire>> {
        match *self {}
    }

    pub fn photograph(&self, _: impl Iterator<Item = Duration>, _: &mut Frame) {
        match *self {}
    }
}
