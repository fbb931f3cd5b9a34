//! What times the LED pins: the scan of the slot table, and the probes that interrupt it.

mod antiphase;
mod conductor;
mod cursor;
mod prober;
mod rows;
mod scanner;
mod sequencer;
mod shifter;
mod slot_table;
mod stagger;

pub(super) use antiphase::AntiphaseClocks;
pub use conductor::Conductor;
pub use cursor::{Cursor, RowSlot};
pub use prober::Prober;
pub use rows::RowDriver;
pub use scanner::Scanner;
pub use sequencer::Sequencer;
pub use shifter::Shifter;
pub use slot_table::SlotTable;
pub use stagger::Stagger;
