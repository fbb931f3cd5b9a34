//! From columns of codes to the LED pins.
//!
//! The sequencer and the shifter run three clocks ahead of the pins, which is how long a cell
//! takes to come from memory. Every other signal is delayed to match, so nothing is prefetched.

mod conductor;
mod cursor;
mod drive;
mod guard;
mod memory;
mod pause;
mod prober;
mod row_guard;
mod row_tracker;
mod rows;
mod scanner;
mod sequencer;
mod shifter;
mod slot_table;
mod stagger;
mod writer;

pub use conductor::Conductor;
pub use cursor::{Cursor, Place};
pub use drive::Drive;
pub use guard::Guard;
pub use memory::PlaneMemory;
pub use prober::Prober;
pub(crate) use row_guard::RowGuard;
pub use rows::RowDriver;
pub use scanner::Scanner;
pub use sequencer::Sequencer;
pub use shifter::Shifter;
pub use slot_table::SlotTable;
pub use stagger::Stagger;
pub use writer::PlaneWriter;
