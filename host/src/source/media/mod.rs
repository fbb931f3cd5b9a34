//! Pictures, animations, video, raw bytes, test patterns and the demo.
//!
//! Every source gives frames of the canvas size, one at a time, in memory that does not grow
//! with its length.

mod adjustments;
mod color;
mod container;
mod demo;
mod drawn;
mod error;
mod file;
mod format;
mod heif;
mod limits;
mod list;
mod pattern;
mod picture;
mod pipe;
mod raw;
mod settings;
mod signature;
mod unsupported;
mod video;

use std::{io, path::Path};

pub use demo::demo;
pub use drawn::still;
pub use error::{MediaError, Problem};
pub use limits::Megapixels;
pub use list::List;
pub use pattern::{Pattern, pattern};
pub use pipe::is_pipe;
#[cfg(feature = "gateware")]
pub use pipe::name_of;
pub use settings::MediaSettings;

use super::{Source, Timed};
use signature::Signature;

/// Opens a picture, an animation or a video, told apart by content.
///
/// A file's first frame is decoded here, so one that cannot be played at all fails at once.
fn open(path: &Path, settings: &MediaSettings) -> Result<Box<dyn Source>, MediaError> {
    file::open(path, settings).map_err(|problem| MediaError::file(path, problem))
}

/// Opens a picture or an animation that is in memory. `name` is for messages.
pub fn open_bytes(
    name: &str,
    bytes: impl AsRef<[u8]> + Send + 'static,
    settings: &MediaSettings,
) -> Result<Box<dyn Source>, MediaError> {
    let name = Path::new(name);
    let head = bytes.as_ref();
    let format = match (Signature::of(head), format::Format::of(head)) {
        (Some(Signature::Unsupported(format)), _) => Err(format.into()),
        (_, Some(format)) => Ok(format),
        (Some(Signature::Heif), _) => Err(Problem::Unsupported(
            "it is a HEIC or AVIF picture, which only `chainlight play` reads".into(),
        )),
        _ => Err(Problem::Unsupported(
            "it is not in a picture format that chainlight reads".into(),
        )),
    };
    let picture = format.and_then(|format| {
        picture::PictureSource::open(name, io::Cursor::new(bytes), format, settings)
    });
    Ok(Box::new(
        picture.map_err(|problem| MediaError::file(name, problem))?,
    ))
}

#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
