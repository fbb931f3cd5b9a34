//! A GIF may have extensions that a decoder does not know, and must skip (GIF89a, section 12). The `image` crate
//! refuses them, so each is relabelled as a comment on its way there. The `gif` crate's option to allow them also
//! allows damaged blocks, and then drops frames with no error.

use std::io::{self, Read, Seek, SeekFrom};

const EXTENSION: u8 = 0x21;
const IMAGE: u8 = 0x2C;
const GRAPHIC_CONTROL: u8 = 0xF9;
const COMMENT: u8 = 0xFE;
const APPLICATION: u8 = 0xFF;

/// The next byte that matters.
#[derive(Clone, Copy)]
enum Field {
    ScreenFlags,
    Introducer,
    Label,
    ImageFlags,
    SubBlockLength,
    None,
}

pub struct KnownBlocks<R> {
    input: R,
    /// How many bytes come before `next`.
    gap: usize,
    next: Field,
}

impl<R> KnownBlocks<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            gap: 10,
            next: Field::ScreenFlags,
        }
    }

    fn visit(&mut self, byte: &mut u8) {
        (self.gap, self.next) = match (self.next, *byte) {
            (Field::ScreenFlags, flags) => (2 + palette_bytes(flags), Field::Introducer),
            (Field::Introducer, EXTENSION) => (0, Field::Label),
            (Field::Introducer, IMAGE) => (8, Field::ImageFlags),
            (Field::Label, GRAPHIC_CONTROL | APPLICATION) => (0, Field::SubBlockLength),
            (Field::Label, _) => {
                *byte = COMMENT;
                (0, Field::SubBlockLength)
            }
            (Field::ImageFlags, flags) => (palette_bytes(flags) + 1, Field::SubBlockLength),
            (Field::SubBlockLength, 0) => (0, Field::Introducer),
            (Field::SubBlockLength, length) => (length.into(), Field::SubBlockLength),
            (Field::Introducer | Field::None, _) => (usize::MAX, Field::None),
        };
    }
}

fn palette_bytes(flags: u8) -> usize {
    if flags & 0x80 == 0 {
        0
    } else {
        6 << (flags & 7)
    }
}

impl<R: Read> Read for KnownBlocks<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let mut at = 0;
        while self.gap < count - at {
            at += self.gap + 1;
            self.visit(&mut buffer[at - 1]);
        }
        self.gap -= count - at;
        Ok(count)
    }
}

/// The decoder asks for this trait and never seeks, so a pipe will do.
impl<R> Seek for KnownBlocks<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
