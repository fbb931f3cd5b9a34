//! `generate` and `flash`.

use crate::desk::Desk;

#[test]
fn generate_writes_the_verilog_and_the_pins_of_the_layout() {
    let desk = Desk::new();
    let report = desk
        .run_without_tools("generate -d sign.toml --out made/here --json")
        .json();
    let [verilog, pcf] = ["verilog", "pcf"].map(|key| desk.read(report[key].as_str().unwrap()));
    assert_eq!(verilog, desk.read("made/here/top.v"));
    assert!(verilog.contains("module top") && verilog.contains("led_sdi"));
    assert_eq!(
        pcf,
        include_str!("../../../spec/constraints/parallel16.pcf")
    );
}

#[cfg(unix)]
#[test]
fn flash_programs_a_bitstream_only_if_it_is_of_this_design() {
    use std::{fs, os::unix::fs::PermissionsExt};
    let desk = Desk::new();
    desk.run("generate -d sign.toml").text();
    desk.write("build/top.bin", [0x7E, 0xAA, 0x99, 0x7E]);
    let flash = |options: &str| desk.run_without_tools(&format!("flash -d sign.toml {options}"));
    flash("--sim").assert_refused(2, &["leave out"]);
    flash("").assert_refused(1, &["iceprog is needed", "install"]);

    desk.write("iceprog", "#!/bin/sh\necho \"$@\" >> calls\n");
    fs::set_permissions(desk.path("iceprog"), fs::Permissions::from_mode(0o755)).unwrap();
    assert_eq!(flash("--json").json()["bitstream"], "build/top.bin");
    flash("--set board.clock_mhz=48").assert_refused(1, &["yosys is needed"]);
    let calls = desk.read("calls");
    assert!(
        calls.lines().count() == 1 && calls.ends_with("/build/top.bin\n"),
        "{calls}"
    );
}
