//! Making and playing files, for the tests of this module and of those above it.

use super::*;
use crate::frame::{Fit, Frame, Geometry};
use image::{RgbImage, RgbaImage};
use std::{fs, path::PathBuf, process::Command, time::Duration};

pub fn canvas(width: usize, height: usize) -> MediaSettings {
    let fit = Fit::Contain;
    Geometry { width, height, fit }.into()
}

/// Opens a picture's bytes as a file called `memory`.
pub fn open_bytes(bytes: Vec<u8>, settings: &MediaSettings) -> Result<Box<dyn Source>, MediaError> {
    super::open_bytes("memory", bytes, settings)
}

pub fn play_from(path: &Path, millis: u64) -> Result<Vec<Timed>, MediaError> {
    let start = Duration::from_millis(millis);
    open(
        path,
        &MediaSettings {
            start,
            ..canvas(3, 1)
        },
    )
    .and_then(drain)
}

pub fn drain(mut source: Box<dyn Source>) -> Result<Vec<Timed>, MediaError> {
    std::iter::from_fn(|| source.next().transpose()).collect()
}

pub fn play(path: &Path, width: usize, height: usize) -> Vec<Timed> {
    open(path, &canvas(width, height)).and_then(drain).unwrap()
}

/// The message with which playing `path` to its end fails.
pub fn failure(path: &Path) -> String {
    let played = open(path, &canvas(8, 8)).and_then(drain);
    played.map(|frames| frames.len()).unwrap_err().to_string()
}

/// Has ffmpeg encode the output of the filter `graph`.
pub fn make_clip(path: &Path, graph: &str, output_options: &[&str]) {
    let mut ffmpeg = crate::toolchain::Tool::Ffmpeg.command().unwrap();
    ffmpeg.args(["-nostdin", "-y", "-v", "error", "-f", "lavfi", "-i", graph]);
    assert!(
        ffmpeg
            .args(output_options)
            .arg(path)
            .status()
            .unwrap()
            .success()
    );
}

pub fn cut_in_half(path: &Path) {
    let bytes = fs::read(path).unwrap();
    fs::write(path, &bytes[..bytes.len() / 2]).unwrap();
}

pub fn millis(frames: &[Timed]) -> Vec<u128> {
    frames
        .iter()
        .map(|timed| timed.duration.unwrap().as_millis())
        .collect()
}

/// Colours that differ much between colour spaces, with a grey and a dark one.
pub const SWATCHES: [[u8; 3]; 6] = [
    [200, 70, 60],
    [110, 190, 90],
    [70, 90, 200],
    [230, 170, 130],
    [128, 128, 128],
    [50, 30, 20],
];

/// `colors` in a row of 16x16 squares, which survive any coding.
pub fn swatches(colors: &[[u8; 3]]) -> RgbImage {
    RgbImage::from_fn(16 * colors.len() as u32, 16, |x, _| {
        colors[x as usize / 16].into()
    })
}

/// The middle of each square of [`swatches`].
pub fn middles(frame: &Frame) -> Vec<[u8; 3]> {
    (0..frame.width / 16)
        .map(|index| frame.get(16 * index + 8, 8))
        .collect()
}

#[track_caller]
pub fn assert_near(shown: &[[u8; 3]], wanted: &[[u8; 3]], tolerance: u8, what: &str) {
    let mut pairs = shown.as_flattened().iter().zip(wanted.as_flattened());
    let is_near = shown.len() == wanted.len() && pairs.all(|(a, b)| a.abs_diff(*b) <= tolerance);
    assert!(
        is_near,
        "{what}: {:.300} is not {:.300}",
        format!("{shown:?}"),
        format!("{wanted:?}")
    );
}

/// An uncompressed TIFF, with more tags as their numbers and values of 16 bits.
pub fn tiff(picture: &RgbaImage, more: &[(u16, u16)], profile: &[u8]) -> Vec<u8> {
    let (width, height) = picture.dimensions();
    let pixel_bytes = picture.len() as u32;
    // Each is a tag, a type, a count and a value. The data comes first, so the directory is far from the header.
    let mut entries = vec![
        (256, 4, 1, width),
        (257, 4, 1, height),
        (258, 3, 4, 8),
        (259, 3, 1, 1),
        (262, 3, 1, 2),
        (273, 4, 1, 16),
        (277, 3, 1, 4),
        (278, 4, 1, height),
        (279, 4, 1, pixel_bytes),
    ];
    entries.extend(
        more.iter()
            .map(|&(tag, value)| (tag, 3_u16, 1, value.into())),
    );
    if !profile.is_empty() {
        entries.push((34675, 7, profile.len() as u32, 16 + pixel_bytes));
    }
    entries.sort();
    let directory = (16 + pixel_bytes + profile.len() as u32).to_le_bytes();
    let count = (entries.len() as u16).to_le_bytes();
    let depths = [8, 0].repeat(4);
    let mut file = [&b"II*\0"[..], &directory, &depths, picture, profile, &count].concat();
    for (tag, kind, count, value) in entries {
        file.extend([tag, kind].map(u16::to_le_bytes).as_flattened());
        file.extend([count, value].map(u32::to_le_bytes).as_flattened());
    }
    file.extend([0; 4]);
    file
}

/// A temporary folder in which outside programs make files, and judge them.
pub(super) struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    /// Runs the words of `line` with `input` on stdin, and gives its stdout.
    #[track_caller]
    pub fn feed(&self, line: &str, input: &str) -> Vec<u8> {
        let words: Vec<_> = line.split_whitespace().collect();
        let output = Command::new(words[0])
            .args(&words[1..])
            .current_dir(&self.0)
            .stdin(fs::File::open(self.write("stdin", input)).unwrap())
            .output()
            .unwrap_or_else(|error| panic!("{} is not installed: {error}", words[0]));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{line}: {said}");
        output.stdout
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Vec<u8> {
        self.feed(line, "")
    }

    #[track_caller]
    pub fn ffmpeg(&self, options: &str) -> Vec<u8> {
        self.run(&format!("ffmpeg -nostdin -y -v error {options}"))
    }

    /// What ffmpeg makes of `options`, as frames of this size.
    #[track_caller]
    pub fn reference(&self, options: &str, width: usize, height: usize) -> Vec<Frame> {
        let bytes = self.ffmpeg(&format!("{options} -pix_fmt rgb24 -f rawvideo -"));
        assert!(!bytes.is_empty() && bytes.len().is_multiple_of(width * height * 3));
        let frames = bytes.chunks(width * height * 3);
        frames
            .map(|rgb| Frame {
                width,
                height,
                rgb: rgb.into(),
            })
            .collect()
    }

    /// The frames of a file, over blue.
    #[track_caller]
    pub fn play(&self, name: &str, width: usize, height: usize) -> Vec<Frame> {
        let settings = MediaSettings {
            background: [0, 0, 255],
            ..canvas(width, height)
        };
        let source = open(&self.path(name), &settings).unwrap();
        drain(source)
            .unwrap()
            .into_iter()
            .map(|timed| timed.frame)
            .collect()
    }
}
