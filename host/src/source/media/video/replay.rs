//! A stream whose beginning is recorded, so that ffprobe and ffmpeg can each read it from there.

use parking_lot::Mutex;
use std::{
    io::{self, Read, Write},
    sync::{Arc, OnceLock},
    thread,
};

use crate::source::media::Problem;

const CHUNK_BYTES: usize = 64 << 10;

/// The most that is recorded before the first picture. It holds a few uncompressed frames of 8K.
const MAX_RECORDED_BYTES: usize = 256 << 20;

pub struct Replay(Arc<Shared>);

struct Shared {
    source: Mutex<Box<dyn Read + Send>>,
    /// An empty chunk, which keeps all that follow it. `None` once the recording has stopped.
    beginning: Mutex<Option<Arc<Chunk>>>,
    problem: Mutex<Option<Problem>>,
}

/// What one read gave. It is freed when no reader has it still to come.
#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    /// Where in the stream it ends.
    end: usize,
    /// Read by the first reader to want it, while any other waits. `None` after the last.
    next: OnceLock<Option<Arc<Chunk>>>,
}

impl Drop for Chunk {
    /// In a loop, since a long chain would overflow the stack.
    fn drop(&mut self) {
        while let Some(mut next) = self.next.take().flatten().and_then(Arc::into_inner) {
            self.next = std::mem::take(&mut next.next);
        }
    }
}

impl Replay {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        Self(Arc::new(Shared {
            source: Mutex::new(Box::new(source)),
            beginning: Mutex::new(Some(Arc::default())),
            problem: Mutex::default(),
        }))
    }

    /// Copies the stream from its beginning to `sink` on a thread, which ends with either of them.
    pub fn feed(&self, mut sink: impl Write + Send + 'static) {
        let (shared, mut coming) = (Arc::clone(&self.0), self.0.beginning.lock().clone());
        thread::spawn(move || {
            while let Some(chunk) = coming.filter(|chunk| sink.write_all(&chunk.bytes).is_ok()) {
                coming = chunk.next.get_or_init(|| shared.read(chunk.end)).clone();
            }
        });
    }

    pub fn stop_recording(&self) {
        self.0.beginning.lock().take();
    }

    /// Why the stream was ended early.
    pub fn take_problem(&self) -> Option<Problem> {
        self.0.problem.lock().take()
    }
}

impl Shared {
    /// The chunk that begins at `start`.
    fn read(&self, start: usize) -> Option<Arc<Chunk>> {
        let mut buffer = [0; CHUNK_BYTES];
        let result = self.source.lock().read(&mut buffer);
        let count = match result {
            Ok(0) => return None,
            Ok(_) if start > MAX_RECORDED_BYTES && self.beginning.lock().is_some() => {
                Err(Problem::NoVideo)
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(0),
            result => result.map_err(Problem::from),
        };
        let count = (count.map_err(|problem| *self.problem.lock() = Some(problem))).ok()?;
        Some(Arc::new(Chunk {
            bytes: buffer[..count].into(),
            end: start.saturating_add(count),
            next: OnceLock::new(),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reader_gets_the_whole_stream_while_another_is_stalled() {
        let bytes: Vec<_> = (0..1_000_000_u32).map(|at| (at % 251) as u8).collect();
        let replay = Replay::new(io::Cursor::new(bytes.clone()));
        let readers = [(); 2].map(|()| {
            let (reader, writer) = io::pipe().unwrap();
            replay.feed(writer);
            reader
        });
        replay.stop_recording();
        for mut reader in readers {
            let mut copy = Vec::new();
            reader.read_to_end(&mut copy).unwrap();
            assert!(copy == bytes);
        }
    }

    #[test]
    fn a_long_recording_is_freed() {
        let last = Arc::new(Chunk::default());
        let watched = Arc::downgrade(&last);
        let first = (0..200_000).fold(last, |next, _| {
            let chunk = Chunk::default();
            chunk.next.get_or_init(|| Some(next));
            Arc::new(chunk)
        });
        drop(first);
        assert!(watched.upgrade().is_none());
    }
}
