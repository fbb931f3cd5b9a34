use crate::prelude::*;
use chainlight_gateware::picture::scanning::Shifter;

const PLANES: usize = 16;

fn shifter([lead, high, low, tail, positions]: [usize; 5]) -> Bench<Shifter> {
    let mut b = bench!(Shifter::default(), bus);
    pulse!(b.reset);
    b.set_count(Register::Lead, lead);
    b.set_count(Register::ClockHigh, high);
    b.set_count(Register::ClockLow, low);
    b.set_count(Register::Tail, tail);
    b.set_count(Register::Positions, positions);
    b.set(Register::Planes, PLANES as u16);
    b.until(|b| b.ready.val());
    b
}

fn start(b: &mut Bench<Shifter>, cell: usize) {
    b.first_cell.next = cell.to_bits();
    pulse!(b.start);
    b.first_cell.next = bits(0xEEEE);
}

#[track_caller]
fn expect(b: &mut Bench<Shifter>, clocks: usize, clk: bool, cell: Option<usize>) {
    for _ in 0..clocks {
        let address = b.shifting.val().then(|| b.address.val().index());
        assert_eq!((b.clk.val(), address, b.ready.val()), (clk, cell, false));
        b.tick();
    }
}

#[test]
fn makes_each_phase_as_long_as_it_is_set_and_steps_through_a_plane() {
    traced(|| {
        for timing in [
            [1, 1, 1, 1, 1],
            [1, 1, 1, 1, 384],
            [2, 3, 4, 5, 6],
            [300, 2, 1, 2, 2],
        ] {
            let [lead, high, low, tail, positions] = timing;
            let mut b = shifter(timing);
            for first in [3, 0x7FF5] {
                start(&mut b, first);
                for position in 0..positions {
                    let cell = Some(first + position * PLANES);
                    expect(&mut b, if position == 0 { lead } else { low }, false, cell);
                    expect(&mut b, high, true, cell);
                }
                expect(&mut b, tail - 1, false, None);
                assert!(b.ready.val());
            }
            b.stays(20, |b| b.ready.val() && !b.clk.val());
        }
    });
}

#[test]
fn hold_puts_off_the_first_pulse() {
    traced(|| {
        let mut b = shifter([2, 1, 1, 1, 4]);
        b.hold.next = true;
        start(&mut b, 7);
        expect(&mut b, 50, false, Some(7));
        b.hold.next = false;
        expect(&mut b, 1, false, Some(7));
        expect(&mut b, 1, true, Some(7));
    });
}

#[test]
fn reset_stops_the_clock() {
    traced(|| {
        let mut b = shifter([1, 5, 5, 1, 100]);
        start(&mut b, 0);
        b.until(|b| b.clk.val());
        pulse!(b.reset);
        b.stays(50, |b| !b.clk.val() && !b.shifting.val());
        assert!(b.ready.val());
    });
}

#[test]
fn a_second_start_gives_the_clocks_under_le_from_the_next_cells() {
    traced(|| {
        for clocks in [1, 2, 3, 15] {
            let (lead, high, low, positions) = (4, 2, 3, 5);
            let mut b = shifter([lead, high, low, 1, positions]);
            b.write(Register::LatchClocks as usize, clocks as u16);
            for first in [3, 500] {
                for (cell, run) in [(first, 0..positions), (9, positions..positions + clocks)] {
                    assert_eq!(b.unfinished.val(), run.start > 0);
                    start(&mut b, cell);
                    for position in run.clone() {
                        let cell = Some(first + position * PLANES);
                        let wait = if position == run.start { lead } else { low };
                        expect(&mut b, wait, false, cell);
                        expect(&mut b, high, true, cell);
                    }
                    b.stays(9, |b| b.ready.val() && !b.clk.val());
                }
            }
        }
    });
}

#[test]
fn a_write_to_latch_clears_the_clocks_under_le() {
    traced(|| {
        let mut b = shifter([1, 1, 1, 1, 4]);
        b.write(Register::LatchClocks as usize, 3);
        b.set_count(Register::Latch, 1);
        start(&mut b, 0);
        b.until(|b| b.ready.val());
        assert!(!b.unfinished.val());
    });
}
