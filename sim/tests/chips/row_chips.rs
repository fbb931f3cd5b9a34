//! Row shift registers that have an enable pin.

use chainlight_sim::panel::Parameter;

use crate::testbench::{Testbench, US, display, parse};

const A: u8 = 1;
const B: u8 = 2;
const C: u8 = 4;
const D: u8 = 8;

/// One driver, all ones, with `rows` behind this row chip.
fn bench(row_chip: &str, rows: usize) -> Testbench {
    let mut panel = parse(&[format!("panel.row_select={row_chip}")]);
    panel.map = display(1, 1, rows, 16).map;
    let mut bench = Testbench::new(&panel);
    bench.command(&[1; 16], 0);
    bench
}

fn drive(bench: &mut Testbench, patterns: &[u8]) {
    for &pins in patterns {
        bench.after(US, |p| p.row = pins);
    }
}

/// One pulse on A, with the other pins at `levels` round it.
fn clock(bench: &mut Testbench, levels: u8) {
    drive(bench, &[levels, levels | A, levels]);
}

/// The rows that light once the pins have gone to `pins`.
fn lit_rows(bench: &mut Testbench, pins: u8) -> Vec<usize> {
    drive(bench, &[pins]);
    let shown = bench.shown();
    (0..shown.len() / 16)
        .filter(|row| shown[row * 16] == 1)
        .collect()
}

/// An SM5368 with row 0 alone selected.
fn sm5368() -> Testbench {
    let mut bench = bench("SM5368", 32);
    (0..31).for_each(|_| clock(&mut bench, B));
    clock(&mut bench, B | C);
    bench
}

fn load_sm5266p(bench: &mut Testbench, byte: u8, enable: u8) {
    for bit in (0..8).rev() {
        clock(bench, enable | ((byte >> bit & 1) * B));
    }
}

#[test]
fn row_registers_power_up_with_several_rows_on() {
    for row_chip in ["SM5368", "SM5266P"] {
        assert!(
            lit_rows(&mut bench(row_chip, 32), 0).len() > 1,
            "{row_chip}"
        );
    }
}

#[test]
fn an_sm5368_moves_a_one_from_c_along_its_rows() {
    let mut bench = sm5368();
    for row in 0..32 {
        assert_eq!(lit_rows(&mut bench, 0), [row]);
        clock(&mut bench, B);
    }
    assert_eq!(lit_rows(&mut bench, 0), [0; 0]);
    clock(&mut bench, B | C);
    clock(&mut bench, B | C);
    assert_eq!(lit_rows(&mut bench, 0), [0, 1]);
    assert_eq!(bench.broken(), []);
}

#[test]
fn an_sm5368_counts_a_clock_only_with_b_high_on_both_sides_of_it() {
    for patterns in [[0, A], [C, C | A], [0, B | A], [B, A]] {
        let mut bench = sm5368();
        drive(&mut bench, &patterns);
        assert_eq!(lit_rows(&mut bench, 0), [0], "{patterns:?}");
    }
}

#[test]
fn an_sm5266p_lights_the_ones_of_the_bank_that_d_and_e_choose() {
    let mut bench = bench("SM5266P", 32);
    for row in 0..32 {
        load_sm5266p(&mut bench, 1 << (row % 8), C);
        assert_eq!(lit_rows(&mut bench, row / 8 * D), [usize::from(row)]);
    }
    load_sm5266p(&mut bench, 0b1000_0010, C);
    assert_eq!(lit_rows(&mut bench, D), [9, 15]);
    assert_eq!(bench.broken(), []);
}

#[test]
fn an_sm5266p_shifts_only_while_c_is_high() {
    let mut bench = bench("SM5266P", 32);
    load_sm5266p(&mut bench, 1 << 2, C);
    load_sm5266p(&mut bench, 1 << 5, 0);
    assert_eq!(lit_rows(&mut bench, 0), [2]);
}

#[test]
fn a_panel_of_two_banks_ignores_e() {
    let mut bench = bench("SM5266P", 16);
    load_sm5266p(&mut bench, 1, C);
    assert_eq!(lit_rows(&mut bench, 3 * D), [8]);
}

#[test]
fn a_row_chips_pins_change_only_in_the_dark() {
    for row_chip in ["SM5368", "SM5266P"] {
        let mut bench = bench(row_chip, 32);
        drive(&mut bench, &[B | C]);
        drive(bench.after(US, |p| p.lit = 1), &[A | B | C]);
        assert_eq!(bench.broken(), [Parameter::RowChangeWhileLit], "{row_chip}");
    }
}
