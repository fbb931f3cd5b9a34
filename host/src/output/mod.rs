//! What the host writes for its user: pictures to a file or the terminal, other files, and messages.

mod animation;
pub mod console;
pub mod files;
pub mod inputs;
mod newest;
mod palette;
mod still;
mod terminal;

pub use still::encode_png;
pub use terminal::terminal;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use crate::{
    frame::{Frame, MAX_SCALE},
    output::files::{AtomicFile, WriteError},
};

/// The most that a GIF can hold.
const MAX_SIDE: usize = u16::MAX as usize;
const MAX_MEGAPIXELS: usize = 250;

/// Takes the frames that a display shows, all of one size, in order.
pub trait Sink: Send {
    /// Takes a frame that appeared at board time `at`.
    fn push(&mut self, frame: &Frame, at: Duration) -> Result<(), OutputError>;

    /// Ends the last frame at board time `end`. Without this no file is written.
    fn finish(self: Box<Self>, end: Duration) -> Result<(), OutputError>;
}

/// A picture that could not be saved or shown.
#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error("cannot tell which format to write to {}; end its name in .png or .gif", .0.display())]
    UnknownFormat(PathBuf),
    #[error("cannot enlarge {0} times; choose a scale from 1 to {MAX_SCALE}")]
    Scale(usize),
    #[error(
        "the picture would be {width}x{height}, and the limit is {MAX_MEGAPIXELS} megapixels \
         and {MAX_SIDE} pixels a side; choose a smaller scale"
    )]
    TooLarge { width: usize, height: usize },
    #[error("{} was not written, since the display showed no frame; let it run for longer", .0.display())]
    NoFrames(PathBuf),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("cannot draw the picture on stderr: {0}; save it with --out instead")]
    Terminal(std::io::Error),
}

/// A `.png` of the last frame or a `.gif` of them all, with each pixel `scale` pixels square.
pub fn file(path: &Path, scale: usize) -> Result<Box<dyn Sink>, OutputError> {
    if !(1..=MAX_SCALE).contains(&scale) {
        return Err(OutputError::Scale(scale));
    }
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("png") => Ok(Box::new(still::Png::new(AtomicFile::create(path)?, scale))),
        Some("gif") => Ok(Box::new(animation::Gif::new(
            AtomicFile::create(path)?,
            scale,
        ))),
        _ => Err(OutputError::UnknownFormat(path.to_owned())),
    }
}

/// The size of `frame` once enlarged, if that is within the limits.
fn enlarged_size(frame: &Frame, scale: usize) -> Result<(u16, u16), OutputError> {
    checked_size(frame.width * scale, frame.height * scale)
}

/// A picture's size, if that is within the limits.
pub fn checked_size(width: usize, height: usize) -> Result<(u16, u16), OutputError> {
    if width.max(height) > MAX_SIDE || width * height > MAX_MEGAPIXELS * 1_000_000 {
        return Err(OutputError::TooLarge { width, height });
    }
    Ok((width as u16, height as u16))
}

/// Repeats each pixel of rows `width` long, `scale` times across and down.
fn enlarge<P: Copy>(pixels: &[P], width: usize, scale: usize) -> Vec<P> {
    let mut large = Vec::with_capacity(pixels.len() * scale * scale);
    for row in pixels.chunks(width) {
        let start = large.len();
        large.extend(
            row.iter()
                .flat_map(|&pixel| std::iter::repeat_n(pixel, scale)),
        );
        for _ in 1..scale {
            large.extend_from_within(start..start + width * scale);
        }
    }
    large
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_request_is_refused_at_creation_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        for (name, scale, advice) in [
            ("out.jpg", 1, ".png or .gif"),
            ("out", 1, ".png or .gif"),
            ("absent/out.gif", 1, "create its folder"),
            ("out.png", 0, "from 1 to 64"),
            ("out.png", 65, "from 1 to 64"),
        ] {
            let message = file(&folder.path().join(name), scale)
                .err()
                .unwrap()
                .to_string();
            assert!(message.contains(advice), "{message}");
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }

    #[test]
    fn a_run_that_does_not_end_well_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["out.png", "OUT.GIF"] {
            let sink = || file(&folder.path().join(name), 64).unwrap();
            assert!(matches!(
                sink().finish(Duration::ZERO),
                Err(OutputError::NoFrames(_))
            ));
            let too_wide = sink().push(&Frame::black(1024, 1), Duration::ZERO);
            assert!(matches!(too_wide, Err(OutputError::TooLarge { .. })));
            sink().push(&Frame::black(1, 1), Duration::ZERO).unwrap();
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
