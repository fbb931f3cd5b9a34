//! Where the light goes, and how much of it.

use chainlight_sim::panel::Corner;
use chainlight_spec::map::Output;

use crate::testbench::{NS, Testbench, US, at_supply, display, of_chip};

/// One chip, all ones, with its rows. Position 0 is output 15, which leads.
fn white(rows: usize) -> Testbench {
    let mut bench = Testbench::new(&display(1, 1, rows, 16));
    bench.shift(&[1; 16]).latch();
    bench
}

/// The light of an odd and of an even output on each row.
fn by_row(light: &[f64]) -> Vec<[f64; 2]> {
    light.chunks(16).map(|row| [row[0], row[1]]).collect()
}

#[test]
fn each_bit_lights_its_own_output_for_its_own_groups_time() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (lanes, groups) in [(1, 1), (6, 1), (12, 2), (16, 4)] {
        let display = display(lanes, groups, 5, 48);
        let mut bench = Testbench::new(&display);
        let mut expected = vec![0.0; display.map.leds.len()];
        for _ in 0..20 {
            // Words beyond the chain's length fall out of its far end.
            let words: Vec<u16> = (0..rng.usize(48..60)).map(|_| rng.u16(..)).collect();
            let (row, group, ns) = (rng.usize(..5), rng.usize(..groups), rng.u64(70..900));
            bench.after(US, |p| p.row = row as u8).shift(&words).latch();
            bench.after(US, |_| {}).shift(&[0xffff; 3]);
            bench.flash(1 << group, ns * NS);
            for (position, word) in words[words.len() - 48..].iter().enumerate() {
                for lane in (0..lanes).filter(|lane| lane / (lanes / groups) == group) {
                    let index = display.map.index(Output {
                        lane,
                        row,
                        position,
                    });
                    expected[index] += f64::from(word >> lane & 1) * (ns - 40) as f64;
                }
            }
        }
        assert_eq!(bench.take(), expected);
        assert_eq!(bench.take(), vec![0.0; expected.len()]);
        assert_eq!(bench.broken(), []);
    }
}

#[test]
fn a_pulse_loses_55_ns_at_3_3_v() {
    let mut bench = Testbench::new(&at_supply(display(1, 1, 1, 16), 3.3));
    bench.shift(&[1; 16]).latch().flash(1, 100 * NS);
    assert_eq!(bench.take(), [45.0; 16]);
}

#[test]
fn a_pulse_loses_the_difference_of_the_delays_at_its_corner() {
    for (corner, ns) in [
        (Corner::Fastest, 1000.0),
        (Corner::Typical, 970.0),
        (Corner::Slowest, 950.0),
    ] {
        let mut bench = Testbench::new(&of_chip(display(1, 1, 1, 8), "MBI5168", 5.0));
        bench.panel.set_corner(corner);
        bench.shift(&[1; 8]).latch().flash(1, US);
        assert_eq!(bench.take(), [ns; 8]);
    }
}

#[test]
fn a_pulse_shorter_than_the_delays_gives_no_light() {
    assert_eq!(white(1).flash(1, 30 * NS).take(), [0.0; 16]);
}

#[test]
fn a_take_splits_a_pulse_and_odd_outputs_lead() {
    let mut bench = white(1);
    bench.after(0, |p| p.lit = 1).after(80 * NS, |_| {});
    assert_eq!(by_row(&bench.take()), [[5.0, 0.0]]);
    assert_eq!(
        by_row(&bench.after(120 * NS, |_| {}).take()),
        [[120.0, 110.0]]
    );
    bench.after(100 * NS, |p| p.lit = 0);
    assert_eq!(by_row(&bench.take()), [[135.0, 150.0]]);
}

#[test]
fn registers_and_latches_power_up_with_the_same_rubbish_every_time() {
    let power_up = || Testbench::new(&display(6, 1, 1, 64));
    let latches = power_up().flash(1, US).take();
    let registers = power_up().latch().flash(1, US).take();
    for light in [&latches, &registers] {
        assert!(light.contains(&0.0) && light.contains(&960.0));
    }
    assert_ne!(latches, registers);
    assert_eq!(latches, power_up().flash(1, US).take());
}

#[test]
fn the_latch_is_transparent_while_le_is_high() {
    let mut bench = white(1);
    bench
        .after(US, |p| p.le = true)
        .after(US, |_| {})
        .shift(&[0]);
    let light = bench.after(US, |p| p.le = false).flash(1, US).take();
    assert_eq!(light[14..], [960.0, 0.0]);
}

#[test]
fn light_too_soon_after_a_row_change_echoes_in_the_old_row() {
    let echo = |switch_ns, blank_ns| {
        let mut bench = white(2);
        bench.panel.set_row_switch_ns(switch_ns);
        bench.after(0, |p| p.row = 1).after(blank_ns * NS, |_| {});
        by_row(&bench.flash(1, US).take())
    };
    assert_eq!(echo(150.0, 0), [[75.0, 60.0], [960.0; 2]]);
    assert_eq!(echo(150.0, 75), [[0.0; 2], [960.0; 2]]);
    assert_eq!(echo(300.0, 200), [[25.0, 10.0], [960.0; 2]]);
    assert_eq!(echo(0.0, 0), [[0.0; 2], [960.0; 2]]);
}

#[test]
fn the_tail_of_a_pulse_echoes_in_the_new_row_with_the_old_data() {
    let echo = |wait_ns: u64| {
        let mut bench = white(2);
        bench.after(US, |_| {}).shift(&[0; 16]).flash(1, US);
        bench.after(0, |p| p.le = true);
        bench.after(wait_ns * NS, |p| (p.le, p.row) = (false, 1));
        by_row(&bench.take())
    };
    assert_eq!(echo(20), [[960.0; 2], [15.0, 30.0]]);
    assert_eq!(echo(50), [[960.0; 2], [0.0; 2]]);
}

#[test]
fn a_row_that_is_left_and_selected_again_counts_its_light_once() {
    let mut bench = white(2);
    bench.flash(1, US).after(0, |p| p.row = 1);
    bench.after(20 * NS, |p| p.row = 0);
    assert_eq!(by_row(&bench.take()), [[960.0; 2], [35.0, 50.0]]);
}

#[test]
fn a_row_change_while_lit_shares_the_pulse() {
    let mut bench = white(2);
    bench.after(0, |p| p.lit = 1).after(US, |p| p.row = 1);
    bench.after(US, |p| p.lit = 0);
    assert_eq!(by_row(&bench.take()), [[1075.0, 1060.0], [1035.0, 1050.0]]);
}

#[test]
fn an_address_past_the_last_row_is_dark_and_spare_pins_are_ignored() {
    let mut bench = white(3);
    bench.after(0, |p| p.row = 3).after(US, |_| {}).flash(1, US);
    bench
        .after(US, |p| p.row = 6)
        .after(US, |_| {})
        .flash(1, US);
    assert_eq!(by_row(&bench.take()), [[0.0; 2], [0.0; 2], [960.0; 2]]);
}

#[test]
fn a_recording_gives_the_light_of_any_window() {
    let mut bench = white(1);
    bench.flash(1, US).after(US, |_| {}).take();
    bench.panel.record(true);
    let start = bench.now;
    bench.after(0, |p| p.lit = 1).after(US / 2, |_| {}).take();
    bench.after(US / 2, |p| p.lit = 0).panel.record(false);
    bench.after(US, |_| {}).flash(1, US);

    let recording = bench.panel.recording();
    assert_eq!(recording.pulses().len(), 1);
    assert_eq!(recording.light_between(0, u64::MAX), [960.0; 16]);
    let window = recording.light_between(start + 80 * NS, start + 100 * NS);
    assert_eq!(by_row(&window), [[20.0, 10.0]]);
    assert_eq!(recording.light_between(start + US, start), [0.0; 16]);
}
