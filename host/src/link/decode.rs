//! A packet's commands in words, for the log.

use chainlight_spec::protocol::{
    HEADER_BYTES, Op,
    compression::{self, Coding},
};

const OPS: [Op; 9] = [
    Op::Write,
    Op::Read,
    Op::Pixels,
    Op::Fill,
    Op::Show,
    Op::Stop,
    Op::Open,
    Op::Rate,
    Op::Probe,
];

/// What must be known of a display to find where a command of pixels ends.
#[derive(Default)]
pub struct ColumnFormat {
    /// The number of 8-bit values in a column.
    pub lanes: usize,
    /// For each phase, the colour table of each lane.
    pub selects: Vec<[u8; 16]>,
}

impl ColumnFormat {
    /// The words for a `Compressed` command, and the length of its data.
    fn compressed(&self, phase: u8, address: u16, count: usize, data: &[u8]) -> (String, usize) {
        let table = |column: usize, lane: usize| {
            let phase = (usize::from(phase) + column).checked_rem(self.selects.len());
            phase.map_or(0, |phase| self.selects[phase][lane])
        };
        let bytes = compression::decode(data, self.lanes, count, table).bytes;
        let coding = data.first_chunk().copied().unwrap_or_default();
        let tolerance = Coding::from_bytes(coding).tolerance;
        let words = format!(
            "Compressed {count} columns at {address} in {bytes} bytes, tolerance {tolerance}"
        );
        (words, bytes)
    }
}

pub fn commands(mut body: &[u8], format: &ColumnFormat) -> String {
    let lanes = format.lanes;
    let mut words = Vec::new();
    while let Some((&[code, argument, a0, a1, c0, c1], rest)) =
        body.split_first_chunk::<HEADER_BYTES>()
    {
        let address = u16::from_le_bytes([a0, a1]);
        let count = usize::from(u16::from_le_bytes([c0, c1]));
        if code == Op::Compressed as u8 {
            let (command, data_bytes) = format.compressed(argument, address, count, rest);
            words.push(command);
            body = &rest[data_bytes..];
            continue;
        }
        let Some(op) = OPS.into_iter().find(|&op| op as u8 == code) else {
            break;
        };
        let flag = |bit: u8| argument >> bit & 1;
        let (details, data_bytes) = match op {
            Op::Write => (format!(" {count} words at {address:#06x}"), 2 * count),
            Op::Read => (format!(" {count} words from {address}"), 0),
            Op::Pixels => (format!(" {count} columns at {address}"), count * lanes),
            Op::Fill => (format!(" {count} columns at {address}"), 3),
            Op::Show => (
                format!(" flip={} bank={} restart={}", flag(0), flag(1), flag(2)),
                0,
            ),
            Op::Stop | Op::Open | Op::Compressed => (String::new(), 0),
            Op::Rate => (format!(" step {address}"), 0),
            Op::Probe => (
                format!(" {count} steps, pins {argument:07b}, SDI {address:#06x}"),
                0,
            ),
        };
        words.push(format!("{op:?}{details}"));
        body = rest.get(data_bytes..).unwrap_or_default();
    }
    if !body.is_empty() {
        words.push(format!("{} more bytes", body.len()));
    }
    words.join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use chainlight_spec::protocol::{Command, Show};

    #[test]
    fn each_command_is_found_behind_the_data_of_the_one_before() {
        let cell = 7;
        let phase = 0;
        let columns = 2;
        let body = Command::body(&[
            Command::Write {
                address: 0x10,
                words: &[1, 2],
            },
            Command::Pixels {
                cell,
                phase,
                columns,
                codes: &[6; 6],
            },
            Command::Fill {
                cell,
                phase,
                columns,
                rgb: [6; 3],
            },
            Command::Show(Show {
                flip: true,
                ..Show::default()
            }),
            Command::Stop,
        ]);
        let compressed = Command::body(&[Command::Compressed {
            cell,
            phase,
            columns,
            data: &[2, 0, 1, 0, 0],
        }]);
        let format = ColumnFormat {
            lanes: 3,
            selects: vec![[0; 16]],
        };
        assert_eq!(
            commands(&[compressed, body].concat(), &format),
            "Compressed 2 columns at 7 in 5 bytes, tolerance 1; Write 2 words at 0x0010; Pixels 2 columns at 7; Fill 2 columns at 7; Show flip=1 bank=0 restart=0; Stop"
        );
    }
}
