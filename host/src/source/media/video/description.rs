//! What ffmpeg prints about its input, before it decodes anything.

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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    pub seconds: Option<f64>,
    /// How many streams of any kind there are.
    pub count: usize,
    /// Without cover art.
    pub videos: Vec<VideoStream>,
    /// Whether the lines that follow are about the last of `videos`.
    is_in_video: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct VideoStream {
    pub index: usize,
    pub codec: String,
    pub pixel_format: String,
    pub size: Option<(u32, u32)>,
    pub frame_rate: Option<f64>,
    pub matrix: Option<String>,
    pub color: ColorSpace,
    pub is_interlaced: bool,
    /// Matroska keeps alpha beside the pictures, where ffmpeg's own decoders do not look.
    pub has_side_alpha: bool,
    pub has_icc_profile: bool,
    /// Dolby Vision's profile 5 has colours that only its own decoders know.
    pub needs_dolby_vision: bool,
    /// Anticlockwise, in degrees.
    pub rotation: i32,
}

impl Description {
    /// Takes in a line, without its level and indentation.
    pub fn read(&mut self, line: &str) -> Option<()> {
        if let Some(rest) = line.strip_prefix("Duration: ") {
            let mut parts = rest.split(',').next()?.split(':');
            self.seconds = parts.try_fold(0.0, |sum, part| {
                Some(sum * 60.0 + part.parse::<f64>().ok()?)
            });
        } else if let Some(rest) = line.strip_prefix("Stream #0:") {
            let mut numbers = rest.split(|c: char| !c.is_ascii_digit());
            let index: usize = numbers.next()?.parse().ok()?;
            self.count = self.count.max(index + 1);
            self.is_in_video = false;
            let (_, details) = rest.split_once(": Video: ")?;
            if !details.contains("(attached pic)") {
                self.videos.push(VideoStream::parse(index, details));
                self.is_in_video = true;
            }
        } else if self.is_in_video {
            self.videos.last_mut()?.read_detail(line);
        }
        Some(())
    }
}

impl VideoStream {
    /// From `h264 (High), yuv420p(tv, bt709, top first), 1920x1080 [SAR 1:1 DAR 16:9], 25 fps, ...`.
    fn parse(index: usize, details: &str) -> Self {
        let mut depth = 0;
        let fields: Vec<_> = details
            .split(|c| {
                depth += i32::from(c == '(') - i32::from(c == ')');
                c == ',' && depth == 0
            })
            .map(str::trim)
            .collect();
        let first_word = |field: &str| field.split(' ').next().unwrap_or_default().to_owned();
        let format = fields.get(1).copied().unwrap_or_default();
        let (pixel_format, notes) = format.split_once('(').unwrap_or((format, ""));
        let notes: Vec<_> = notes.trim_end_matches(')').split(", ").collect();
        // One name stands for the matrix, the primaries and the transfer when all three are the same.
        let tags = notes
            .iter()
            .find_map(|&note| match note.split('/').collect::<Vec<_>>()[..] {
                [matrix, primaries, transfer] => Some([matrix, primaries, transfer]),
                _ => code(&PRIMARIES, note).map(|_| [note; 3]),
            });
        let [matrix, primaries, transfer] = tags.unwrap_or(["unknown"; 3]);
        let implied = matrix.starts_with("bt2020").then_some(BT2020);
        Self {
            index,
            codec: first_word(fields[0]),
            pixel_format: pixel_format.into(),
            size: fields.iter().skip(1).find_map(|field| {
                let word = first_word(field);
                let (width, height) = word.split_once('x')?;
                Some((width.parse().ok()?, height.parse().ok()?))
            }),
            frame_rate: fields
                .iter()
                .find_map(|field| field.strip_suffix(" fps")?.parse().ok()),
            matrix: (!["unknown", "reserved"].contains(&matrix)).then(|| matrix.into()),
            color: ColorSpace::Cicp {
                primaries: code(&PRIMARIES, primaries)
                    .or(implied)
                    .unwrap_or(UNSPECIFIED),
                transfer: code(&TRANSFERS, transfer).unwrap_or(UNSPECIFIED),
            },
            is_interlaced: notes.iter().any(|note| note.contains(" first")),
            ..Self::default()
        }
    }

    /// A line of metadata or of side data.
    fn read_detail(&mut self, line: &str) {
        let (key, value) = line.split_once(':').unwrap_or((line, ""));
        let (key, value) = (key.trim().to_lowercase(), value.trim());
        if key == "alpha_mode" {
            self.has_side_alpha = value == "1";
        } else if key.starts_with("icc profile") || key.starts_with("unknown side data type 28 ") {
            self.has_icc_profile = true;
        } else if key.starts_with("dovi configuration") {
            self.needs_dolby_vision = value.contains("profile: 5,");
        } else if let Some((_, angle)) = value.split_once("rotation of ")
            && let Ok(degrees) = angle.trim_end_matches(" degrees").parse::<f64>()
        {
            self.rotation = degrees.round() as i32;
        }
    }

    /// The name of its colour matrix, if ffmpeg cannot convert it.
    pub fn other_matrix(&self) -> Option<&str> {
        let is_other = |matrix: &&str| OTHER_MATRICES.iter().any(|name| matrix.starts_with(name));
        self.matrix.as_deref().filter(is_other)
    }

    pub fn is_yuv(&self) -> bool {
        let starts = ["yu", "nv", "uyvy", "yvyu", "p0", "p2", "p4", "y2"];
        self.matrix.as_deref() != Some("gbr")
            && starts
                .iter()
                .any(|start| self.pixel_format.starts_with(start))
    }
}

fn code(table: &[(&str, u8)], wanted: &str) -> Option<u8> {
    let (_, code) = table.iter().find(|(name, _)| *name == wanted)?;
    Some(*code)
}
