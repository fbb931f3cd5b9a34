//! `generate`, `pcf` and `flash`.

use crate::sandbox::Sandbox;

#[test]
fn generate_writes_the_verilog_and_the_pins_of_the_layout() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .run_without_tools("generate -d sign.toml --out made/here --json")
        .json();
    let [verilog, pcf] = ["verilog", "pcf"].map(|key| sandbox.read(report[key].as_str().unwrap()));
    assert_eq!(verilog, sandbox.read("made/here/top.v"));
    assert!(verilog.contains("module top") && verilog.contains("led_sdi"));
    assert_eq!(pcf, include_str!("../../../constraints/parallel16.pcf"));
}

#[test]
fn generate_core_writes_one_file_with_no_primitive() {
    let sandbox = Sandbox::new();
    sandbox
        .run_without_tools("generate -d sign.toml --core --out made")
        .text();
    let verilog = sandbox.read("made/chainlight_core.v");
    assert!(verilog.contains("module chainlight_core") && !verilog.contains("SB_"));
}

#[cfg(unix)]
#[test]
fn flash_programs_only_this_design_and_asks_the_board_who_it_is() {
    let sandbox = Sandbox::new();
    let _board = crate::ports::emulate(&sandbox, "");
    let prebuild = |options: &str| {
        sandbox
            .run(&format!("generate -d sign.toml {options}"))
            .text();
        sandbox.write("build/top.bin", [0x7E, 0xAA, 0x99, 0x7E]);
    };
    let flash = |options: &str| {
        sandbox.run_without_tools(&format!("flash -d sign.toml --device d:001/002 {options}"))
    };
    prebuild("");
    flash("--sim").assert_refused(2, &["leave out"]);
    flash("--port tty").assert_refused(1, &["iceprog is needed", "install"]);

    sandbox.stand_in("iceprog", r#"echo "$@" >> calls"#);
    let report = flash("--port tty --json").json();
    assert!(
        report["bitstream"] == "build/top.bin" && report["ports"][0] == "tty",
        "{report}"
    );
    let other = "--port tty --set board.clock_mhz=48";
    flash(other).assert_refused(1, &["yosys is needed"]);
    let calls = sandbox.read("calls");
    assert!(
        calls.lines().count() == 1
            && calls.starts_with("-d d:001/002 ")
            && calls.ends_with("/build/top.bin\n"),
        "{calls}"
    );

    prebuild(other);
    flash(other).assert_refused(1, &["did not confirm", "at 49.5 MHz", "at 48 MHz"]);
}

#[cfg(unix)]
#[test]
fn flash_builds_and_erases_nothing_for_a_port_that_is_no_icebreaker() {
    let sandbox = Sandbox::new();
    for tool in ["iceprog", "yosys", "nextpnr-ice40", "icetime", "icepack"] {
        sandbox.stand_in(tool, "echo >> calls");
    }
    let before = sandbox.files();
    let flash = |options: &str| sandbox.run_without_tools(&format!("flash -d sign.toml {options}"));
    flash("--port ttyUBS1").assert_refused(1, &["ttyUBS1 is not", "chainlight ports", "--device"]);
    flash("--device ttyUSB1").assert_refused(2, &["s:VENDOR:PRODUCT:SERIAL"]);
    assert_eq!(sandbox.files(), before);
}

#[test]
fn pcf_prints_a_built_in_layout_that_a_display_file_can_name() {
    let sandbox = Sandbox::new();
    let printed = sandbox.run("pcf PARALLEL16");
    assert_eq!(
        printed.text(),
        include_str!("../../../constraints/parallel16.pcf")
    );
    sandbox.write("mine.pcf", printed.text());
    let own = sandbox.run("pcf -d sign.toml --set board.layout=mine.pcf");
    assert_eq!(own.text(), printed.text());
    sandbox.run("pcf").assert_refused(2, &["hub75x2"]);
}
