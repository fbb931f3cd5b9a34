//! The MBI5368's configuration latch.

use crate::testbench::{Testbench, US, bits, display, of_chip};

/// 1.25 V x 15 / 744 ohms, in mA.
const UNITY: f64 = 25.201_612_903;

/// Lit units on one lane, in the special mode.
fn units(count: usize) -> Testbench {
    let mut bench = Testbench::new(&of_chip(display(1, 1, 1, 8 * count), "MBI5368", 5.0));
    bench
        .send(&vec![1; 8 * count])
        .latch()
        .switch(1, true)
        .take();
    bench
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found / wanted - 1.0).abs() < 1e-9, "{found}, not {wanted}");
}

#[test]
fn the_sheets_examples_and_single_bits_give_their_gains() {
    let mut bench = units(1);
    assert_eq!(bench.panel.configuration(0, 0), 0xFF);
    assert_near(bench.panel.milliamps(0, 0), UNITY * 127.0 / 128.0);
    // As sent: CC5 to CC0, HC, CM. The first three are the sheet's b, c and a.
    for (sent, code, gain) in [
        ("000000 1 1", 0x03, 0.5),
        ("000000 0 0", 0x00, 1.0 / 12.0),
        ("111111 1 1", 0xFF, 127.0 / 128.0),
        ("000001 1 1", 0x07, 0.75),
        ("100000 1 1", 0x83, 65.0 / 128.0),
        ("000000 0 1", 0x01, 0.25),
        ("000000 1 0", 0x02, 1.0 / 6.0),
    ] {
        bench.send(&bits(sent)).latch();
        assert_eq!(bench.panel.configuration(0, 0), code);
        assert_near(bench.panel.milliamps(0, 0), UNITY * gain);
    }
    assert_eq!(bench.broken(), []);
}

#[test]
fn all_256_codes_give_the_formulas_current() {
    let mut bench = units(1);
    for (cm, hc) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        for d in 0..64 {
            // CC5 goes first, and weighs least.
            bench.send(&[0, 1, 2, 3, 4, 5].map(|bit| d >> bit & 1));
            bench.send(&[hc, cm]).latch();
            let vg = f64::from((1 + hc) * (64 + d)) / 256.0;
            let ratio = if cm == 1 { 15.0 } else { 5.0 };
            assert_near(bench.panel.milliamps(0, 0), 1250.0 * vg / 744.0 * ratio);
        }
    }
}

#[test]
fn each_units_light_follows_its_gain_from_when_it_is_set() {
    let mut bench = units(2);
    bench.flash(1, US).send(&bits("00000011 00000001")).latch();
    assert_eq!(
        [0, 1].map(|unit| bench.panel.configuration(0, unit)),
        [0x01, 0x03]
    );
    let light = bench.flash(1, US).take();
    for (position, ns) in light.into_iter().enumerate() {
        let share = if position < 8 { 64.0 } else { 32.0 } / 127.0;
        assert_near(ns, 1000.0 + 1000.0 * share);
    }
}

#[test]
fn the_normal_mode_keeps_the_code_and_latches_the_picture() {
    let mut bench = units(1);
    bench.send(&bits("00000011")).latch().switch(1, false);
    bench.send(&bits("10110000")).latch();
    assert_eq!(bench.panel.configuration(0, 0), 0x03);
    assert_eq!(bench.shown(), bits("10110000"));
}
