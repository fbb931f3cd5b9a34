//! The waveforms that a test leaves when it fails, and on request.

use crate::recorder::{
    FAILURE_CLOCKS, REQUESTED_BENCHES, REQUESTED_CLOCKS, WAVES_VARIABLE, failure_path, traced,
    traced_into, waveform_path,
};
use chainlight_gateware::{Reset, link::Receiver};
use std::{collections::HashSet, env, fs, panic::catch_unwind, path::Path, process};
use vcd::{Command, Parser, ScopeItem, SimulationCommand, Value, VarType};

/// Runs a test that must fail, and gives `port` at each rising edge of the waveform that it names.
fn samples_left_by(test: fn(), port: &str) -> Vec<bool> {
    let failure = catch_unwind(|| traced(test)).expect_err("the test must fail");
    let message = failure.downcast::<String>().unwrap();
    let path = message.strip_prefix("the waveform is in ").unwrap();
    let samples = samples(Path::new(path), port);
    fs::remove_file(path).unwrap();
    samples
}

/// The level of `port` at each rising edge in a waveform.
fn samples(path: &Path, port: &str) -> Vec<bool> {
    let text = fs::read(path).unwrap();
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
        [true; FAILURE_CLOCKS as usize]
    );
}

#[test]
fn a_test_that_passes_leaves_no_waveform() {
    traced(|| bench!(Reset::default()).ticks(10));
    assert!(!failure_path().exists());
}

/// Runs a test with waveforms requested in `folder`, and gives what it said about them.
fn requested(folder: &Path, test: fn()) -> String {
    let mut notes = Vec::new();
    traced_into(Some(folder), &mut notes, test);
    String::from_utf8(notes).unwrap()
}

fn variables(items: &[ScopeItem]) -> Vec<&vcd::Var> {
    let nested = items.iter().map(|item| match item {
        ScopeItem::Scope(scope) => variables(&scope.children),
        ScopeItem::Var(variable) => vec![variable],
    });
    nested.flatten().collect()
}

#[test]
fn a_requested_waveform_has_the_inner_signals_and_an_initial_value_for_each() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        requested(folder.path(), || bench!(Receiver::default()).ticks(10)),
        ""
    );
    let path = waveform_path(folder.path(), 0);
    assert_eq!(samples(&path, "ready"), [true; 10]);

    let text = fs::read(path).unwrap();
    let mut parser = Parser::new(&text[..]);
    let header = parser.parse_header().unwrap();
    assert_eq!(
        header.find_var(&["uut", "crc", "sum", "q"]).unwrap().size,
        32
    );
    let state = header.find_var(&["uut", "state", "q"]).unwrap();
    assert_eq!(state.var_type, VarType::String);

    let mut commands = parser.map(Result::unwrap);
    assert_eq!(commands.next(), Some(Command::Timestamp(0)));
    assert_eq!(
        commands.next(),
        Some(Command::Begin(SimulationCommand::Dumpvars))
    );
    let dumped: HashSet<_> = commands
        .map_while(|command| match command {
            Command::ChangeScalar(id, _)
            | Command::ChangeVector(id, _)
            | Command::ChangeString(id, _) => Some(id),
            _ => None,
        })
        .collect();
    let declared: HashSet<_> = variables(&header.items)
        .iter()
        .map(|variable| variable.code)
        .collect();
    assert_eq!(dumped, declared);
}

#[test]
fn each_bench_has_a_file_of_its_own_and_those_of_an_earlier_run_go() {
    let folder = tempfile::tempdir().unwrap();
    let notes = requested(folder.path(), || {
        for clocks in 1..=REQUESTED_BENCHES + 2 {
            bench!(Reset::default()).ticks(clocks);
        }
    });
    assert!(
        notes.ends_with("only the first 8 of 10 benches have one\n"),
        "{notes}"
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), REQUESTED_BENCHES);
    for bench in 0..REQUESTED_BENCHES {
        assert_eq!(
            samples(&waveform_path(folder.path(), bench), "reset").len(),
            bench + 1
        );
    }
    assert!(
        waveform_path(folder.path(), 1)
            .to_str()
            .unwrap()
            .ends_with("_go-2.vcd")
    );

    requested(folder.path(), || bench!(Reset::default()).tick());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_long_test_is_cut_and_says_which_clocks_are_left() {
    let folder = tempfile::tempdir().unwrap();
    let notes = requested(folder.path(), || bench!(Reset::default()).ticks(25_000));
    let path = waveform_path(folder.path(), 0);
    assert_eq!(
        notes,
        format!(
            "{} was cut: it holds clocks 0 to 19999 of 25000\n",
            path.display()
        )
    );
    assert_eq!(samples(&path, "reset").len() as u64, REQUESTED_CLOCKS);
}

#[test]
fn a_test_that_fails_keeps_its_requested_waveform_and_still_fails() {
    let folder = tempfile::tempdir().unwrap();
    let wrong = || {
        let mut b = bench!(Reset::default());
        b.ticks(7);
        assert!(!b.reset.val());
    };
    catch_unwind(|| requested(folder.path(), wrong)).expect_err("the test must fail");
    assert_eq!(
        samples(&waveform_path(folder.path(), 0), "reset"),
        [true; 7]
    );
    assert_eq!(samples(&failure_path(), "reset"), [true; 7]);
    fs::remove_file(failure_path()).unwrap();
}

#[test]
fn the_environment_variable_names_the_folder() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("waves");
    let test = "reset::one_clock_without_lock_starts_it_again";
    let output = process::Command::new(env::current_exe().unwrap())
        .args(["--exact", test])
        .env(WAVES_VARIABLE, &folder)
        .output()
        .unwrap();
    assert!(output.status.success());
    let reset = samples(
        &folder.join("reset-one_clock_without_lock_starts_it_again.vcd"),
        "reset",
    );
    assert!(reset.len() > 2048 && reset.contains(&false));
}
