//! Chips that the display file describes.

use chainlight_sim::panel::Corner;
use chainlight_spec::map::Color;

use crate::limits::Limit::*;
use crate::testbench::{Testbench, US, described, serial};

/// Whether one chip shows a picture after `words` and a latch of `clocks`.
fn shows(keys: &str, words: &[(u16, usize)], clocks: usize) -> bool {
    let picture = serial(&[0xC5A3], 1);
    let mut bench = Testbench::new(&described(keys, 1, 16));
    bench.start_up(words, 1).command(&picture, clocks).shown() == picture
}

#[test]
fn each_timing_key_moves_its_limit_up_or_down() {
    for (keys, limit, ns) in [
        ("max_clock_mhz=10", Period, 100.0),
        ("max_clock_mhz=50", Period, 20.0),
        ("clk_pulse_ns=8", ClkHigh, 8.0),
        ("clk_pulse_ns=55", ClkLow, 55.0),
        ("le_pulse_ns=90", LeHigh, 90.0),
        ("oe_pulse_ns=900", OeAsserted, 900.0),
        ("oe_pulse_ns=25", OeAsserted, 25.0),
        ("oe_pulse_ns=25", OeReleased, 25.0),
        ("sdi_setup_ns=12.5", SdiSetup, 12.5),
        ("sdi_hold_ns=1", SdiHold, 1.0),
        ("le_setup_ns=44", LeFallToClk, 44.0),
        ("le_hold_ns=33", ClkToLeRise, 33.0),
        ("oe_to_off_ns=400", OeToRow, 400.0),
        ("le_hold_ns=33", SdiSetup, 5.0),
    ] {
        limit.assert_is(&described(&format!("chip=FM6124 {keys}"), 1, 16), ns);
    }
}

#[test]
fn the_described_delays_shape_the_light() {
    let keys = "chip=generic oe_to_on_ns=200 oe_to_off_ns=60";
    let mut bench = Testbench::new(&described(keys, 1, 16));
    assert_eq!(bench.command(&[1; 16], 0).flash(1, US).take(), [860.0; 16]);
    bench.panel.set_corner(Corner::Slowest);
    assert_eq!(bench.after(US, |_| ()).flash(1, US).take(), [950.0; 16]);
}

#[test]
fn a_chip_that_is_described_as_faster_cascades_at_that_clock() {
    let keys = "chip=generic max_clock_mhz=50 clk_pulse_ns=10";
    let mut bench = Testbench::new(&described(keys, 1, 32));
    let picture = serial(&[0xC5A3, 0x1E69], 1);
    for &bit in &picture {
        bench.after(10_000, |p| (p.clk, p.sdi) = (false, bit));
        bench.after(10_000, |p| p.clk = true);
    }
    assert_eq!(bench.after(US, |_| ()).latch().shown(), picture);
    assert_eq!(bench.broken(), []);
}

#[test]
fn a_described_latch_takes_its_count_and_no_other() {
    for (keys, counts) in [
        ("chip=generic latch_clocks=2", &[2][..]),
        ("chip=74HC595 latch_clocks=1", &[1]),
        ("chip=FM6126A latch_clocks=1", &[1]),
        ("chip=FM6126A latch_clocks=0", &[3]),
        ("chip=MBI5124 latch_clocks=3", &[0, 1]),
    ] {
        let latches = |&clocks: &usize| shows(keys, &[(0x7FFF, 11), (0x0040, 12)], clocks);
        assert_eq!((0..6).filter(latches).collect::<Vec<_>>(), counts, "{keys}");
    }
}

#[test]
fn a_described_chip_is_dark_until_each_word_has_reached_it() {
    let keys = "chip=generic startup=1234@5,0000@7";
    assert!(shows(keys, &[(0x1234, 5), (0, 7)], 0));
    assert!(!shows(keys, &[(0x1234, 5)], 0));
    assert!(!shows(keys, &[(0x1235, 5), (0, 7)], 0));
    assert!(!shows(keys, &[(0x1234, 6), (0, 7)], 0));
    assert!(!shows(keys, &[(0x1234, 5), (0, 7), (0xFFFF, 5)], 0));
}

#[test]
fn several_words_may_share_a_count_with_each_other_or_with_the_data() {
    let keys = "chip=generic latch_clocks=3 startup=0000@3,A001@5,B002@5";
    let words = [(0, 3), (0xA001, 5), (0xB002, 5)];
    assert!(shows(keys, &words, 3));
    assert!(!shows(keys, &words[1..], 3));
    assert!(!shows(keys, &[words[0], words[2]], 3));
}

#[test]
fn an_fm6126a_needs_its_registers_whatever_the_file_says() {
    let usual = [(0x7FFF, 11), (0x0040, 12)];
    assert!(!shows("chip=FM6126A startup=none", &[], 3));
    assert!(shows("chip=FM6126A startup=none", &usual, 3));
    assert!(!shows("chip=FM6126A startup=7FFF@11", &usual[..1], 3));
    let zeros = [(0, 11), (0, 12)];
    assert!(!shows("chip=FM6126A startup=0000@11,0000@12", &zeros, 3));
}

#[test]
fn a_described_word_replaces_the_usual_one() {
    let keys = "chip=FM6126A startup=78FF@11,0040@12";
    assert!(shows(keys, &[(0x78FF, 11), (0x0040, 12)], 3));
    assert!(!shows(keys, &[(0x7FFF, 11), (0x0040, 12)], 3));
}

#[test]
fn each_chip_needs_the_word_of_its_own_colour() {
    let mut display = described("chip=MBI5124 startup=7D6B/F16B/ED6B@4", 1, 48);
    let colors = [Color::Blue, Color::Green, Color::Single];
    for (position, led) in display.map.leds.iter_mut().flatten().enumerate() {
        led.color = colors[position / 16];
    }
    let shown = |words: [u16; 3]| {
        let mut bench = Testbench::new(&display);
        bench
            .command(&serial(&words, 1), 4)
            .command(&[1; 48], 0)
            .shown()
    };
    assert_eq!(shown([0xED6B, 0xF16B, 0x7D6B]), [1; 48]);
    assert_eq!(shown([0x7D6B; 3]), serial(&[0, 0, 0xFFFF], 1));
}

#[test]
fn a_register_is_as_wide_as_the_described_outputs() {
    let mut bench = Testbench::new(&described(
        "chip=generic outputs=24 startup=ABCDEF@20",
        1,
        48,
    ));
    bench.command(&serial(&[0xABCD, 0xEF12, 0x3456], 1), 20);
    let words = [0, 1].map(|chip| bench.panel.register(0, chip, 20));
    assert_eq!(words, [Some(0x12_3456), Some(0xAB_CDEF)]);
    assert_eq!(
        bench.command(&[1; 48], 0).shown(),
        [[1; 24], [0; 24]].concat()
    );
}
