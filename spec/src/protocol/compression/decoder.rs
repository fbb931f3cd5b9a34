//! A model of the gateware's decoder, for any bytes.

use super::{CODING_BYTES, Coding, history::History, least_bytes, rice};
use crate::plan::UNUSED;

/// What a command writes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Decoded {
    /// A code for each lane of each column. There are fewer columns than the command asks for if the
    /// packet ends too soon.
    pub codes: Vec<u8>,
    /// The length of the command's data. The next command begins there.
    pub bytes: usize,
}

struct BitReader<'a> {
    data: &'a [u8],
    taken: usize,
    /// The unread bits of the current byte, below a one.
    bits: u16,
}

impl BitReader<'_> {
    fn bit(&mut self) -> Option<bool> {
        if self.bits == 1 {
            self.bits = 0x100 | u16::from(*self.data.get(self.taken)?);
            self.taken += 1;
        }
        let bit = self.bits & 1 == 1;
        self.bits >>= 1;
        Some(bit)
    }
}

/// Decodes a command of `columns`. `data` is all of the packet's body after the command's header, and
/// `table` gives the colour table of a column, counted from the command's first, and a lane.
pub fn decode(
    data: &[u8],
    lanes: usize,
    columns: usize,
    table: impl Fn(usize, usize) -> u8,
) -> Decoded {
    if columns == 0 {
        return Decoded::default();
    }
    let mut codes = Vec::new();
    let bytes = read_columns(data, lanes, columns, table, &mut codes).unwrap_or(data.len());
    Decoded { codes, bytes }
}

/// Adds each whole column to `codes`, and gives the bytes taken. `None` if they run out.
fn read_columns(
    data: &[u8],
    lanes: usize,
    columns: usize,
    table: impl Fn(usize, usize) -> u8,
    codes: &mut Vec<u8>,
) -> Option<usize> {
    let mut entries = History::entries();
    let mut history = History::new(Coding::from_bytes(*data.first_chunk()?), &mut entries);
    let mut reader = BitReader {
        data,
        taken: CODING_BYTES,
        bits: 1,
    };
    let mut pending = Vec::with_capacity(lanes);
    for column in 0..columns {
        reader.taken = reader.taken.max(least_bytes(lanes, column));
        data.get(..reader.taken)?;
        for lane in 0..lanes {
            let table = table(column, lane);
            if table == UNUSED {
                history.push_unused();
                pending.push(0);
                continue;
            }
            let prediction = history.predict(table);
            let (error, rise) = rice::read(prediction.order(), || reader.bit())?;
            pending.push(history.push(prediction, error, rise));
        }
        codes.append(&mut pending);
    }
    Some(reader.taken)
}
