//! A wire to the virtual board that can skip time, or hide features of the bitstream.

use chainlight::testing::{Device, LinkError, LinkOptions, Rig, VirtualWire, Wire};
use chainlight_spec::protocol::{Features, Header, ReplyDecoder};
use std::{
    collections::VecDeque,
    io::{self, Read},
    sync::{Arc, Mutex},
    time::Duration,
};

/// How far the host's clock is ahead of the board's. Seconds of board time take minutes to simulate.
#[derive(Clone, Default)]
pub struct Skipped(Arc<Mutex<Duration>>);

impl Skipped {
    pub fn add(&self, time: Duration) {
        *self.0.lock().unwrap() += time;
    }

    fn total(&self) -> Duration {
        *self.0.lock().unwrap()
    }
}

struct AlteredWire {
    wire: VirtualWire,
    skipped: Skipped,
    features: Features,
    decoder: ReplyDecoder,
    received: VecDeque<u8>,
}

/// Connects the rig's device anew, to a board that reports `features`.
pub fn connect(rig: &mut Rig, features: Features) -> Result<Skipped, LinkError> {
    let skipped = Skipped::default();
    let wire = AlteredWire {
        wire: rig.wire.clone(),
        skipped: skipped.clone(),
        features,
        decoder: ReplyDecoder::default(),
        received: VecDeque::new(),
    };
    let (display, plan) = (rig.display.clone(), rig.plan.clone());
    rig.device = Device::connect(Box::new(wire), display, plan, LinkOptions::default())?;
    Ok(skipped)
}

impl Wire for AlteredWire {
    fn name(&self) -> &str {
        self.wire.name()
    }

    fn now(&self) -> Duration {
        self.wire.now() + self.skipped.total()
    }

    fn is_live(&self) -> bool {
        false
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.wire.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        let count = self
            .wire
            .read(buffer, until.saturating_sub(self.skipped.total()))?;
        for mut reply in buffer[..count]
            .iter()
            .filter_map(|&byte| self.decoder.push(byte))
        {
            if matches!(reply.header, Header::Tagged(_))
                && reply.data == Features::ALL.0.to_le_bytes()
            {
                reply.data = self.features.0.to_le_bytes().into();
            }
            self.received.extend(reply.encode());
        }
        self.received.read(buffer)
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.wire.set_baud(baud)
    }

    fn slack(&self) -> Duration {
        self.wire.slack()
    }
}
