//! The coded tiles of a HEIF picture, put together as a video with one frame for each.

use heic_rs::{Error, props::ItemProps};

use crate::source::media::container::boxes::Kind;

const TEMPORAL_DELIMITER: [u8; 2] = [0x12, 0];
const START_CODE: [u8; 4] = [0, 0, 0, 1];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    Av1,
    Hevc,
}

impl Codec {
    pub fn of(kind: &Kind) -> Option<Self> {
        match kind {
            b"av01" => Some(Self::Av1),
            b"hvc1" => Some(Self::Hevc),
            _ => None,
        }
    }

    /// ffmpeg's name for the format that [`Codec::append`] writes.
    pub fn demuxer(self) -> &'static str {
        match self {
            Self::Av1 => "ivf",
            Self::Hevc => "hevc",
        }
    }

    /// Adds tile number `index`, whose coded bytes are `data`.
    pub fn append(
        self,
        video: &mut Vec<u8>,
        index: u64,
        tile: &ItemProps,
        data: &[u8],
    ) -> Result<(), Error> {
        match self {
            Self::Av1 => append_ivf(video, index, data),
            Self::Hevc => {
                let setup = tile.hvcc.as_ref().ok_or(Error::MissingBox("hvcC"))?;
                let sets = setup.arrays.iter().flat_map(|array| &array.nals);
                for unit in sets.chain(&setup.split_nals(data)?) {
                    video.extend(START_CODE);
                    video.extend(*unit);
                }
            }
        }
        Ok(())
    }
}

fn append_ivf(video: &mut Vec<u8>, index: u64, data: &[u8]) {
    if index == 0 {
        video.extend(b"DKIF\0\0\x20\0AV01");
        // No size, 25 frames in 1 second, no count, and a spare word.
        video.extend([0, 25, 1, 0, 0].map(u32::to_le_bytes).as_flattened());
    }
    let data = data.strip_prefix(&TEMPORAL_DELIMITER).unwrap_or(data);
    video.extend(((TEMPORAL_DELIMITER.len() + data.len()) as u32).to_le_bytes());
    video.extend(index.to_le_bytes());
    video.extend(TEMPORAL_DELIMITER);
    video.extend(data);
}
