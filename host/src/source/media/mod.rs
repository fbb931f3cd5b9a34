//! Pictures, animations, video, raw bytes, test patterns and the demo.
//!
//! Every source gives frames of the canvas size, one at a time, in memory that does not grow
//! with its length.

mod demo;
mod drawn;
mod error;
mod limits;
mod list;
mod pattern;
mod picture;
mod raw;
mod settings;
mod video;

use std::{
    fs::{self, File},
    io::{self, BufReader, Read},
    path::Path,
};

pub use demo::demo;
pub use drawn::still;
pub use error::{MediaError, Problem};
pub use limits::Megapixels;
pub use list::List;
pub use pattern::{Pattern, pattern};
pub use settings::Settings;

use super::{Source, Timed};
use crate::frame::Geometry;

/// Opens a picture, an animation or a video, told apart by content. `-` is raw RGB24 on stdin.
///
/// A file's first frame is decoded here, so one that cannot be played at all fails at once.
fn open(path: &Path, settings: &Settings) -> Result<Box<dyn Source>, MediaError> {
    if path == Path::new("-") {
        let Geometry { width, height, .. } = settings.canvas;
        return Ok(Box::new(raw::Raw::new(io::stdin(), width, height)));
    }
    open_file(path, settings).map_err(|problem| MediaError::file(path, problem))
}

fn open_file(path: &Path, settings: &Settings) -> Result<Box<dyn Source>, Problem> {
    Ok(match picture_format(path)? {
        Some(format) => {
            let file = BufReader::new(File::open(path)?);
            Box::new(picture::Picture::open(path, file, format, settings)?)
        }
        None => Box::new(video::Video::open(path, settings)?),
    })
}

/// Opens a picture or an animation that is in memory. `name` is for messages.
pub fn open_bytes(
    name: &str,
    bytes: impl AsRef<[u8]> + Send + 'static,
    settings: &Settings,
) -> Result<Box<dyn Source>, MediaError> {
    let name = Path::new(name);
    let format = picture::Format::of(bytes.as_ref()).ok_or_else(|| {
        Problem::Unsupported("it is not in a picture format that chainlight reads".into())
    });
    let picture = format
        .and_then(|format| picture::Picture::open(name, io::Cursor::new(bytes), format, settings));
    Ok(Box::new(
        picture.map_err(|problem| MediaError::file(name, problem))?,
    ))
}

/// The format of a file that needs no ffmpeg.
fn picture_format(path: &Path) -> Result<Option<picture::Format>, Problem> {
    // Asked before opening, which would block on a pipe.
    if !fs::metadata(path)?.is_file() {
        return Err(Problem::NotAFile);
    }
    let mut start = Vec::new();
    File::open(path)?.take(32).read_to_end(&mut start)?;
    if start.is_empty() {
        return Err(Problem::Empty);
    }
    Ok(picture::Format::of(&start))
}

#[cfg(test)]
pub mod testing {
    use super::*;
    use crate::frame::Fit;
    use std::time::Duration;

    pub fn canvas(width: usize, height: usize) -> Settings {
        let fit = Fit::Contain;
        Geometry { width, height, fit }.into()
    }

    /// Opens a picture's bytes as a file called `memory`.
    pub fn open_bytes(bytes: Vec<u8>, settings: &Settings) -> Result<Box<dyn Source>, MediaError> {
        super::open_bytes("memory", bytes, settings)
    }

    pub fn play_from(path: &Path, millis: u64) -> Result<Vec<Timed>, MediaError> {
        let start = Duration::from_millis(millis);
        open(
            path,
            &Settings {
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
}

#[cfg(test)]
mod tests {
    use super::{testing::failure, *};

    #[test]
    fn what_is_not_media_is_refused_by_name_and_cause() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("empty.gif"), "").unwrap();
        fs::write(folder.path().join("page.png"), "<html>Not found</html>").unwrap();
        for (name, cause) in [
            ("absent.png", "no such file"),
            ("empty.gif", "it is empty"),
            ("page.png", "ffmpeg says"),
        ] {
            let message = failure(&folder.path().join(name));
            assert!(
                message.contains(name) && message.contains(cause),
                "{message}"
            );
        }
    }
}
