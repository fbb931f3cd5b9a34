//! The subcommands that only print.

use crate::sandbox::Sandbox;
use serde_json::json;

#[test]
fn map_lists_each_led_as_csv_or_json() {
    let sandbox = Sandbox::new();
    let csv = sandbox.run("map -d sign.toml --set panel.colors=grb");
    let lines: Vec<_> = csv.text().lines().collect();
    assert_eq!(lines.len(), 1 + 8 * 16 * 3);
    assert_eq!(
        lines[..2],
        ["board,lane,row,position,x,y,color", "0,0,0,8,0,0,g"]
    );
    let map = sandbox.run("map -d sign.toml --json").json();
    let last =
        json!({"board": 0, "lane": 15, "row": 0, "position": 31, "x": 7, "y": 15, "color": "b"});
    assert_eq!(map["leds"].as_array().unwrap()[383..], [last]);
}

#[test]
fn a_reader_that_has_had_enough_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    let output = sandbox
        .command("map -d sign.toml")
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &[][..])
    );
}

#[test]
fn ports_lists_the_boards_or_names_the_virtual_one() {
    let sandbox = Sandbox::new();
    let boards = sandbox.run("ports --json").json();
    let first = boards["ports"].as_array().unwrap().first();
    let wanted = first.map_or("--sim", |board| board["port"].as_str().unwrap());
    assert!(sandbox.run("ports").text().contains(wanted));
}

#[test]
fn status_gives_the_identity_of_a_fresh_board() {
    let sandbox = Sandbox::new();
    let status = sandbox.run("status --sim --json").json();
    let wanted = json!({
        "layout": "parallel16", "clock_mhz": 49.5, "baud": 12_000_000,
        "configured": false, "running": false, "frames": 0, "crc_errors": 0,
    });
    for (key, value) in wanted.as_object().unwrap() {
        assert_eq!(status[key], *value, "{key}");
    }
    let outcome = sandbox.run("status --sim --baud 3000000");
    assert!(outcome.text().contains("not configured") && outcome.text().contains(" 3 Mbaud"));
}
