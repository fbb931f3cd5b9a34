//! The cache of compiled virtual boards.

use crate::desk::{Desk, Running};
use std::{env, fs};

#[test]
fn the_cache_survives_a_killed_build_damaged_files_and_two_runs_at_once() {
    let (desk, path) = (Desk::new(), env::var("PATH").unwrap());
    let start = || {
        let mut command = desk.command("status --sim=verilator --json");
        command
            .env("PATH", format!("{}:{path}", desk.path("").display()))
            .env("TMPDIR", desk.path(""))
            .env("CHAINLIGHT_CACHE", desk.path("cache"));
        Running::start(&mut command)
    };
    let calls = desk.path("calls");
    let count = format!("echo >> '{}'", calls.display());

    desk.stand_in("verilator", &format!("{count}; exec sleep 5"));
    drop(start().once(|| calls.exists()));
    let left = Vec::from_iter(fs::read_dir(desk.path("cache")).unwrap());
    let [Ok(lock)] = &left[..] else {
        panic!("{left:?}")
    };
    for ending in ["so", "part"] {
        fs::write(lock.path().with_extension(ending), "cut short").unwrap();
    }

    fs::remove_file(desk.path("verilator")).unwrap();
    desk.stand_in(
        "verilator",
        &format!("{count}; PATH='{path}' exec verilator \"$@\""),
    );
    let mut log = String::new();
    for running in [start(), start()] {
        let outcome = running.finish();
        assert_eq!(outcome.json()["layout"], "parallel16");
        log += &outcome.stderr;
    }
    assert_eq!(log.matches("Verilator compiles").count(), 1, "{log}");
    assert_eq!(desk.read("calls").lines().count(), 2);
}
