//! The cache of compiled virtual boards.

use crate::sandbox::{Running, Sandbox};
use std::{env, fs};

#[test]
fn the_cache_survives_a_killed_build_damaged_files_and_two_runs_at_once() {
    let sandbox = Sandbox::new();
    let path = env::var("PATH").unwrap();
    let start = || {
        let mut command = sandbox.command("status --sim=verilator --json");
        command
            .env("PATH", format!("{}:{path}", sandbox.path("").display()))
            .env("TMPDIR", sandbox.path(""))
            .env("CHAINLIGHT_CACHE", sandbox.path("cache"));
        Running::start(&mut command)
    };
    let calls = sandbox.path("calls");
    let count = format!("echo >> '{}'", calls.display());

    sandbox.stand_in("verilator", &format!("{count}; exec sleep 5"));
    drop(start().once(|| calls.exists()));
    let left = Vec::from_iter(fs::read_dir(sandbox.path("cache")).unwrap());
    let [Ok(lock)] = &left[..] else {
        panic!("{left:?}")
    };
    for ending in ["so", "part"] {
        fs::write(lock.path().with_extension(ending), "cut short").unwrap();
    }

    fs::remove_file(sandbox.path("verilator")).unwrap();
    sandbox.stand_in(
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
    assert_eq!(sandbox.read("calls").lines().count(), 2);
}
