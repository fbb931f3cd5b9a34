//! Reads the chains back, in packets that the board and the USB bridge can buffer.

use super::DiagError;
use crate::device::Device;
use chainlight_spec::{display::Display, probe::Script};

/// The most words in a reply. Even with every byte escaped they fit the FTDI's 4 KiB.
const REPLY_WORDS: usize = 1000;

/// The most passes in a packet. At 200 bytes each they would still fit the board's FIFO.
const PACKET_PASSES: usize = 16;

/// Passes that each put something into the chains, which is then shifted out.
pub struct Reading<'a> {
    pub passes: usize,
    /// Words of SDO in each pass.
    pub length: usize,
    /// The SDI levels that are shifted in while they are read.
    pub sdi: u32,
    /// Preparing a pass takes so many commands that it needs a packet of its own.
    pub bulky: bool,
    /// Begins each packet.
    pub enter: &'a dyn Fn(&mut Script),
    /// Begins the pass of this number. It runs again for each part of a pass too long for a reply.
    pub prepare: &'a dyn Fn(&mut Script, usize),
    /// Ends each packet.
    pub leave: &'a dyn Fn(&mut Script),
}

impl<'a> Reading<'a> {
    /// Passes in normal mode, with zeros going in.
    pub fn new(passes: usize, length: usize, prepare: &'a dyn Fn(&mut Script, usize)) -> Self {
        Self {
            passes,
            length,
            sdi: 0,
            bulky: false,
            enter: &|_| {},
            prepare,
            leave: &|_| {},
        }
    }
}

pub struct Reader<'a> {
    pub device: &'a mut Device,
    pub display: &'a Display,
    pub cancelled: &'a dyn Fn() -> bool,
}

impl Reader<'_> {
    pub fn check_cancelled(&self) -> Result<(), DiagError> {
        if (self.cancelled)() {
            return Err(DiagError::Cancelled);
        }
        Ok(())
    }

    /// The words of all passes, in order.
    pub fn read(&mut self, reading: &Reading) -> Result<Vec<u16>, DiagError> {
        let Reading { length, sdi, .. } = *reading;
        let starts = |pass| (0..length).step_by(REPLY_WORDS).map(move |at| (pass, at));
        let parts: Vec<_> = (0..reading.passes).flat_map(starts).collect();
        let mut words = Vec::new();
        let most = if reading.bulky { 1 } else { PACKET_PASSES };
        for packet in parts.chunks((REPLY_WORDS / length).clamp(1, most)) {
            self.check_cancelled()?;
            let mut script = Script::new(self.display, &self.device.plan().clocking, false);
            (reading.enter)(&mut script);
            for &(pass, start) in packet {
                (reading.prepare)(&mut script, pass);
                script.shift(sdi, start);
                script.capture(sdi, REPLY_WORDS.min(length - start));
            }
            (reading.leave)(&mut script);
            words.extend(self.device.probe(&script)?);
        }
        Ok(words)
    }
}

/// One lane's bit of each word.
pub fn bits(words: &[u16], lane: usize) -> impl Iterator<Item = bool> + '_ {
    words.iter().map(move |word| word >> lane & 1 == 1)
}
