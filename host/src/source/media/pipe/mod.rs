//! stdin and named pipes. What has a known header plays as that format, and anything else is raw frames.

use std::{
    fs::File,
    io::{self, BufReader, Cursor, Read},
    path::{Path, PathBuf},
};

use super::{
    MediaError, MediaSettings, Problem, Source, Timed,
    container::{Tags, boxes, matroska, tiff, y4m},
    file,
    format::Format,
    picture::PictureSource,
    raw::Raw,
    signature::{HEAD_BYTES, Signature},
    video::{Input, Video},
};

const STDIN_NAMES: [&str; 4] = ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];

/// How far into a stream the directory of a TIFF, which many writers put last, or an MP4's index is read.
const MAX_HEADER_BYTES: usize = 128 << 20;

/// Room for the first entries of that directory, which include the width.
const TIFF_ENTRY_BYTES: usize = 2 + 3 * 12;

type Stream = Box<dyn Read + Send>;

fn is_stdin(path: &Path) -> bool {
    STDIN_NAMES.iter().any(|name| path == Path::new(name))
}

/// What messages call a file or a pipe.
pub fn name_of(path: &Path) -> &Path {
    if is_stdin(path) {
        "stdin".as_ref()
    } else {
        path
    }
}

/// Whether `path` is stdin or a named pipe, which can be read only once.
pub fn is_pipe(path: &Path) -> bool {
    #[cfg(unix)]
    let is_named_pipe = {
        use std::os::unix::fs::FileTypeExt;
        (path.metadata()).is_ok_and(|metadata| metadata.file_type().is_fifo())
    };
    #[cfg(not(unix))]
    let is_named_pipe = (path.as_os_str().as_encoded_bytes()).starts_with(br"\\.\pipe\");
    is_stdin(path) || is_named_pipe
}

/// It is opened when the first frame is asked for, so the board need not wait for the writer.
pub struct Pipe {
    path: PathBuf,
    settings: MediaSettings,
    source: Option<Box<dyn Source>>,
}

impl Pipe {
    pub fn new(path: &Path, settings: &MediaSettings) -> Self {
        Self {
            path: path.into(),
            settings: *settings,
            source: None,
        }
    }

    fn open(&self) -> Result<Box<dyn Source>, MediaError> {
        let name = name_of(&self.path);
        let stream: io::Result<Stream> = match is_stdin(&self.path) {
            true => Ok(Box::new(io::stdin())),
            false => File::open(&self.path).map(|file| Box::new(file) as _),
        };
        (stream.map_err(Problem::from))
            .and_then(|stream| open(name, stream, &self.settings))
            .map_err(|problem| MediaError::file(name, problem))
    }
}

impl Source for Pipe {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        match &mut self.source {
            Some(source) => source.next(),
            None => {
                let source = self.open()?;
                self.source.insert(source).next()
            }
        }
    }
}

/// `name` is for messages.
fn open(name: &Path, stream: Stream, settings: &MediaSettings) -> Result<Box<dyn Source>, Problem> {
    let (width, height) = (settings.canvas.width, settings.canvas.height);
    let mut stream = Sniffed {
        head: Vec::new(),
        rest: stream,
    };
    let pictures = |stream: Sniffed, format| {
        PictureSource::open_stream(name, BufReader::new(stream.whole()), format, settings)
            .map(Box::new)
    };
    Ok(match stream.signature(width * height * 3)? {
        None => Box::new(Raw::new(stream.whole(), width, height)),
        Some(Signature::Unsupported(format)) => return Err(format.into()),
        Some(Signature::Picture(format)) => pictures(stream, format)?,
        Some(Signature::MultipartJpeg) => pictures(stream, Format::Jpeg)?,
        Some(signature) if stream.needs_seeking(signature)? => {
            let head = stream.head[..stream.head.len().min(HEAD_BYTES)].to_vec();
            let mut copy = tempfile::tempfile().map_err(Problem::NoRoom)?;
            io::copy(&mut stream.whole(), &mut copy).map_err(Problem::NoRoom)?;
            file::open_temporary(copy, &head, name, settings)?
        }
        Some(signature) => {
            let tags = stream.tags(signature)?;
            let input = match signature {
                Signature::Y4m => Input::stream(y4m::Checked::new(stream.whole()), signature),
                _ => Input::stream(stream.whole(), signature),
            };
            Box::new(Video::open(name, input, tags, settings)?)
        }
    })
}

/// A stream, and what has been read of it.
struct Sniffed {
    head: Vec<u8>,
    rest: Stream,
}

impl Sniffed {
    /// Waits for no more than a header or one raw frame of `frame_bytes`, so that neither is held up.
    fn signature(&mut self, frame_bytes: usize) -> io::Result<Option<Signature>> {
        loop {
            let has_more = self.read_more()?;
            match Signature::of(&self.head) {
                Some(Signature::Tiff) => return Ok(self.is_tiff()?.then_some(Signature::Tiff)),
                None if has_more && self.head.len() < frame_bytes.min(HEAD_BYTES) => {}
                signature => return Ok(signature),
            }
        }
    }

    /// Takes what has arrived, or waits for something. False at the end.
    fn read_more(&mut self) -> io::Result<bool> {
        let mut chunk = [0; 4 * HEAD_BYTES];
        let count = loop {
            match self.rest.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.head.extend(&chunk[..count]);
        Ok(count > 0)
    }

    fn read_to(&mut self, length: usize) -> io::Result<()> {
        while self.head.len() < length && self.read_more()? {}
        Ok(())
    }

    fn is_tiff(&mut self) -> io::Result<bool> {
        self.read_to(8)?;
        let offset = tiff::directory_offset(&self.head).unwrap_or_default() as usize;
        if !(8..MAX_HEADER_BYTES).contains(&offset) {
            return Ok(false);
        }
        self.read_to(offset + TIFF_ENTRY_BYTES)?;
        let directory = tiff::Directory::read(&mut Cursor::new(&self.head));
        Ok(directory.is_some_and(|directory| directory.is_of_picture()))
    }

    /// Whether it must be saved to its end before it can play. An MP4 must, unless its index comes first.
    fn needs_seeking(&mut self, signature: Signature) -> io::Result<bool> {
        if signature != Signature::Mp4 {
            return Ok(matches!(signature, Signature::Heif | Signature::Tiff));
        }
        self.read_to(HEAD_BYTES / 8)?;
        let mut head = Cursor::new(&self.head);
        let mut kinds = boxes::boxes_in(&mut head, 0..u64::MAX).map(|(kind, _)| kind);
        Ok(kinds.find(|kind| matches!(kind, b"moov" | b"mdat")) != Some(*b"moov"))
    }

    /// What the header of a video says. An MP4's index is known to come first.
    fn tags(&mut self, signature: Signature) -> Result<Tags, Problem> {
        if signature == Signature::Mp4 {
            let index = boxes::find(&mut Cursor::new(&self.head), 0..u64::MAX, &[b"moov"]);
            self.read_to(index.map_or(0, |index| index.end.min(MAX_HEADER_BYTES as u64) as usize))?;
            return boxes::tags(&mut Cursor::new(&self.head));
        }
        Ok(Tags {
            orientation: matroska::orientation(Peek(self, 0)),
            ..Tags::default()
        })
    }

    fn whole(self) -> impl Read + Send {
        Cursor::new(self.head).chain(self.rest)
    }
}

/// Reads a stream from a position, and leaves it whole.
struct Peek<'a>(&'a mut Sniffed, usize);

impl Read for Peek<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read_to(self.1 + 1)?;
        let count = (&self.0.head[self.1..]).read(buffer)?;
        self.1 += count;
        Ok(count)
    }
}

#[cfg(test)]
pub mod tests;
