//! The virtual board as a wire. Its time passes only while the host waits.

use crate::link::{LinkError, Wire};
use chainlight_sim::{
    board::Board,
    engine::{EngineError, EngineKind},
};
use chainlight_spec::display::Display;
use std::{
    io,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

/// A clone is another handle to the same board.
#[derive(Clone)]
pub struct VirtualWire {
    board: Arc<Mutex<Board>>,
    pub name: String,
}

impl VirtualWire {
    /// Starts a board with the panel of `display`, just out of reset. `on_compile` is called before
    /// Verilator compiles a layout that is not in the cache.
    pub fn power_on(
        engine: EngineKind,
        display: &Display,
        on_compile: &dyn Fn(),
    ) -> Result<Self, EngineError> {
        let board = Board::with_notice(engine, display, on_compile)?;
        Ok(Self {
            board: Arc::new(Mutex::new(board)),
            name: "the virtual board".into(),
        })
    }

    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn plugged(&self) -> io::Result<MutexGuard<'_, Board>> {
        let board = Some(self.board()).filter(|board| board.is_plugged());
        board.ok_or_else(|| io::ErrorKind::BrokenPipe.into())
    }
}

impl Wire for VirtualWire {
    fn name(&self) -> &str {
        &self.name
    }

    fn now(&self) -> Duration {
        self.board().now()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut board = self.plugged()?;
        let count = board.write(bytes);
        if count == 0 {
            board.run(Duration::from_micros(50));
        }
        Ok(count)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        Ok(self.plugged()?.read(buffer, until))
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        let mut board = self.plugged()?;
        if baud > board.line().max_baud {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        board.set_baud(baud);
        Ok(())
    }

    fn reopen(&mut self) -> Result<(), LinkError> {
        if self.board().replug() {
            return Ok(());
        }
        self.board().run(Duration::from_millis(1));
        Err(LinkError::Absent(self.name().into()))
    }

    fn slack(&self) -> Duration {
        Duration::from_millis(2)
    }
}
