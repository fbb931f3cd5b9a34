//! Open Pixel Control.

use super::Ignored;

const HEADER_BYTES: usize = 4;
const SET_PIXELS: u8 = 0;

/// Cuts a stream into messages, however its reads split and join them.
#[derive(Default)]
pub struct Splitter(Vec<u8>);

impl Splitter {
    /// Gives `take` each message that `bytes` complete. It keeps less than one message.
    pub fn push(&mut self, bytes: &[u8], mut take: impl FnMut(&[u8])) {
        self.0.extend(bytes);
        let mut rest = &self.0[..];
        while let [_, _, high, low, ..] = *rest
            && let Some((message, after)) =
                rest.split_at_checked(HEADER_BYTES + usize::from(u16::from_be_bytes([high, low])))
        {
            take(message);
            rest = after;
        }
        self.0.drain(..self.0.len() - rest.len());
    }

    pub fn is_inside_a_message(&self) -> bool {
        !self.0.is_empty()
    }
}

/// The whole pixels of a message. The display is channel 1, and 0 is every channel.
pub fn parse(message: &[u8]) -> Result<&[u8], Ignored> {
    match message {
        [0 | 1, SET_PIXELS, _, _, data @ ..] if data.len() >= 3 => {
            Ok(data.as_chunks::<3>().0.as_flattened())
        }
        [2..=255, SET_PIXELS, ..] => Err(Ignored::OutOfRange),
        [] | [_] | [_, SET_PIXELS, ..] => Err(Ignored::Short),
        _ => Err(Ignored::Unknown),
    }
}
