//! The built-in layouts, and what a wrong PCF file is told.

use chainlight_spec::layout::{Layout, PinSharing, Pinout};

const SMALL: &str = "\
set_io clk_12m 35
set_io uart_rx 6
set_io uart_tx 9
set_io led_clk 32
set_io led_le 36
set_io led_oe_n[0] 42
set_io led_sdi[0] 4
";

#[track_caller]
fn assert_refused(pcf: &str, start: &str, fix: &str) {
    let message = Layout::parse("mine.pcf", pcf).unwrap_err().to_string();
    assert!(
        message.starts_with(start) && message.contains(fix),
        "{message}"
    );
}

#[test]
fn builtins_have_their_promised_ports() {
    let ports = |lanes, groups, row_pins| Pinout {
        data_pins: lanes,
        sharing: PinSharing::None,
        copies: false,
        groups,
        row_pins,
        oe_active_high: false,
        sdo_lanes: 0,
        bias: false,
        status_leds: true,
    };
    assert_eq!(
        Layout::builtin("parallel16").unwrap().pinout,
        ports(16, 4, 0)
    );
    assert_eq!(Layout::builtin("HUB75").unwrap().pinout, ports(6, 1, 5));
    let hub12 = Pinout {
        oe_active_high: true,
        ..ports(4, 4, 2)
    };
    assert_eq!(Layout::builtin("hub12").unwrap().pinout, hub12);
    assert_eq!(Layout::builtin("hub"), None);
    assert_eq!(Layout::builtins().len(), Layout::builtin_names().count());
}

#[test]
fn optional_ports_are_recognised() {
    let extra =
        "set_io -pullup yes led_sdo[0] 27\nset_io -nowarn led_bias 25\nset_frequency clk_12m 12\n";
    let pcf = SMALL.replace("led_oe_n", "led_oe") + extra;
    let expected = Pinout {
        data_pins: 1,
        sharing: PinSharing::None,
        copies: false,
        groups: 1,
        oe_active_high: true,
        row_pins: 0,
        sdo_lanes: 1,
        bias: true,
        status_leds: false,
    };
    assert_eq!(Layout::parse("mine.pcf", &pcf).unwrap().pinout, expected);
}

#[test]
fn identity_follows_the_pins_and_not_the_text() {
    let id = |pcf: &str| Layout::parse("mine.pcf", pcf).unwrap().id;
    let reversed: String = SMALL
        .lines()
        .rev()
        .map(|line| format!("\t{line} # note\r\n"))
        .collect();
    assert_eq!(id(SMALL), id(&format!("\u{feff}{reversed}")));
    assert_ne!(id(SMALL), id(&SMALL.replace("[0] 4\n", "[0] 2\n")));
}

#[test]
fn a_wrong_line_gets_its_number_and_fix() {
    for (line, fix) in [
        ("set_io led_bias", "set_io PORT PIN"),
        ("led_bias = 2", "set_io PORT PIN"),
        ("set_io led_bais 2", "`led_bias`"),
        ("set_io led_row 2\nset_io led_row[1] 47", "`led_row[0]`"),
        ("set_io led_bias[0] 2", "`led_bias`"),
        ("set_io led_sdi[01] 2", "`led_sdi[1]`"),
        ("set_io led_sdi[99999999999999999999999] 2", "unknown port"),
        ("set_io led_bias 5", "choose from PMOD1A"),
        ("set_io led_bias 37", "choose from PMOD1A"),
        ("set_io led_bias 4", "already used on line 7"),
        ("set_io led_clk 2", "already has a pin on line 4"),
        ("set_io led_sdi[2] 2", "`led_sdi[1]` is missing"),
        ("set_io led_sdi[16] 2", "0 to 15"),
        ("set_io led_oe_n[4] 2", "0 to 3"),
        ("set_io led_row[8] 2", "0 to 7"),
        ("set_io led_oe_n[1] 2", "divides 1"),
        ("set_io led_oe_n[1] 27", "move it to PMOD1A"),
        ("set_io led_oe[0] 18", "on PMOD2"),
        ("set_io led_oe[0] 2", "both used"),
    ] {
        assert_refused(&format!("{SMALL}{line}"), "line 8: ", fix);
    }
}

#[test]
fn the_clock_must_be_on_the_oscillator() {
    assert_refused(&SMALL.replace("35", "2"), "line 1: ", "set_io clk_12m 35");
}

#[test]
fn a_return_line_needs_a_lane() {
    let pcf = format!("{SMALL}set_io led_sdo[0] 27\nset_io led_sdo[1] 25");
    assert_refused(&pcf, "line 9: ", "at most 1");
}

#[test]
fn each_missing_port_is_named() {
    for line in SMALL.lines() {
        let port = line.split(' ').nth(1).unwrap();
        assert_refused(
            &SMALL.replace(line, ""),
            &format!("`{port}` is missing"),
            "add a line",
        );
    }
    assert_refused(
        &format!("{SMALL}set_io status_link_n 37"),
        "`status_error_n`",
        "add a line",
    );
}

#[test]
fn a_port_like_no_known_one_gets_the_list_and_no_guess() {
    let message = Layout::parse("mine.pcf", &format!("{SMALL}set_io btn_n 10\n"))
        .unwrap_err()
        .to_string();
    assert!(
        !message.contains("did you mean") && message.contains("led_sdi"),
        "{message}"
    );
}

#[test]
fn an_enable_that_is_on_before_the_fpga_starts_names_its_resistor() {
    let unheld = |port: &str, pin| {
        let pcf = SMALL.replace("led_oe_n[0] 42", &format!("{port}[0] {pin}"));
        Layout::parse("mine.pcf", &pcf).unwrap().unheld_enables()
    };
    assert!(unheld("led_oe_n", 45).unwrap().contains("the PMOD's R10"));
    assert!(unheld("led_oe_n", 44).unwrap().contains("the PMOD's R9"));
    assert!(unheld("led_oe", 42).unwrap().contains("to ground"));
    assert_eq!(unheld("led_oe_n", 42), None);
    assert!(Layout::builtin("hub75x2").unwrap().pcf.contains("R10"));

    let is_unheld = |name: &&str| Layout::builtin(name).unwrap().unheld_enables().is_some();
    let names = Layout::builtin_names();
    assert_eq!(
        Vec::from_iter(names.filter(is_unheld)),
        ["hub75x2", "hub12"]
    );
}

#[test]
fn shared_pins_give_each_lane_its_pin_turn_and_group() {
    use PinSharing::{Adapter, SecondClock};
    for (name, sharing, lanes, row_bits, cells, lane, pin_and_turn, group) in [
        ("parallel32", SecondClock, 32, 0, 32_768, 23, (7, 1), 2),
        ("hub75x4", SecondClock, 24, 5, 43_690, 18, (6, 1), 3),
        ("hub75s", Adapter, 6, 5, 65_536, 4, (1, 0), 0),
        ("hub75sx2", Adapter, 12, 5, 65_536, 8, (5, 1), 1),
        ("hub75x2", PinSharing::None, 12, 5, 43_690, 8, (8, 0), 1),
    ] {
        let layout = Layout::builtin(name).unwrap();
        let pinout = layout.pinout;
        assert_eq!((pinout.sharing, pinout.lanes()), (sharing, lanes), "{name}");
        assert_eq!(
            (pinout.row_bits(), pinout.buffer_cells()),
            (row_bits, cells),
            "{name}"
        );
        assert_eq!(
            (pinout.pin_of(lane), pinout.group_of(lane)),
            (pin_and_turn, group),
            "{name}"
        );
    }
}

#[test]
fn only_a_port_and_not_a_comment_shares_the_pins() {
    let lanes = |extra: &str| {
        let layout = Layout::parse("mine.pcf", &format!("{SMALL}{extra}"));
        layout.unwrap().pinout.lanes()
    };
    assert_eq!(lanes("# set_io led_clk_b 43\n"), 1);
    assert_eq!(
        lanes("set_io -nowarn led_clk_b 43\nset_io led_oe_n[1] 38\n"),
        2
    );
}

#[test]
fn an_adapter_needs_all_its_pins_and_no_others() {
    let pcf = Layout::builtin("hub75s").unwrap().pcf;
    let without = |port: &str| pcf.replace(&format!("set_io {port} "), "# ");
    assert_refused(
        &without("led_row_clk"),
        "`led_row_clk` is missing",
        "set_io",
    );
    assert_refused(&without("led_sdi[2]"), "`led_sdi[2]` is missing", "set_io");
    assert_refused(
        &format!("{pcf}set_io led_le_copy 43"),
        "`led_clk_copy` is missing",
        "set_io",
    );
    for port in ["led_clk_b", "led_row[0]", "led_sdo[0]"] {
        assert_refused(
            &format!("{pcf}set_io {port} 43"),
            &format!("line {}", pcf.lines().count() + 1),
            "adapter has no",
        );
    }
}

#[test]
fn the_flashs_ports_may_be_left_out_and_are_no_part_of_the_identity() {
    let whole = Layout::builtin("hub75").unwrap();
    assert_eq!(whole.whole_pcf(), whole.pcf);
    let lines = whole.pcf.lines().filter(|line| !line.contains("flash_"));
    let bare = Layout::parse("bare", &lines.collect::<Vec<_>>().join("\n")).unwrap();
    assert_eq!((bare.id, bare.pinout), (whole.id, whole.pinout));
    let added =
        "set_io flash_sck 15\nset_io flash_cs_n 16\nset_io flash_mosi 14\nset_io flash_miso 17\n";
    assert!(bare.whole_pcf().ends_with(added));

    let moved = format!("{}\nset_io flash_sck 27", bare.pcf);
    let error = Layout::parse("moved", &moved).unwrap_err().to_string();
    assert!(error.contains("the flash is wired to pin 15"), "{error}");
}
