//! The header of a stored show, and what a board says over the link of the show in its flash.

use super::{Channel, LinkError, describe};
use chainlight_spec::protocol::{
    Command, Identity, crc32,
    player::{
        COLD_ENTRY, FETCH, FETCHED_WORD, LABEL_BYTES, PLAYER_WORD, PlayerStatus, SHOW_ADDRESS,
        SHOW_VERSION, SIGNATURE, label,
    },
};
use serde::Serialize;
use std::{fmt, time::Duration};

/// The header fills the room before the first packet.
const HEADER_BYTES: usize = COLD_ENTRY - SHOW_ADDRESS;
const NAME_BYTES: usize = 32;

/// The bytes that one packet asks for. It is short, so that it gets through a noisy line and holds a show
/// up for little time.
const FETCH_BYTES: usize = 16;

/// What a show's header says of it. The fields' names are those of its JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ShowHeader {
    pub name: String,
    pub frames: u32,
    /// One pass, to the nearest millisecond.
    pub seconds: f64,
    /// Those of the whole canvas.
    pub width: u16,
    pub height: u16,
    /// Its length in the flash, with the header.
    pub bytes: u32,
}

impl ShowHeader {
    /// The header of a show for the bitstream with `identity`. A long name is cut short.
    #[cfg(feature = "gateware")]
    pub fn encode(&self, identity: Identity) -> Vec<u8> {
        let millis = (self.seconds * 1e3).round() as u32;
        let mut header = label(identity).to_vec();
        header.extend(
            [self.bytes, self.frames, millis]
                .map(u32::to_le_bytes)
                .concat(),
        );
        header.extend([self.width, self.height].map(u16::to_le_bytes).concat());
        let ends = (0..=NAME_BYTES).rev();
        let name = ends.filter_map(|end| self.name.get(..end)).next();
        header.extend(name.unwrap_or_default().bytes());
        header.resize(HEADER_BYTES - size_of::<u32>(), 0);
        header.extend(crc32(&header).to_le_bytes());
        header
    }

    /// The header, and the bitstream that it is for. `None` unless it is whole and of this version.
    pub fn parse(bytes: &[u8]) -> Option<(Self, Identity)> {
        let (fields, crc) = bytes.get(..HEADER_BYTES)?.split_last_chunk()?;
        let word = |at: usize| u16::from_le_bytes([fields[at], fields[at + 1]]);
        let long = |at: usize| u32::from(word(at)) | u32::from(word(at + 2)) << 16;
        let identity = Identity::new(long(6), u32::from(word(10)) * 1000);
        let is_whole =
            crc32(fields) == u32::from_le_bytes(*crc) && fields[..LABEL_BYTES] == label(identity);
        let name = String::from_utf8_lossy(&fields[fields.len() - NAME_BYTES..]);
        let header = Self {
            name: name.trim_end_matches('\0').replace(char::is_control, " "),
            bytes: long(12),
            frames: long(16),
            seconds: f64::from(long(20)) / 1e3,
            width: word(24),
            height: word(26),
        };
        is_whole.then_some((header, identity))
    }
}

impl fmt::Display for ShowHeader {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            name,
            width,
            height,
            seconds,
            ..
        } = self;
        match self.frames {
            1 => write!(f, "\"{name}\", a still at {width}x{height}"),
            frames => write!(
                f,
                "\"{name}\", {frames} frames in {seconds:.2} s at {width}x{height}"
            ),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ShowState {
    /// The flash has no show.
    None,
    Playing,
    /// A host has the display, or has turned it off.
    Stopped,
    /// The show is for another layout, clock or version of the format.
    Unsuitable,
}

/// The show in a board's flash. The fields' names are those of its JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct StoredShow {
    pub state: ShowState,
    /// The header is corrupt, or the board has met a corrupt packet since its last whole pass.
    pub damaged: bool,
    #[serde(flatten)]
    pub header: Option<ShowHeader>,
    /// What an unsuitable show was stored for.
    #[serde(skip)]
    made_for: String,
}

impl StoredShow {
    /// From the first bytes of the show in a board with `identity`.
    fn new(bytes: &[u8], player: PlayerStatus, identity: Identity) -> Self {
        let parsed = ShowHeader::parse(bytes);
        let is_stored = bytes.starts_with(&SIGNATURE);
        let is_this_version = bytes[SIGNATURE.len()..].starts_with(&SHOW_VERSION.to_le_bytes());
        Self {
            state: match player.playing {
                _ if !is_stored => ShowState::None,
                _ if !bytes.starts_with(&label(identity)) => ShowState::Unsuitable,
                true => ShowState::Playing,
                false => ShowState::Stopped,
            },
            damaged: player.damaged || (is_stored && is_this_version && parsed.is_none()),
            made_for: (parsed.as_ref()).map_or("another bitstream".into(), |(_, identity)| {
                describe(*identity)
            }),
            header: parsed.map(|(header, _)| header),
        }
    }

    /// Whether the user has something to mend, which the text then says.
    pub fn is_faulty(&self) -> bool {
        self.damaged || self.state == ShowState::Unsuitable
    }
}

impl fmt::Display for StoredShow {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let show = (self.header.as_ref()).map_or("a show".into(), ShowHeader::to_string);
        match self.state {
            ShowState::None => return f.write_str("none"),
            ShowState::Playing => write!(f, "{show}, playing")?,
            ShowState::Stopped => write!(f, "{show}, not playing")?,
            ShowState::Unsuitable => write!(
                f,
                "{show}, which cannot play because it was stored for {}",
                self.made_for
            )?,
        }
        if self.damaged {
            f.write_str(", and is damaged")?;
        }
        if self.is_faulty() {
            f.write_str(
                "; `chainlight store` replaces it, and `chainlight store --erase` removes it",
            )?;
        }
        Ok(())
    }
}

impl Channel {
    /// The show in the flash of a board with `identity`, which goes on playing. `None` for a bitstream that
    /// has no player.
    pub fn stored_show(&mut self, identity: Identity) -> Result<Option<StoredShow>, LinkError> {
        let Some(player) = PlayerStatus::parse(self.status_word(PLAYER_WORD)?) else {
            return Ok(None);
        };
        let mut bytes = self.fetch(0)?;
        while bytes.starts_with(&SIGNATURE) && bytes.len() < HEADER_BYTES {
            bytes.extend(self.fetch(bytes.len())?);
        }
        Ok(Some(StoredShow::new(&bytes, player, identity)))
    }

    /// [`FETCH_BYTES`] of the show, from `first` on.
    fn fetch(&mut self, first: usize) -> Result<Vec<u8>, LinkError> {
        let mut body = Vec::new();
        for offset in (first..first + FETCH_BYTES).step_by(2) {
            let (address, words) = (FETCH, &[offset as u16]);
            Command::Write { address, words }.encode(&mut body);
            let (first, count) = (FETCHED_WORD, 1);
            Command::Read { first, count }.encode(&mut body);
        }
        let label = "a request for the stored show";
        let reply = self.ask(&body, FETCH_BYTES, Duration::ZERO, label)?;
        let bytes = Some(reply.data).filter(|bytes| bytes.len() == FETCH_BYTES);
        bytes.ok_or_else(|| self.timeout(label))
    }
}

#[cfg(all(test, feature = "gateware"))]
mod tests {
    use super::*;

    fn header(name: &str) -> ShowHeader {
        ShowHeader {
            name: name.into(),
            frames: 70_000,
            seconds: 2800.04,
            width: 128,
            height: 64,
            bytes: 16_000_000,
        }
    }

    #[test]
    fn a_header_reads_back_and_any_flipped_bit_is_noticed() {
        let identity = Identity::new(0x1234_5678, 49_500_000);
        let bytes = header("clip.mp4").encode(identity);
        let wanted = Some((header("clip.mp4"), identity));
        assert_eq!(ShowHeader::parse(&bytes), wanted);
        for bit in 0..8 * HEADER_BYTES {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(ShowHeader::parse(&flipped), None, "bit {bit}");
        }
    }

    #[test]
    fn a_long_name_is_cut_between_characters_and_cannot_steer_a_terminal() {
        let name = |name: &str| {
            let bytes = header(name).encode(Identity::new(1, 48_000_000));
            ShowHeader::parse(&bytes).unwrap().0.name
        };
        assert_eq!(name(&"看板".repeat(9)), "看板".repeat(5));
        assert_eq!(name("a\n\x1b[2Jb"), "a  [2Jb");
    }
}
