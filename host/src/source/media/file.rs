//! Which decoder a file goes to.

use std::{
    fs::{self, File},
    io::{self, BufReader, Read, Seek},
    path::Path,
};

use super::{
    MediaError, Problem, Settings, Source, Timed,
    container::{Tags, boxes, tiff},
    heif::{self, Heif},
    picture::{Format, Picture},
    signature::{HEAD_BYTES, Signature},
    still,
    unsupported::{ENCRYPTED, Unsupported},
    video::{Input, Video},
};

pub fn open(path: &Path, settings: &Settings) -> Result<Box<dyn Source>, Problem> {
    let (file, head) = check(path)?;
    decode(file, &head, path, true, settings)
}

/// As [`open`], for a temporary file that begins with `head`. `name` is for messages.
pub fn open_temporary(
    mut file: File,
    head: &[u8],
    name: &Path,
    settings: &Settings,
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
    settings: &Settings,
) -> Result<Box<dyn Source>, Problem> {
    let signature = Signature::of(head);
    let is_multipart = signature == Some(Signature::MultipartJpeg);
    if let Some(format) = Format::of(head).or(is_multipart.then_some(Format::Jpeg)) {
        let picture = Picture::open(name, BufReader::new(file), format, settings)?;
        return Ok(Box::new(picture));
    }
    let tags = match signature {
        Some(Signature::Tiff) => tiff::tags(&mut BufReader::new(&file)).unwrap_or_default(),
        Some(Signature::Heif) => match heif::read(&file, settings)? {
            Heif::Sequence(tags) => tags,
            Heif::Still { frame, warning } => return Ok(Box::new(Warned(still(frame), warning))),
        },
        Some(Signature::Mp4) if is_encrypted(&file) => return Err((&ENCRYPTED).into()),
        _ => Tags::default(),
    };
    let input = Input::file(file, is_at_name.then_some(name), head, settings.start);
    Ok(Box::new(Video::open(name, input, tags, settings)?))
}

/// ffmpeg would decode it to noise, and call it damaged.
fn is_encrypted(mp4: &File) -> bool {
    let tracks = boxes::tracks(&mut BufReader::new(mp4));
    (tracks.iter()).any(|track| matches!(&track.format, b"encv" | b"drmi"))
}

/// A source, and its warning if it has one.
struct Warned(Box<dyn Source>, Option<String>);

impl Source for Warned {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        self.0.next()
    }

    fn frames_hint(&self) -> Option<u64> {
        self.0.frames_hint()
    }

    fn warning(&self) -> Option<&str> {
        self.1.as_deref()
    }
}
