//! A packet's commands in words, for the log.

use chainlight_spec::protocol::{CommandHeader, Op, Show, compression::Coding};

/// What must be known of a display to find where a command of pixels ends.
#[derive(Default)]
pub struct ColumnFormat {
    /// The number of 8-bit values in a column.
    pub lanes: usize,
    /// For each phase, the colour table of each lane.
    pub selects: Vec<[u8; 16]>,
}

fn in_words(header: CommandHeader, data: &[u8]) -> String {
    let CommandHeader {
        opcode,
        argument,
        address,
        count,
    } = header;
    let Some(op) = header.op() else {
        return format!("opcode {opcode}");
    };
    let details = match op {
        Op::Write => format!(" {count} words at {address:#06x}"),
        Op::Read => format!(" {count} words from {address}"),
        Op::Pixels | Op::Fill => format!(" {count} columns at {address}"),
        Op::Compressed => {
            let coding = Coding::from_bytes(data.first_chunk().copied().unwrap_or_default());
            let (bytes, tolerance) = (data.len(), coding.tolerance);
            format!(" {count} columns at {address} in {bytes} bytes, tolerance {tolerance}")
        }
        Op::Show => {
            let show = Show::from_flags(argument);
            let [flip, bank, restart] = [show.flip, show.bank, show.restart].map(u8::from);
            format!(" flip={flip} bank={bank} restart={restart}")
        }
        Op::Stop | Op::Open => String::new(),
        Op::Rate => format!(" step {address}"),
        Op::Probe => format!(" {count} steps, pins {argument:07b}, SDI {address:#06x}"),
    };
    format!("{op:?}{details}")
}

pub fn commands(mut body: &[u8], ColumnFormat { lanes, selects }: &ColumnFormat) -> String {
    let table = |phase: usize, lane: usize| {
        phase
            .checked_rem(selects.len())
            .map_or(0, |phase| selects[phase][lane])
    };
    let mut words = Vec::new();
    while let Some((header, data)) = CommandHeader::split_off(&mut body, *lanes, table) {
        words.push(in_words(header, data));
    }
    if !body.is_empty() {
        words.push(format!("{} more bytes", body.len()));
    }
    words.join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use chainlight_spec::protocol::Command;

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
