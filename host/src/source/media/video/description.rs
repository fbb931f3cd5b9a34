//! What ffprobe says of a clip. The fields have the names of its JSON, which leaves out what is unknown.

use std::collections::HashMap;

use serde::Deserialize;

use crate::source::media::color::{BT2020, ColorSpace, HLG, LINEAR, PQ, UNSPECIFIED};

/// ffmpeg's names for the code points of ITU-T H.273, tables 2 and 3.
const PRIMARIES: [(&str, u8); 11] = [
    ("bt709", 1),
    ("bt470m", 4),
    ("bt470bg", 5),
    ("smpte170m", 6),
    ("smpte240m", 7),
    ("film", 8),
    ("bt2020", BT2020),
    ("smpte431", 11),
    ("smpte432", 12),
    ("ebu3213", 22),
    ("jedec-p22", 22),
];
const TRANSFERS: [(&str, u8); 3] = [("linear", LINEAR), ("smpte2084", PQ), ("arib-std-b67", HLG)];

/// The beginnings of the names of colour matrices that ffmpeg's `scale` filter lacks.
const OTHER_MATRICES: [&str; 6] = [
    "ycgco",
    "bt2020c",
    "ictcp",
    "ipt",
    "smpte2085",
    "chroma-derived",
];

#[derive(Debug, Default, Deserialize)]
pub struct Description {
    pub streams: Vec<Stream>,
    format: Container,
}

#[derive(Debug, Default, Deserialize)]
struct Container {
    duration: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Stream {
    pub codec_name: String,
    pub pix_fmt: String,
    pub width: u32,
    pub height: u32,
    codec_type: String,
    avg_frame_rate: String,
    color_space: String,
    color_primaries: String,
    color_transfer: String,
    field_order: String,
    disposition: HashMap<String, u8>,
    tags: HashMap<String, String>,
    side_data_list: Vec<SideData>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
struct SideData {
    side_data_type: String,
    rotation: Option<i64>,
    dv_profile: Option<u8>,
}

impl Description {
    pub fn seconds(&self) -> Option<f64> {
        self.format.duration.as_ref()?.parse().ok()
    }

    /// Passes over cover art.
    pub fn first_video(&self) -> Option<&Stream> {
        self.streams.iter().find(|stream| {
            stream.codec_type == "video" && stream.disposition.get("attached_pic") != Some(&1)
        })
    }
}

impl Stream {
    pub fn size(&self) -> Option<(u32, u32)> {
        (self.width > 0).then_some((self.width, self.height))
    }

    pub fn frame_rate(&self) -> Option<f64> {
        let (frames, seconds) = self.avg_frame_rate.split_once('/')?;
        Some(frames.parse::<f64>().ok()? / seconds.parse::<f64>().ok()?)
            .filter(|rate| rate.is_finite())
    }

    pub fn matrix(&self) -> Option<&str> {
        Some(&*self.color_space).filter(|name| !["", "unknown", "reserved"].contains(name))
    }

    /// The name of its colour matrix, if ffmpeg cannot convert it.
    pub fn other_matrix(&self) -> Option<&str> {
        let is_other = |matrix: &&str| OTHER_MATRICES.iter().any(|name| matrix.starts_with(name));
        self.matrix().filter(is_other)
    }

    pub fn color(&self) -> ColorSpace {
        let implied = self.color_space.starts_with("bt2020").then_some(BT2020);
        ColorSpace::Cicp {
            primaries: (code(&PRIMARIES, &self.color_primaries).or(implied)).unwrap_or(UNSPECIFIED),
            transfer: code(&TRANSFERS, &self.color_transfer).unwrap_or(UNSPECIFIED),
        }
    }

    pub fn is_yuv(&self) -> bool {
        let starts = ["yu", "nv", "uyvy", "yvyu", "p0", "p2", "p4", "y2"];
        self.color_space != "gbr" && starts.iter().any(|start| self.pix_fmt.starts_with(start))
    }

    pub fn is_interlaced(&self) -> bool {
        matches!(&*self.field_order, "tt" | "bb" | "tb" | "bt")
    }

    /// Matroska keeps alpha beside the pictures, where ffmpeg's own decoders do not look.
    pub fn has_side_alpha(&self) -> bool {
        (self.tags.iter())
            .any(|(key, value)| key.eq_ignore_ascii_case("alpha_mode") && value == "1")
    }

    pub fn has_icc_profile(&self) -> bool {
        (self.side_data_list.iter()).any(|data| data.side_data_type == "ICC Profile")
    }

    /// Dolby Vision's profile 5 has colours that only its own decoders know.
    pub fn needs_dolby_vision(&self) -> bool {
        (self.side_data_list.iter()).any(|data| data.dv_profile == Some(5))
    }

    /// Anticlockwise, in degrees.
    pub fn rotation(&self) -> i64 {
        (self.side_data_list.iter().find_map(|data| data.rotation)).unwrap_or(0)
    }
}

fn code(table: &[(&str, u8)], wanted: &str) -> Option<u8> {
    let (_, code) = table.iter().find(|(name, _)| *name == wanted)?;
    Some(*code)
}
