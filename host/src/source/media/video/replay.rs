//! A stream whose beginning is recorded, so that ffmpeg can be started on it more than once.

use std::{
    collections::VecDeque,
    io::{self, Read, Write},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
};

use crate::source::media::Problem;

const CHUNK_BYTES: usize = 64 << 10;

/// The most that is recorded before the first picture. It holds a few uncompressed frames of 8K.
const MAX_RECORDED_BYTES: usize = 256 << 20;

pub struct Replay(Arc<Shared>);

struct Shared {
    /// Locked during a read, which may block for long.
    source: Mutex<Box<dyn Read + Send>>,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    chunks: VecDeque<Vec<u8>>,
    /// How many of the chunks the current reader has been sent.
    sent: usize,
    /// The number of the current reader.
    reader: u32,
    /// If not, chunks are dropped once they are sent.
    is_kept: bool,
    bytes: usize,
    has_ended: bool,
    problem: Option<Problem>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Replay {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        Self(Arc::new(Shared {
            source: Mutex::new(Box::new(source)),
            record: Mutex::new(Record {
                is_kept: true,
                ..Record::default()
            }),
        }))
    }

    /// Copies the stream from its beginning to `sink` on a thread, which ends with either of them or at the next call.
    pub fn feed(&self, mut sink: impl Write + Send + 'static) {
        let shared = Arc::clone(&self.0);
        let mut record = lock(&self.0.record);
        record.sent = 0;
        record.reader += 1;
        let reader = record.reader;
        thread::spawn(move || {
            while let Some(chunk) = shared.next_chunk(reader) {
                if sink.write_all(&chunk).is_err() {
                    break;
                }
            }
        });
    }

    pub fn stop_recording(&self) {
        lock(&self.0.record).is_kept = false;
    }

    /// Why the stream was ended early.
    pub fn take_problem(&self) -> Option<Problem> {
        lock(&self.0.record).problem.take()
    }
}

impl Shared {
    fn next_chunk(&self, reader: u32) -> Option<Vec<u8>> {
        loop {
            let mut record = lock(&self.record);
            if record.reader != reader {
                return None;
            }
            if !record.is_kept {
                let sent = std::mem::take(&mut record.sent);
                record.chunks.drain(..sent);
            }
            if let Some(chunk) = record.chunks.get(record.sent).cloned() {
                record.sent += 1;
                return Some(chunk);
            }
            if record.has_ended {
                return None;
            }
            let bytes = record.bytes;
            drop(record);
            self.read_after(bytes);
        }
    }

    /// Records one more chunk, unless an earlier reader's thread has done so since there were `bytes`.
    fn read_after(&self, bytes: usize) {
        let mut source = lock(&self.source);
        if lock(&self.record).bytes != bytes {
            return;
        }
        let mut chunk = [0; CHUNK_BYTES];
        let result = source.read(&mut chunk);
        let mut record = lock(&self.record);
        match result {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return,
            Err(error) => record.problem = Some(error.into()),
            Ok(0) => {}
            Ok(_) if record.is_kept && bytes > MAX_RECORDED_BYTES => {
                record.problem = Some(Problem::NoVideo);
            }
            Ok(count) => {
                record.bytes = bytes.wrapping_add(count);
                return record.chunks.push_back(chunk[..count].into());
            }
        }
        record.has_ended = true;
    }
}
