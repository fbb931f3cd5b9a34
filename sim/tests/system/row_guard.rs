//! The limit on a lit row, where the row pins keep moving and the row does not.

use super::{is_dark, mismatched, works};
use chainlight::testing::{Frame, Rig};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::protocol::{Command, ROW_LIMIT_BITS, Register, Table, countdown};
use std::time::Duration;

const LIMIT: usize = 1 << ROW_LIMIT_BITS;

fn write(rig: &mut Rig, address: u16, words: &[u16]) {
    let body = Command::body(&[Command::Write { address, words }]);
    let channel = &mut rig.device.channel;
    channel.send(&body, Duration::ZERO, "a write").unwrap();
    channel.drain().unwrap();
}

#[test]
fn a_register_that_keeps_one_row_or_all_rows_selected_is_cut_off() {
    // With each, the entry that all four rows get by mistake.
    for (row_chip, entry) in [
        ("SM5266P", 0x0004),
        ("SM5368", 0x0080),
        ("shift-ac", 0x0504),
        ("shift-ab", 0x0100),
    ] {
        let keys = format!("panel.row_select={row_chip}");
        let mut rig = mismatched(&keys, &keys);
        rig.show(&Frame::from_fn(16, 8, |_, _| [255; 3]));
        rig.board().run(Duration::from_millis(8));
        assert!(works(&mut rig), "{row_chip}");

        let settings = rig.plan.settings(&rig.display);
        let block = |address| {
            settings
                .iter()
                .find(|block| block.address == address)
                .unwrap()
        };
        write(&mut rig, Table::Rows as u16, &[entry; 4]);
        let pins = rig.pins(Duration::from_millis(9));
        let lit = pins.iter().filter(|pins| pins.lit != 0).count();
        assert!((LIMIT / 2..=2 * LIMIT).contains(&lit), "{row_chip}: {lit}");
        let end = &pins[pins.len() - 50_000..];
        assert!(end.iter().all(|pins| pins.lit == 0), "{row_chip}");
        assert!(end.iter().any(|pins| pins.row != end[0].row), "{row_chip}");

        write(
            &mut rig,
            Table::Rows as u16,
            &block(Table::Rows as u16).words,
        );
        rig.board().run(rig.period());
        assert!(works(&mut rig), "{row_chip}");

        // The guard on the row address alone does not see the fault.
        let enabled = chainlight_spec::protocol::fields::row_register::ENABLED.mask() as u16;
        write(
            &mut rig,
            Register::RowRegister as u16,
            &[block(Register::RowRegister as u16).words[0] & !enabled],
        );
        write(&mut rig, Table::Rows as u16, &[entry; 4]);
        rig.board().run(Duration::from_millis(9));
        assert!(!is_dark(&rig.board().expose(rig.period())), "{row_chip}");
    }
}

#[test]
fn a_counter_that_always_comes_back_to_one_row_is_cut_off() {
    // A reset for every row, and clock pulses too short for the counter.
    for (entry, row_step) in [(0x0002, 5), (0x0001, 1)] {
        let mut rig = mismatched("board.layout=hub75s", "board.layout=hub75s");
        rig.show(&Frame::from_fn(16, 8, |_, _| [255; 3]));
        rig.board().run(Duration::from_millis(8));
        assert!(works(&mut rig));

        write(&mut rig, Register::RowStep as u16, &[countdown(row_step)]);
        write(&mut rig, Table::Rows as u16, &[entry; 4]);
        let pins = rig.pins(Duration::from_millis(9));
        let lit = pins.iter().filter(|pins| pins.lit != 0).count();
        assert!((LIMIT / 2..=LIMIT + 6).contains(&lit), "{entry}: {lit}");
        let end = &pins[pins.len() - 50_000..];
        assert!(end.iter().all(|pins| pins.lit == 0), "{entry}");
        assert!(end.iter().any(|pins| pins.row != end[0].row), "{entry}");

        rig.device.reopen().unwrap();
        rig.show(&Frame::black(16, 8));
        assert!(works(&mut rig), "{entry}");
    }
}
