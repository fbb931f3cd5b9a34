//! Which decoder a file goes to.

use std::{
    fs::{self, File},
    io::{self, BufReader, Read, Seek},
    path::Path,
};

use super::{
    MediaSettings, Problem, Source,
    container::{Tags, boxes, matroska, tiff, y4m},
    format::Format,
    heif::{self, Heif},
    picture::PictureSource,
    signature::{HEAD_BYTES, Signature},
    still,
    unsupported::Unsupported,
    video::{Input, Video},
};

pub fn open(path: &Path, settings: &MediaSettings) -> Result<Box<dyn Source>, Problem> {
    let (file, head) = check(path)?;
    decode(file, &head, path, true, settings)
}

/// As [`open`], for a temporary file that begins with `head`. `name` is for messages.
pub fn open_temporary(
    mut file: File,
    head: &[u8],
    name: &Path,
    settings: &MediaSettings,
) -> Result<Box<dyn Source>, Problem> {
    file.rewind()?;
    decode(file, head, name, false, settings)
}

/// Refuses what needs no decoder to be refused. Gives the file at its start, and its first bytes.
pub fn check(path: &Path) -> Result<(File, Vec<u8>), Problem> {
    // Asked before opening, which would block on a pipe.
    match fs::metadata(path) {
        Err(_) if path.to_string_lossy().contains("://") => return Err(Problem::Url),
        Err(error) => return Err(error.into()),
        Ok(metadata) if !metadata.is_file() => return Err(Problem::NotAFile),
        Ok(_) => {}
    }
    let (mut file, mut head) = (File::open(path)?, Vec::new());
    io::copy(&mut (&file).take(HEAD_BYTES as u64), &mut head)?;
    file.rewind()?;
    match Unsupported::of(&head) {
        Some(format) => Err(format.into()),
        None if head.is_empty() => Err(Problem::Empty),
        None => Ok((file, head)),
    }
}

fn decode(
    file: File,
    head: &[u8],
    name: &Path,
    is_at_name: bool,
    settings: &MediaSettings,
) -> Result<Box<dyn Source>, Problem> {
    let signature = Signature::of(head);
    let format = match signature {
        Some(Signature::MultipartJpeg) => Some(Format::Jpeg),
        Some(Signature::Tiff) if tiff::needs_ffmpeg(&mut BufReader::new(&file)) => None,
        _ => Format::of(head),
    };
    if let Some(format) = format {
        let picture = PictureSource::open(name, BufReader::new(file), format, settings)?;
        return Ok(Box::new(picture));
    }
    let mut reader = BufReader::new(&file);
    let tags = match signature {
        Some(Signature::Tiff) => tiff::tags(&mut reader)?,
        Some(Signature::Heif) => match heif::read(&file, settings)? {
            Heif::Sequence(tags) => tags,
            Heif::Still(frame) => return Ok(still(frame)),
        },
        Some(Signature::Mp4) => boxes::tags(&mut reader)?,
        Some(Signature::Y4m) => {
            y4m::check(&file, file.metadata()?.len())?;
            Tags::default()
        }
        _ => Tags {
            orientation: matroska::orientation(reader),
            ..Tags::default()
        },
    };
    let input = Input::file(file, is_at_name.then_some(name), head, settings.start);
    Ok(Box::new(Video::open(name, input, tags, settings)?))
}
