use crate::prelude::*;
use chainlight_gateware::picture::{scanning::Cursor, scanning::RowSlot};

const ROWS: usize = 3;
const ROW_CELLS: usize = 1000;
/// The entries of each scan in the table.
const SCANS: [&[usize]; 3] = [&[0, 1], &[2], &[3, 4, 5]];
const FLIP: u64 = 1;
const BANK: u64 = 2;
const RESTART: u64 = 4;

fn cursor() -> Bench<Cursor> {
    let mut b = bench!(Cursor::default(), bus);
    b.idle.next = true;
    pulse!(b.reset);
    b.set(Register::LastRow, ROWS as u16 - 1);
    b.set(Register::RowCells, ROW_CELLS as u16);
    b
}

/// A cursor at the first lit scan.
fn started() -> Bench<Cursor> {
    let mut b = cursor();
    b.idle.next = false;
    walk(
        &mut b,
        0,
        RowSlot {
            dark: true,
            ..RowSlot::default()
        },
    );
    b
}

fn request(b: &mut Bench<Cursor>, flags: u64) {
    b.flags.next = bits(flags);
    pulse!(b.request);
    b.flags.next = bits(flags ^ 7);
}

/// Walks one scan of all rows. `like` has the bank, the buffer, `dark`, and the first slot's `fresh`.
#[track_caller]
fn walk(b: &mut Bench<Cursor>, scan: usize, mut like: RowSlot) {
    let entries = SCANS[scan];
    for row in 0..ROWS {
        for &entry in entries {
            let slot = (like.slot.index() + entry).to_bits();
            let place = RowSlot {
                slot,
                row: row.to_bits(),
                new_row: entry == entries[0],
                ..like
            };
            assert_eq!(b.place.val(), place);
            assert_eq!(b.row_cell.val().index(), row * ROW_CELLS);
            like.fresh = false;
            b.ends_scan.next = Some(&entry) == entries.last();
            b.ends_table.next = entry == 5;
            b.ticks(3);
            pulse!(b.advance);
        }
    }
}

#[test]
fn walks_each_scan_over_all_rows_after_a_dark_one() {
    traced(|| {
        let mut b = started();
        for scan in [0, 1, 2, 0, 1] {
            walk(&mut b, scan, RowSlot::default());
        }
    });
}

#[test]
fn a_request_takes_effect_between_scans() {
    traced(|| {
        let (mut b, plain) = (started(), RowSlot::default());
        request(&mut b, FLIP);
        walk(&mut b, 0, plain);
        request(&mut b, BANK | RESTART);
        walk(
            &mut b,
            1,
            RowSlot {
                buffer: true,
                fresh: true,
                ..plain
            },
        );
        let banked = RowSlot {
            slot: MAX_SLOTS.to_bits(),
            buffer: true,
            ..plain
        };
        walk(
            &mut b,
            0,
            RowSlot {
                fresh: true,
                ..banked
            },
        );
        walk(&mut b, 1, banked);
    });
}

#[test]
fn a_request_while_idle_flips_once_and_is_fresh_after_the_dark_scan() {
    traced(|| {
        let mut b = started();
        walk(&mut b, 0, RowSlot::default());
        b.idle.next = true;
        request(&mut b, FLIP);
        b.ticks(4);
        b.idle.next = false;
        let flipped = RowSlot {
            buffer: true,
            ..RowSlot::default()
        };
        walk(
            &mut b,
            0,
            RowSlot {
                dark: true,
                ..flipped
            },
        );
        walk(
            &mut b,
            0,
            RowSlot {
                fresh: true,
                ..flipped
            },
        );
    });
}
