//! What the bench does when a test fails.

use crate::bench::{WAVEFORM_CLOCKS, traced, waveform_path};
use chainlight_gateware::Reset;
use std::{fs, panic::catch_unwind};
use vcd::{Command, Parser, Value};

/// Runs a test that must fail, and gives `port` at each rising edge of the waveform that it names.
fn samples_left_by(test: fn(), port: &str) -> Vec<bool> {
    let failure = catch_unwind(|| traced(test)).expect_err("the test must fail");
    let message = failure.downcast::<String>().unwrap();
    let path = message.strip_prefix("the waveform is in ").unwrap();
    let text = fs::read(path).unwrap();
    fs::remove_file(path).unwrap();

    let mut parser = Parser::new(&text[..]);
    let header = parser.parse_header().unwrap();
    let code = |name| header.find_var(&["uut", name]).unwrap().code;
    let (clock, port) = (code("clock"), code(port));
    let (mut samples, mut level, mut rose) = (Vec::new(), false, false);
    for command in parser.map(Result::unwrap).chain([Command::Timestamp(0)]) {
        match command {
            Command::ChangeScalar(id, value) if id == port => level = value == Value::V1,
            Command::ChangeScalar(id, value) if id == clock => rose = value == Value::V1,
            Command::Timestamp(_) if rose => samples.push(level),
            _ => {}
        }
    }
    samples
}

#[test]
fn a_failed_assertion_names_a_waveform_that_ends_at_the_failure() {
    let wrong = || {
        let mut b = bench!(Reset::default());
        b.locked.next = true;
        b.stays(2000, |b| b.reset.val());
    };
    let samples = samples_left_by(wrong, "reset");
    assert!(samples.len() > 1024);
    assert_eq!(
        samples.iter().position(|&reset| !reset),
        Some(samples.len() - 1)
    );
}

#[test]
fn the_watchdog_ends_an_endless_wait_and_leaves_its_last_clocks() {
    let endless = || {
        bench!(Reset::default()).until(|b| !b.reset.val());
    };
    assert_eq!(
        samples_left_by(endless, "reset"),
        [true; WAVEFORM_CLOCKS as usize]
    );
}

#[test]
fn a_test_that_passes_leaves_no_waveform() {
    traced(|| bench!(Reset::default()).ticks(10));
    assert!(!waveform_path().exists());
}
