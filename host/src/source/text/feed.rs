//! Messages that follow one another as their lines arrive.

use super::{MAX_CHARS, Message, Style, Warning};
use crate::source::{Source, Timed, media::MediaError};
use encoding_rs::WINDOWS_1252;
use std::{
    io::{self, BufRead, BufReader, Read},
    panic,
    sync::mpsc::{Receiver, TryRecvError, sync_channel},
    thread,
    time::Duration,
};

/// Enough of a line to show that it is too long.
const MAX_LINE_BYTES: u64 = 4 * (MAX_CHARS as u64 + 1);

/// The lines of `input`, each through `tidy`, read on a thread of their own and only a little ahead.
pub fn read_lines(
    input: impl Read + Send + 'static,
    tidy: fn(&str) -> String,
) -> Receiver<io::Result<String>> {
    let (sender, receiver) = sync_channel(1);
    thread::spawn(move || {
        let mut input = BufReader::new(input);
        for number in 0u64.. {
            let line = match read_line(&mut input) {
                Ok(bytes) if bytes.is_empty() && number > 0 => break,
                Ok(bytes) if bytes.is_empty() => Err(io::Error::other("it ended before any line")),
                // A thread that died would look like the end of the input.
                line => line.and_then(|bytes| {
                    panic::catch_unwind(|| tidy(line_text(&bytes).trim_end_matches(['\r', '\n'])))
                        .map_err(|_| io::Error::other("a line crashed its reader"))
                }),
            };
            let failed = line.is_err();
            if sender.send(line).is_err() || failed {
                break;
            }
        }
    });
    receiver
}

fn read_line(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let length = input.take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes)?;
    if length as u64 == MAX_LINE_BYTES && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok(bytes)
}

/// UTF-8, with Windows-1252 for each byte that is not, since a line may be put together from both.
fn line_text(bytes: &[u8]) -> String {
    let parts = bytes.utf8_chunks().flat_map(|chunk| {
        let (others, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        [chunk.valid().into(), others]
    });
    parts.collect()
}

struct Feed<W> {
    lines: Receiver<io::Result<String>>,
    style: Style,
    canvas: [usize; 2],
    dwell: Duration,
    warn: W,
    /// What was said of the line before, which a clock or a counter would say for ever.
    said: Vec<Warning>,
    message: Option<Message>,
}

/// Shows each of `lines` in turn, and ends after the last.
///
/// A still line stays for `dwell` at least. A scrolling one makes whole passes until another waits.
pub fn feed(
    lines: Receiver<io::Result<String>>,
    style: Style,
    canvas: [usize; 2],
    dwell: Duration,
    warn: impl FnMut(&Warning) + Send + 'static,
) -> Box<dyn Source> {
    Box::new(Feed {
        lines,
        style,
        canvas,
        dwell,
        warn,
        said: Vec::new(),
        message: None,
    })
}

impl<W: FnMut(&Warning)> Feed<W> {
    fn take_up(&mut self, line: &str) {
        let [width, height] = self.canvas;
        let warnings = match Message::new(line, &self.style, width, height) {
            Ok(message) => self.message.insert(message).warnings().to_vec(),
            Err(error) => vec![Warning::Skipped(error)],
        };
        warnings
            .iter()
            .filter(|warning| !self.said.contains(warning))
            .for_each(&mut self.warn);
        self.said = warnings;
    }
}

impl<W: FnMut(&Warning) + Send> Source for Feed<W> {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        loop {
            if let Some(message) = &mut self.message
                && let Some(Timed { frame, duration }) = message.next()?
            {
                // The player would drop a frame that is given no time.
                let duration = duration.or(Some(self.dwell).filter(|dwell| !dwell.is_zero()));
                return Ok(Some(Timed { frame, duration }));
            }
            let line = match (self.lines.try_recv(), &mut self.message) {
                (Ok(line), _) => Some(line),
                (Err(TryRecvError::Empty), Some(message)) if message.scrolls() => {
                    message.rewind();
                    continue;
                }
                _ => self.lines.recv().ok(),
            };
            match line {
                Some(line) => self.take_up(&line.map_err(MediaError::Stdin)?),
                None => return Ok(None),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::line_text;

    #[test]
    fn utf8_and_windows_1252_may_share_a_line() {
        assert_eq!(line_text(b"\xc2\xb0 \xb0 \x80\x9f\xff"), "° ° €Ÿÿ");
        // Windows-1252 leaves 0x81 undefined, and the two bytes after it begin a UTF-8 character.
        assert_eq!(line_text(b"\x81 \xe2\x82"), "\u{81} â‚");
        // A UTF-16 byte-order mark means nothing inside a line.
        assert_eq!(line_text(b"a\xff\xfeb"), "aÿþb");
    }
}
