use crate::prelude::*;
use chainlight_gateware::picture::{Drive, scanning::Scanner};
use std::collections::VecDeque;

const ROWS: usize = 2;
const POSITIONS: usize = 5;
const PLANES: usize = 2;
const ROW_BLANK: usize = 6;
/// The one scan of the table: each slot's plane and lit clocks. One outlasts a shift; one does not.
const SLOTS: [(usize, usize); 2] = [(1, 40), (0, 3)];
const SCAN_SLOTS: usize = ROWS * SLOTS.len();

/// What one latch showed.
#[derive(Debug, Default, PartialEq)]
struct Shown {
    /// The buffer and cell behind each CLK pulse that had data.
    cells: Vec<(bool, usize)>,
    /// The row pins in each lit clock.
    rows: Vec<usize>,
}

fn pins_of(row: usize) -> usize {
    0x10 + row
}

fn scanner() -> Bench<Scanner> {
    let mut b = bench!(Scanner::default(), bus);
    pulse!(b.reset);
    use Register::*;
    for register in [ClockLow, ClockHigh, Lead, Tail, Latch, Settle, RowStep] {
        b.set_count(register, 1);
    }
    b.set_count(RowBlank, ROW_BLANK);
    b.set_count(Positions, POSITIONS);
    b.set(Planes, PLANES as u16);
    b.set(RowCells, (POSITIONS * PLANES) as u16);
    b.set(LastRow, ROWS as u16 - 1);
    b.set(Groups, 1);
    for row in 0..ROWS {
        b.write(Table::Rows as usize + row, 0x101 * pins_of(row) as u16);
    }
    for (entry, (plane, lit)) in SLOTS.into_iter().enumerate() {
        let ends = if entry == SLOTS.len() - 1 { 3 << 11 } else { 0 };
        b.write(
            Table::SlotControl as usize + entry,
            plane as u16 | 1 << 4 | ends,
        );
        b.write(Table::SlotLit as usize + entry, countdown(lit as u32));
        b.write(Table::SlotGap as usize + entry, countdown(1));
    }
    b
}

fn lit_scan(buffer: bool) -> Vec<Shown> {
    let shown = |index: usize| {
        let (row, (plane, lit)) = (index / SLOTS.len(), SLOTS[index % SLOTS.len()]);
        let cell = |position| (buffer, (row * POSITIONS + position) * PLANES + plane);
        Shown {
            cells: (0..POSITIONS).map(cell).collect(),
            rows: vec![pins_of(row); lit],
        }
    };
    (0..SCAN_SLOTS).map(shown).collect()
}

/// Starts with a flip, flips again as slot `flip_at` begins, and gives the first `count` slots
/// with the number of latches before each `swapped`.
fn watch(b: &mut Bench<Scanner>, count: usize, flip_at: usize) -> (Vec<Shown>, Vec<usize>) {
    b.flags.next = bits(1);
    pulse!(b.request);
    b.run.next = true;
    let (mut slots, mut swaps, mut cells) = (Vec::<Shown>::new(), Vec::new(), Vec::new());
    let (mut reads, mut row_age) = (VecDeque::from([None; 2]), 0);
    while slots.len() <= count {
        let before = b.drive.val();
        reads.push_back(
            b.read
                .val()
                .then(|| (b.front.val(), b.read_cell.val().index())),
        );
        b.tick();
        b.request.next = false;
        let (drive, read) = (b.drive.val(), reads.pop_front().unwrap());
        row_age = if drive.row == before.row {
            row_age + 1
        } else {
            0
        };
        if drive.clk && !before.clk {
            cells.extend(read);
        }
        if drive.le && !before.le {
            b.request.next = slots.len() == flip_at;
            slots.push(Shown {
                cells: std::mem::take(&mut cells),
                rows: Vec::new(),
            });
        }
        if drive.lit.any() {
            assert!(
                !drive.le && row_age > ROW_BLANK,
                "lit in a latch or in the blanking"
            );
            slots.last_mut().unwrap().rows.push(drive.row.index());
        }
        swaps.extend(b.swapped.val().then_some(slots.len()));
    }
    slots.truncate(count);
    (slots, swaps)
}

/// The latch that begins the first shift, and the dark scan.
const DARK_SLOTS: usize = 1 + SCAN_SLOTS;

#[test]
fn shows_each_plane_of_each_row_after_a_dark_scan() {
    traced(|| {
        let (slots, swaps) = watch(&mut scanner(), DARK_SLOTS + 2 * SCAN_SLOTS, usize::MAX);
        let (dark, lit) = slots.split_at(DARK_SLOTS);
        assert!(
            dark.iter().all(|slot| *slot == Shown::default()),
            "{dark:?}"
        );
        for scan in lit.chunks(SCAN_SLOTS) {
            assert_eq!(scan, lit_scan(true));
        }
        assert_eq!(swaps.len(), 1);
    });
}

#[test]
fn flips_between_scans_and_says_so_once_the_old_buffer_is_free() {
    traced(|| {
        let (slots, swaps) = watch(&mut scanner(), DARK_SLOTS + 2 * SCAN_SLOTS, DARK_SLOTS);
        assert_eq!(slots[DARK_SLOTS..][..SCAN_SLOTS], lit_scan(true));
        assert_eq!(slots[DARK_SLOTS + SCAN_SLOTS..], lit_scan(false));
        // It comes with the latch of the old scan's last slot, which the pins show later.
        assert_eq!(swaps, [DARK_SLOTS - 1, DARK_SLOTS + SCAN_SLOTS - 1]);
    });
}

#[test]
fn a_stop_leaves_it_dark_and_it_starts_again_from_the_top() {
    traced(|| {
        let mut b = scanner();
        watch(&mut b, DARK_SLOTS + 2, usize::MAX);
        b.run.next = false;
        b.until(|b| b.idle.val());
        b.ticks(3);
        b.stays(200, |b| {
            !b.drive.val().lit.any() && !b.drive.val().clk && !b.read.val()
        });
        let (slots, _) = watch(&mut b, DARK_SLOTS + SCAN_SLOTS, usize::MAX);
        assert!(slots[..DARK_SLOTS].iter().all(|slot| slot.rows.is_empty()));
        assert_eq!(slots[DARK_SLOTS..], lit_scan(false));
    });
}

#[test]
fn sync_marks_each_lit_scan_and_each_new_frame() {
    traced(|| {
        let mut b = scanner();
        watch(&mut b, DARK_SLOTS - 1, usize::MAX);
        assert_eq!(b.sync.val(), 0);
        b.until(|b| b.sync.val() != 0);
        assert_eq!(b.sync.val(), 0b11 << 9);
        b.until(|b| b.sync.val() != 0b11 << 9);
        assert_eq!(b.sync.val(), 0b10 << 9);
    });
}

/// The pins in each of the next `clocks`.
fn drives(b: &mut Bench<Scanner>, clocks: usize) -> Vec<Drive> {
    let next = |_| {
        b.tick();
        b.drive.val()
    };
    (0..clocks).map(next).collect()
}

#[test]
fn le_is_high_over_the_last_clocks_of_a_shift_also_after_a_stop() {
    traced(|| {
        let mut b = scanner();
        b.set_count(Register::Positions, POSITIONS - 2);
        // Lead, two pulses and Tail.
        b.set_count(Register::Latch, 5);
        b.write(Register::LatchClocks as usize, 2);
        for _ in 0..2 {
            b.run.next = true;
            let pins = drives(&mut b, 600);
            let letter = |pins: &Drive| match (pins.clk, pins.le) {
                (true, false) => "c",
                (true, true) => "C",
                (false, true) => "L",
                (false, false) => "",
            };
            let text: String = pins.iter().map(letter).collect();
            assert!(text.starts_with(&"cccLCLCL".repeat(12)), "{text}");
            b.run.next = false;
            b.until(|b| b.idle.val());
            b.ticks(4);
        }
    });
}

#[test]
fn a_pause_gives_the_probe_all_but_the_row_pins_and_loses_no_slot() {
    traced(|| {
        let lit_rows = |pins: &[Drive]| {
            let lit = pins.iter().filter(|pins| pins.lit.any());
            Vec::from_iter(lit.map(|pins| pins.row).take(150))
        };
        let running = || {
            let mut b = scanner();
            watch(&mut b, DARK_SLOTS, usize::MAX);
            b
        };
        let wanted = lit_rows(&drives(&mut running(), 500));
        for delay in (0..130).step_by(3) {
            let mut b = running();
            let mut pins = drives(&mut b, delay);
            b.probing.next = true;
            while !b.paused.val() {
                pins.extend(drives(&mut b, 1));
            }
            b.probe.next.le = true;
            b.probe.next.row = bits(0xFF);
            pins.extend(drives(&mut b, 3));
            b.stays(50, |b| {
                let drive = b.drive.val();
                drive.le && !drive.clk && drive.row != 0xFF && !b.read.val() && !b.idle.val()
            });
            b.probing.next = false;
            let after = drives(&mut b, 500);
            let shift = after[4..].iter().take_while(|pins| !pins.le);
            assert_eq!(shift.filter(|pins| pins.clk).count(), POSITIONS);
            assert_eq!(lit_rows(&[pins, after].concat()), wanted, "{delay}");
        }
    });
}

#[test]
fn a_stop_ends_a_pause() {
    traced(|| {
        let mut b = scanner();
        watch(&mut b, DARK_SLOTS, usize::MAX);
        b.probing.next = true;
        b.until(|b| b.paused.val());
        b.run.next = false;
        assert!(b.until(|b| b.idle.val()) < 4 * POSITIONS);
    });
}
