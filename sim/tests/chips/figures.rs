//! Figures of schedules that are simple enough to work out on paper.

use chainlight_sim::figures::{Figures, FiguresError, camera_error};

use crate::testbench::{NS, Testbench, US, display};

/// Row, a bit for each of one chip's positions, light in us and the whole slot's length in us.
type Slot = (u8, u16, u64, u64);

fn play(bench: &mut Testbench, slots: &[Slot]) {
    for &(row, bits, light, length) in slots {
        let end = bench.now + length * US;
        let words: Vec<u16> = (0..16).map(|position| bits >> position & 1).collect();
        bench.after(0, |p| p.row = row).shift(&words).latch();
        bench.flash(1, light * US + 40 * NS);
        bench.now = end;
    }
}

fn recorded(rows: usize, slots: &[Slot]) -> Testbench {
    let mut bench = Testbench::new(&display(1, 1, rows, 16));
    bench.panel.record(true);
    play(&mut bench, slots);
    assert_eq!(bench.broken(), []);
    bench
}

fn measure(rows: usize, slots: &[Slot]) -> Result<Figures, FiguresError> {
    Figures::measure(recorded(rows, slots).panel.recording())
}

/// Checks the camera error of three periods, in which every LED of a row has that row's code.
#[track_caller]
fn assert_camera_error(period: &[Slot], codes: &[u8], exposures_ms: &[f64], expected: f64) {
    let bench = recorded(codes.len(), &period.repeat(3));
    let codes: Vec<_> = codes.iter().flat_map(|&code| [code; 16]).collect();
    let exposures: Vec<_> = exposures_ms.iter().map(|ms| ms / 1e3).collect();
    let found = camera_error(bench.panel.recording(), &codes, &exposures).unwrap();
    assert!(
        (found - expected).abs() <= 0.003 * expected + 1e-4,
        "{found} is not {expected}"
    );
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-6 * expected,
        "{found} is not {expected}"
    );
}

#[test]
fn one_pulse_in_3_ms() {
    let figures = measure(1, &[(0, 1, 1000, 3000); 2]).unwrap();
    assert_near(figures.refresh_hz, 500.0);
    assert_near(figures.refresh_dim_hz, 500.0);
    assert_near(figures.full_depth_hz, 1e3 / 3.0);
    assert_near(figures.light, 1.0 / 3.0);
    // 4 ms hold a whole period, and between none and all of another pulse.
    assert_near(figures.banding, (2.0 - 1.0) / (2.0 + 1.0));
    assert_eq!((figures.levels, figures.peak_groups), (2, 1));
}

#[test]
fn banding_is_nil_when_the_period_divides_the_exposure_and_total_when_a_gap_holds_it() {
    assert_eq!(measure(1, &[(0, 1, 300, 1000); 3]).unwrap().banding, 0.0);
    assert_eq!(measure(1, &[(0, 1, 300, 5000); 3]).unwrap().banding, 1.0);
}

#[test]
fn camera_error_is_that_of_the_pulses_which_an_exposure_can_catch() {
    // 1 us in each ms is near enough to a point. Twice full light is code 345.1, 4/3 is 289.3, 2/3 is
    // 213.2, and half is 187.5.
    let pulse = [(0, 0xFFFF, 1, 1000)];
    assert_camera_error(&pulse, &[255], &[1.0, 4.0], 0.0);
    // Half of the exposures catch twice their share, and half catch nothing.
    let half = (90.1_f64.powi(2) + 255_f64.powi(2)) / 2.0;
    assert_camera_error(&pulse, &[255], &[0.5], half.sqrt());
    // Half catch two pulses and half catch one, for a share of one and a half.
    let one_and_a_half = (34.3_f64.powi(2) + 41.8_f64.powi(2)) / 2.0;
    assert_camera_error(&pulse, &[255], &[1.5], one_and_a_half.sqrt());
    let all = (half + 0.0 + one_and_a_half) / 3.0;
    assert_camera_error(&pulse, &[255], &[0.5, 1.0, 1.5], all.sqrt());
}

#[test]
fn camera_error_counts_each_code_alike_and_a_wrong_mean_too() {
    // Rows 0 and 1 are full on. Row 2 has one pulse for their two, so 1 ms catches 255 or 0 of it.
    let [full, other_full] = [0, 1].map(|row| (row, 0xFFFF, 1, 250));
    let period = [
        full,
        other_full,
        (2, 0xFFFF, 1, 500),
        full,
        other_full,
        (2, 0, 1, 500),
    ];
    let half_lit = (67_f64.powi(2) + 188_f64.powi(2)) / 2.0;
    assert_camera_error(&period, &[255, 255, 188], &[1.0], (half_lit / 2.0).sqrt());
    // A whole period always catches half of full light, which is code 187.516.
    assert_camera_error(&period, &[255, 255, 180], &[2.0], 7.516 / 2_f64.sqrt());
}

#[test]
fn camera_error_counts_the_part_of_a_pulse_that_an_exposure_catches() {
    // Lit for half of the time, and exposed for half a period: the light caught is spread evenly from 0 to
    // twice full light. The code is 269.025 x^(5/12) - 14.025, so the error is 269.025 (x^(5/12) - 1).
    let mean = |power: f64| 2_f64.powf(power) / (power + 1.0);
    let expected = 269.025 * (mean(10.0 / 12.0) - 2.0 * mean(5.0 / 12.0) + 1.0).sqrt();
    assert_camera_error(&[(0, 0xFFFF, 500, 1000)], &[255], &[0.5], expected);
}

#[test]
fn refresh_counts_leds_from_an_eighth_and_dim_refresh_from_a_64th() {
    // LED 0 has 640 us; LED 1 has 80 in two pulses; LED 2 has 10; LED 3 has 9.
    let period = [
        (0, 0b0011, 40, 100),
        (0, 0b0101, 10, 100),
        (0, 0b1001, 9, 100),
        (0, 0b0001, 270, 300),
        (0, 0b0011, 40, 100),
        (0, 0b0001, 271, 300),
    ];
    let figures = measure(1, &period.repeat(2)).unwrap();
    assert_near(figures.refresh_hz, 1e6 / 560.0);
    assert_near(figures.refresh_dim_hz, 1e6 / 990.0);
    assert_near(figures.full_depth_hz, 1e3);
    assert_near(figures.light, 0.64);
    assert_eq!(figures.levels, 5);
}

#[test]
fn figures_do_not_depend_on_where_the_recording_starts() {
    let period = [
        (0, 3, 100, 250),
        (1, 1, 100, 250),
        (0, 1, 200, 250),
        (1, 1, 200, 250),
    ];
    let slots = period.repeat(4);
    for first in 0..4 {
        let figures = measure(2, &slots[first..first + 8 + first]).unwrap();
        assert_near(figures.refresh_hz, 1e6 / 900.0);
        assert_near(figures.full_depth_hz, 1e3);
        assert_near(figures.light, 0.6);
        assert_eq!(figures.levels, 3);
    }
}

#[test]
fn data_row_width_and_spacing_each_make_the_period_longer() {
    let plain = (0, 1, 100, 500);
    for odd in [
        (0, 3, 100, 500),
        (1, 1, 100, 500),
        (0, 1, 101, 500),
        (0, 1, 100, 501),
    ] {
        let figures = measure(2, &[plain, plain, plain, odd].repeat(2)).unwrap();
        assert_near(figures.full_depth_hz, 1e6 / (1500 + odd.3) as f64);
    }
}

#[test]
fn outputs_without_an_led_do_not_count() {
    let mut display = display(1, 1, 1, 16);
    display.map.leds[1..].fill(None);
    let mut bench = Testbench::new(&display);
    bench.panel.record(true);
    play(&mut bench, &[(0, 3, 100, 500), (0, 2, 300, 500)].repeat(2));
    let figures = Figures::measure(bench.panel.recording()).unwrap();
    assert_near(figures.light, 0.1);
    assert_eq!(figures.levels, 1);
}

#[test]
fn peak_groups_is_the_most_lit_together() {
    let mut bench = Testbench::new(&display(4, 4, 1, 16));
    bench.shift(&[15; 16]).latch().panel.record(true);
    for lit in [0b0001, 0b0011, 0b0110, 0b1100, 0b1000, 0].repeat(2) {
        bench.after(US, |p| p.lit = lit);
    }
    let figures = Figures::measure(bench.panel.recording()).unwrap();
    assert_eq!((figures.peak_groups, figures.levels), (2, 1));
    assert_near(figures.light, 1.96 / 6.0);
}

#[test]
fn a_dark_short_or_moving_recording_has_no_figures() {
    assert_eq!(measure(1, &[]), Err(FiguresError::Dark));
    assert_eq!(measure(1, &[(0, 0, 100, 500); 4]), Err(FiguresError::Dark));
    for frames in [&[1][..], &[1, 2, 1], &[1, 1, 1, 2, 3]] {
        let slots: Vec<Slot> = frames.iter().map(|&bits| (0, bits, 100, 500)).collect();
        assert_eq!(measure(1, &slots), Err(FiguresError::NoPeriod));
    }
}

/// A full-size panel at 49.5 MHz, where no edge falls on a whole ps.
#[test]
fn rounding_neither_hides_the_period_nor_adds_levels() {
    const SCANS: u64 = 20;
    const SLOT_TICKS: u64 = 420;
    let mut bench = Testbench::new(&display(6, 1, 32, 64));
    bench.panel.record(true);
    let ps = |tick: u64| (tick as f64 * 1e12 / 49.5e6).round() as u64;
    for slot in 0..2 * SCANS * 32 * 8 {
        let (row, plane) = (slot / 8 % 32, slot % 8);
        let bit = |position: u64, lane: u64| (row * 8 + position * 6 + lane) >> plane & 1;
        let word = |position| (0..6).map(|lane| bit(position, lane) << lane).sum::<u64>() as u16;
        let words: Vec<u16> = (0..64).map(word).collect();
        let tick = slot * SLOT_TICKS;
        bench.now = ps(tick);
        bench.after(0, |p| p.row = row as u8).shift(&words).latch();
        // The first scan is a tick longer, so that only all of them together repeat.
        let width = 2 + (2 << plane) + u64::from(slot / 256 % SCANS == 0 && plane == 7);
        bench.now = ps(tick + 140);
        bench.flash(1, ps(tick + 140 + width) - bench.now);
    }
    assert_eq!(bench.broken(), []);
    let figures = Figures::measure(bench.panel.recording()).unwrap();
    assert_eq!(figures.levels, 256);
    assert_near(
        figures.full_depth_hz,
        49.5e6 / (SCANS * 256 * SLOT_TICKS) as f64,
    );
}
