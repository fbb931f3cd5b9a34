//! The frames of a Y4M stream, since ffmpeg drops a last frame that is cut and reports success.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek};

use crate::source::media::limits::{self, VIDEO_MEGAPIXELS};

/// Far more than the header of a stream or of a frame needs.
const MAX_LINE_BYTES: u64 = 4096;

/// The bytes of a frame's planes. `None` for a header that ffmpeg will refuse.
fn frame_bytes(header: &[u8]) -> Option<u64> {
    let mut words = str::from_utf8(header).ok()?.split_ascii_whitespace();
    let field = |letter| words.clone().find_map(|word| word.strip_prefix(letter));
    let [width, height] = ['W', 'H'].map(|letter| field(letter)?.parse::<u32>().ok());
    let (width, height) = (u64::from(width?), u64::from(height?));
    limits::admit((width as u32, height as u32), VIDEO_MEGAPIXELS).ok()?;
    let stated = field('C').map(str::to_owned);
    let older = words.find_map(|word| word.strip_prefix("XYSCSS=").map(str::to_lowercase));
    let format = stated.or(older).unwrap_or("420".into());
    let chroma = |across: u64, down: u64| 2 * width.div_ceil(across) * height.div_ceil(down);
    let more = match format.get(..3)? {
        "420" => chroma(2, 2),
        "422" => chroma(2, 1),
        "411" => chroma(4, 1),
        "444" if format == "444alpha" => chroma(1, 1) + width * height,
        "444" => chroma(1, 1),
        "mon" => 0,
        _ => return None,
    };
    let depth = format[3..].trim_start_matches(['p', 'o']);
    let sample_bytes = depth.parse().map_or(1, |bits: u64| bits.div_ceil(8));
    Some((width * height + more) * sample_bytes.min(2))
}

/// Empty at the end of the stream.
fn read_line(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    input.take(MAX_LINE_BYTES).read_until(b'\n', &mut line)?;
    match line.last() {
        None | Some(b'\n') => Ok(line),
        Some(_) => Err(ErrorKind::UnexpectedEof.into()),
    }
}

/// Fails if a file ends inside a frame. Only the headers are read.
pub fn check(file: impl Read + Seek, length: u64) -> io::Result<()> {
    let mut file = BufReader::with_capacity(64, file);
    file.rewind()?;
    let Some(frame) = frame_bytes(&read_line(&mut file)?) else {
        return Ok(());
    };
    while !read_line(&mut file)?.is_empty() {
        file.seek_relative(frame as i64)?;
    }
    match file.stream_position()? > length {
        true => Err(ErrorKind::UnexpectedEof.into()),
        false => Ok(()),
    }
}

/// Passes a stream on, and fails if it ends inside a frame.
pub struct Checked<R> {
    input: BufReader<R>,
    /// `None` before the header, and then what it gave.
    frame: Option<Option<u64>>,
    /// What is still to be passed on of a header, and of the planes after it.
    line: io::Cursor<Vec<u8>>,
    left: u64,
}

impl<R: Read> Checked<R> {
    pub fn new(input: R) -> Self {
        Self {
            input: BufReader::new(input),
            frame: None,
            line: Default::default(),
            left: 0,
        }
    }
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            if self.frame == Some(None) {
                return self.input.read(buffer);
            }
            if self.left > 0 {
                let count = (&mut self.input).take(self.left).read(buffer)?;
                self.left -= count as u64;
                return (count > 0)
                    .then_some(count)
                    .ok_or(ErrorKind::UnexpectedEof.into());
            }
            let line = read_line(&mut self.input)?;
            match self.frame {
                Some(frame) if !line.is_empty() => self.left = frame.unwrap_or_default(),
                Some(_) => {}
                None => self.frame = Some(frame_bytes(&line)),
            }
            self.line = io::Cursor::new(line);
        }
        self.line.read(buffer)
    }
}
