//! A wire to the virtual board that counts the packets of compressed columns.

use chainlight::testing::{Device, LinkError, LinkOptions, Rig, VirtualWire, Wire};
use chainlight_spec::protocol::{HEADER_BYTES, Op};
use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

/// Whether the first command of a packet in COBS, other than fills, is `Compressed`.
fn is_compressed(mut encoded: &[u8]) -> bool {
    let mut packet = Vec::new();
    while let Some((block, rest)) =
        (encoded.first()).and_then(|&length| encoded.split_at_checked(length.into()))
    {
        packet.extend(&block[1..]);
        packet.extend((block.len() < 255).then_some(0));
        encoded = rest;
    }
    let mut opcodes = packet.into_iter().skip(1).step_by(HEADER_BYTES + 3);
    opcodes.find(|&opcode| opcode != Op::Fill as u8) == Some(Op::Compressed as u8)
}

#[derive(Clone, Default)]
pub struct Tap(Arc<AtomicUsize>);

impl Tap {
    /// Connects the rig's device anew, through a tap.
    pub fn connect(rig: &mut Rig) -> Self {
        let tap = Self::default();
        let wire = Box::new(TappedWire {
            wire: rig.wire.clone(),
            tap: tap.clone(),
            packet: Vec::new(),
        });
        let (display, plan) = (rig.display.clone(), rig.plan.clone());
        rig.device = Device::connect(wire, display, plan, LinkOptions::default()).unwrap();
        tap
    }

    pub fn compressed_packets(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }
}

struct TappedWire {
    wire: VirtualWire,
    tap: Tap,
    /// What has been written since the last delimiter.
    packet: Vec<u8>,
}

impl Wire for TappedWire {
    fn name(&self) -> &str {
        self.wire.name()
    }

    fn now(&self) -> Duration {
        self.wire.now()
    }

    fn is_live(&self) -> bool {
        false
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.wire.write(bytes)?;
        for &byte in &bytes[..count] {
            if byte != 0 {
                self.packet.push(byte);
            } else if is_compressed(&std::mem::take(&mut self.packet)) {
                self.tap.0.fetch_add(1, Ordering::Relaxed);
            }
        }
        Ok(count)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        self.wire.read(buffer, until)
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.wire.set_baud(baud)
    }

    fn reopen(&mut self) -> Result<(), LinkError> {
        self.wire.reopen()
    }

    fn slack(&self) -> Duration {
        self.wire.slack()
    }
}
