//! A virtual board as a wire. Its time passes only while the host waits, unless it keeps real time.

use super::real_time::RealTime;
use crate::link::{LinkError, Wire};
use chainlight_sim::board::{Board, VirtualBoard};
use parking_lot::{Mutex, MutexGuard};
use std::{io, sync::Arc, time::Duration};

/// The most board time that passes at once in real time, so that no frame appears early.
const REAL_TIME_SLICE: Duration = Duration::from_millis(2);

/// A clone is another handle to the same board.
pub struct VirtualWire<B: ?Sized = Board> {
    board: Arc<Mutex<B>>,
    pub name: String,
    pub(super) real_time: Option<RealTime>,
}

/// A wire to a board of any engine.
pub type AnyWire = VirtualWire<dyn VirtualBoard>;

impl<B: ?Sized> Clone for VirtualWire<B> {
    fn clone(&self) -> Self {
        Self {
            board: self.board.clone(),
            name: self.name.clone(),
            real_time: self.real_time.clone(),
        }
    }
}

impl<B: VirtualBoard + 'static> VirtualWire<B> {
    pub fn new(board: B) -> Self {
        Self {
            board: Arc::new(Mutex::new(board)),
            name: "the virtual board".into(),
            real_time: None,
        }
    }

    /// Another handle, which does not say what the engine is.
    pub fn any(&self) -> AnyWire {
        VirtualWire {
            board: self.board.clone(),
            name: self.name.clone(),
            real_time: self.real_time.clone(),
        }
    }
}

impl<B: VirtualBoard + ?Sized> VirtualWire<B> {
    pub fn board(&self) -> MutexGuard<'_, B> {
        self.board.lock()
    }

    /// Does `work` with the board, in real time if it keeps that.
    pub(super) fn with_board<T>(&self, work: impl FnOnce(&mut B) -> T) -> T {
        match &self.real_time {
            Some(real_time) => real_time.keep(&mut *self.board(), work),
            None => work(&mut self.board()),
        }
    }

    fn if_plugged<T>(&self, work: impl FnOnce(&mut B) -> T) -> io::Result<T> {
        let result = self.with_board(|board| board.is_plugged().then(|| work(board)));
        result.ok_or_else(|| io::ErrorKind::BrokenPipe.into())
    }
}

impl<B: VirtualBoard + ?Sized> Wire for VirtualWire<B> {
    fn name(&self) -> &str {
        &self.name
    }

    fn now(&self) -> Duration {
        self.with_board(|board| board.now())
    }

    fn is_live(&self) -> bool {
        self.real_time.as_ref().is_some_and(RealTime::is_live)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.if_plugged(|board| {
            let count = board.write(bytes);
            if count == 0 {
                board.run(Duration::from_micros(50));
            }
            count
        })
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        self.if_plugged(|board| match self.real_time {
            Some(_) => board.read(buffer, until.min(board.now() + REAL_TIME_SLICE)),
            None => board.read(buffer, until),
        })
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.if_plugged(|board| {
            if baud > board.line().max_baud {
                return Err(io::ErrorKind::InvalidInput.into());
            }
            board.set_baud(baud);
            Ok(())
        })?
    }

    fn reopen(&mut self) -> Result<(), LinkError> {
        if self.board().replug() {
            return Ok(());
        }
        self.board().run(Duration::from_millis(1));
        Err(LinkError::Absent(self.name().into()))
    }

    fn slack(&self) -> Duration {
        match self.real_time {
            Some(_) => crate::link::REAL_TIME_SLACK,
            None => Duration::from_millis(2),
        }
    }
}
