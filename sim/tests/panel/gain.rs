//! The MBI5368's configuration latch.

use crate::rig::{Rig, US, bits, display, of_chip};

/// 1.25 V x 15 / 744 ohms, in mA.
const UNITY: f64 = 25.201_612_903;

/// Lit units on one lane, in the special mode.
fn units(count: usize) -> Rig {
    let mut rig = Rig::new(&of_chip(display(1, 1, 1, 8 * count), "MBI5368", 5.0));
    rig.send(&vec![1; 8 * count]).latch().switch(1, true).take();
    rig
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found / wanted - 1.0).abs() < 1e-9, "{found}, not {wanted}");
}

#[test]
fn the_sheets_examples_and_single_bits_give_their_gains() {
    let mut rig = units(1);
    assert_eq!(rig.panel.configuration(0, 0), 0xFF);
    assert_near(rig.panel.milliamps(0, 0), UNITY * 127.0 / 128.0);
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
        rig.send(&bits(sent)).latch();
        assert_eq!(rig.panel.configuration(0, 0), code);
        assert_near(rig.panel.milliamps(0, 0), UNITY * gain);
    }
    assert_eq!(rig.broken(), []);
}

#[test]
fn all_256_codes_give_the_formulas_current() {
    let mut rig = units(1);
    for (cm, hc) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        for d in 0..64 {
            // CC5 goes first, and weighs least.
            rig.send(&[0, 1, 2, 3, 4, 5].map(|bit| d >> bit & 1));
            rig.send(&[hc, cm]).latch();
            let vg = f64::from((1 + hc) * (64 + d)) / 256.0;
            let ratio = if cm == 1 { 15.0 } else { 5.0 };
            assert_near(rig.panel.milliamps(0, 0), 1250.0 * vg / 744.0 * ratio);
        }
    }
}

#[test]
fn each_units_light_follows_its_gain_from_when_it_is_set() {
    let mut rig = units(2);
    rig.flash(1, US).send(&bits("00000011 00000001")).latch();
    assert_eq!(
        [0, 1].map(|unit| rig.panel.configuration(0, unit)),
        [0x01, 0x03]
    );
    let light = rig.flash(1, US).take();
    for (position, ns) in light.into_iter().enumerate() {
        let share = if position < 8 { 64.0 } else { 32.0 } / 127.0;
        assert_near(ns, 1000.0 + 1000.0 * share);
    }
}

#[test]
fn the_normal_mode_keeps_the_code_and_latches_the_picture() {
    let mut rig = units(1);
    rig.send(&bits("00000011")).latch().switch(1, false);
    rig.send(&bits("10110000")).latch();
    assert_eq!(rig.panel.configuration(0, 0), 0x03);
    assert_eq!(rig.shown(), bits("10110000"));
}
