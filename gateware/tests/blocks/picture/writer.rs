use crate::prelude::*;
use chainlight_gateware::{link::CodeSource, picture::storage::PlaneWriter};

const PHASES: usize = 3;
const FIRST_CELL: usize = 0x7FF0;
const FIRST_PHASE: usize = 2;
const COLUMNS: usize = 7;
/// The layout's lanes, the lanes in use, and planes.
const SHAPES: [(usize, usize, usize); 4] = [(16, 16, 16), (6, 6, 12), (16, 3, 8), (1, 1, 1)];

fn select(phase: usize, lane: usize) -> usize {
    (phase + lane + lane / 4) % 4
}

/// The word at an index of the colour tables.
fn mask(index: usize) -> u16 {
    (((index + 1) * 0x9E37_79B9) >> 11) as u16
}

fn writer((layout_lanes, lanes, planes): (usize, usize, usize)) -> Bench<PlaneWriter> {
    let mut b = bench!(PlaneWriter::new(layout_lanes), bus);
    pulse!(b.reset);
    b.set(Register::Planes, planes as u16);
    b.set(Register::LastLane, lanes as u16 - 1);
    b.set(Register::LastPhase, PHASES as u16 - 1);
    for index in 0..16 * PHASES {
        b.write(
            Table::Selects as usize + index,
            select(index / 16, index % 16) as u16,
        );
    }
    for index in 0..1024 {
        b.write(Table::Colors as usize + index, mask(index));
    }
    b
}

/// Runs one command through a code source. Its bytes begin to come after `late` clocks. Gives the
/// cells and their words, and the busy clocks of the last column.
fn run(
    b: &mut Bench<PlaneWriter>,
    fill: bool,
    bytes: &[u8],
    late: usize,
) -> (Vec<(usize, u16)>, usize) {
    let (mut fifo, mut cells, mut busy) = (Source::default(), Vec::new(), 0);
    let mut codes = bench!(CodeSource::default());
    codes.fill.next = fill;
    (b.first_cell.next, b.first_phase.next) = (FIRST_CELL.to_bits(), FIRST_PHASE.to_bits());
    for column in 0..COLUMNS {
        (b.first.next, codes.first.next) = (column == 0, column == 0);
        pulse!(b.start);
        pulse!(codes.start);
        busy = 0;
        while b.busy.val() {
            if (column, busy) == (0, late) {
                fifo.queue
                    .extend(bytes.iter().chain(&[99]).map(|&byte| Some(byte)));
            }
            (codes.data.next, codes.valid.next) = (fifo.data().to_bits(), fifo.valid());
            (codes.ask.next, codes.color_table.next) = (b.ask.val(), b.color_table.val());
            codes.settle();
            (b.code.next, b.code_valid.next) = (codes.code.val(), codes.code_valid.val());
            fifo.tick(codes.want.val());
            codes.tick();
            if b.write.val() {
                cells.push((b.write_cell.val().index(), b.write_lanes.val().to_u16()));
            }
            b.tick();
            busy += 1;
        }
    }
    assert_eq!(
        fifo.queue,
        [Some(99)],
        "it must take its own bytes and no more"
    );
    (cells, busy)
}

/// The cells that a command should write. `code` takes the column, the lane and the colour table.
fn expected(
    lanes: usize,
    planes: usize,
    code: &dyn Fn(usize, usize, usize) -> u8,
) -> Vec<(usize, u16)> {
    let cell = |index: usize| {
        let (column, plane) = (index / planes, index % planes);
        let bit = |lane: usize| {
            let table = select((FIRST_PHASE + column) % PHASES, lane);
            let index = match table {
                3 => 0,
                _ => 256 * table + usize::from(code(column, lane, table)),
            };
            (mask(index) >> plane & 1) << lane
        };
        (FIRST_CELL + index, (0..lanes).map(bit).sum())
    };
    (0..COLUMNS * planes).map(cell).collect()
}

#[test]
fn turns_codes_into_planes_through_the_table_of_each_output() {
    traced(|| {
        for shape @ (_, lanes, planes) in SHAPES {
            let (mut b, codes) = (writer(shape), random_bytes(1, COLUMNS * lanes));
            let cells = expected(lanes, planes, &|column, lane, _| {
                codes[column * lanes + lane]
            });
            for late in [0, 30] {
                assert_eq!(
                    run(&mut b, false, &codes, late),
                    (cells.clone(), 4 * lanes + planes)
                );
            }
        }
    });
}

#[test]
fn a_fill_takes_three_bytes_and_gives_unused_outputs_reds_first_entry() {
    traced(|| {
        for shape @ (_, lanes, planes) in SHAPES {
            let (mut b, color) = (writer(shape), [10, 130, 255, 0]);
            let cells = expected(lanes, planes, &|_, _, table| color[table]);
            for late in [0, 30] {
                assert_eq!(
                    run(&mut b, true, &color[..3], late),
                    (cells.clone(), 4 * lanes + planes)
                );
            }
        }
    });
}

#[test]
fn reset_abandons_a_column() {
    traced(|| {
        let mut b = writer(SHAPES[1]);
        pulse!(b.start);
        b.until(|b| b.ask.val());
        pulse!(b.reset);
        b.stays(50, |b| !b.busy.val() && !b.ask.val() && !b.write.val());
    });
}
