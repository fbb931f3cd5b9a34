//! Traces, read back by a VCD parser.

use std::collections::BTreeMap;
use std::io;

use chainlight_sim::pins::Pins;
use chainlight_sim::trace::Trace;
use chainlight_spec::layout::{Layout, PinSharing, Pinout};
use vcd::{Command, ScopeItem, TimescaleUnit, Value};

const PLAIN: Pinout = Pinout {
    data_pins: 16,
    sharing: PinSharing::None,
    copies: false,
    groups: 4,
    oe_active_high: false,
    row_pins: 0,
    sdo_lanes: 0,
    bias: false,
    status_leds: false,
};

/// Each port's changes as `time=bits`, and the last timestamp.
pub fn read(text: &[u8]) -> (BTreeMap<String, Vec<String>>, u64) {
    let mut parser = vcd::Parser::new(text);
    let header = parser.parse_header().unwrap();
    assert_eq!(header.timescale, Some((1, TimescaleUnit::PS)));
    let mut vars = BTreeMap::new();
    for item in &header.find_scope(&["top"]).unwrap().children {
        if let ScopeItem::Var(var) = item {
            vars.insert(var.code, var);
        }
    }
    let mut changes = BTreeMap::<_, Vec<_>>::new();
    let mut now = None;
    for command in parser {
        let (code, bits) = match command.unwrap() {
            Command::Timestamp(time) => {
                assert!(now.replace(time) < Some(time));
                continue;
            }
            Command::ChangeScalar(code, value) => (code, value.to_string()),
            Command::ChangeVector(code, bits) => {
                (code, bits.iter().map(Value::to_string).collect())
            }
            other => panic!("unexpected {other:?}"),
        };
        assert_eq!(bits.len(), vars[&code].size as usize);
        let port = changes.entry(vars[&code].reference.clone()).or_default();
        port.push(format!("{}={bits}", now.unwrap()));
    }
    (changes, now.unwrap())
}

#[test]
fn only_changes_of_the_layouts_pins_are_written() {
    let mut trace = Trace::new(Vec::new(), &PLAIN).unwrap();
    let mut pins = Pins::default();
    trace.record(0, &pins, true, 0).unwrap();
    pins.clk = true;
    pins.lit = 0b0001;
    pins.sdi = 0x8003;
    trace.record(20_202, &pins, true, 0).unwrap();
    trace.record(20_202, &pins, false, 0).unwrap();
    pins.row = 7;
    pins.bias = true;
    pins.link_led = true;
    trace.record(40_404, &pins, false, 1).unwrap();
    let text = trace.finish(u64::MAX).unwrap();

    let (changes, end) = read(&text);
    assert_eq!(changes["led_clk"], ["0=0", "20202=1"]);
    assert_eq!(changes["led_oe_n"], ["0=1111", "20202=1110"]);
    assert_eq!(changes["led_sdi"][1], "20202=1000000000000011");
    assert_eq!(changes["uart_rx"], ["0=1", "20202=0"]);
    assert_eq!(changes["led_le"], ["0=0"]);
    assert_eq!(changes["uart_tx"], ["0=0"]);
    assert_eq!((changes.len(), end), (10, u64::MAX));
    assert!(!String::from_utf8(text).unwrap().contains("#40404"));
}

#[test]
fn optional_ports_have_their_true_polarity() {
    let ports = Pinout {
        data_pins: 6,
        groups: 1,
        oe_active_high: true,
        row_pins: 5,
        sdo_lanes: 2,
        bias: true,
        status_leds: true,
        ..PLAIN
    };
    let pins = Pins {
        lit: 1,
        row: 3,
        bias: true,
        link_led: true,
        ..Pins::default()
    };
    let mut trace = Trace::new(Vec::new(), &ports).unwrap();
    trace.record(5, &pins, true, 0b10).unwrap();
    let (changes, end) = read(&trace.finish(5).unwrap());
    assert_eq!(changes["led_oe"], ["5=1"]);
    assert_eq!(changes["led_row"], ["5=00011"]);
    assert_eq!(changes["led_sdo"], ["5=10"]);
    assert_eq!(changes["led_bias"], ["5=1"]);
    assert_eq!(changes["status_link_n"], ["5=0"]);
    assert_eq!(changes["status_error_n"], ["5=1"]);
    assert_eq!((changes.len(), end), (15, 5));
}

#[test]
fn layouts_with_shared_pins_have_their_own_ports() {
    let changes = |layout| {
        let pinout = Layout::builtin(layout).unwrap().pinout;
        let mut trace = Trace::new(Vec::new(), &pinout).unwrap();
        let mut pins = Pins {
            clk_b: true,
            ..Pins::default()
        };
        trace.record(0, &pins, true, 0).unwrap();
        (pins.le, pins.row) = (true, 0b10);
        trace.record(1, &pins, true, 0).unwrap();
        (pins.clk, pins.clk_b, pins.row) = (true, false, 0b01);
        trace.record(2, &pins, true, 0).unwrap();
        read(&trace.finish(2).unwrap()).0
    };
    assert_eq!(changes("parallel32")["led_clk_b"], ["0=1", "2=0"]);

    let adapters = changes("hub75sx2");
    assert_eq!(adapters["led_row_clk"], ["0=0", "2=1"]);
    assert_eq!(adapters["led_row_reset"], ["0=0", "1=1", "2=0"]);
    for port in ["led_clk", "led_le", "led_row_clk", "led_row_reset"] {
        assert_eq!(adapters[&format!("{port}_copy")], adapters[port]);
    }
    assert!(!adapters.contains_key("led_row") && !adapters.contains_key("led_clk_b"));
}

#[test]
fn a_long_trace_streams_and_reports_a_full_disk() {
    let run = |writer: &mut dyn io::Write| {
        let mut trace = Trace::new(writer, &PLAIN)?;
        for tick in 0..20_000 {
            let pins = Pins {
                clk: tick % 2 == 1,
                ..Pins::default()
            };
            trace.record(tick * 20_000, &pins, true, 0)?;
        }
        io::Result::Ok(trace.finish(0).is_ok())
    };
    let mut text = Vec::new();
    assert!(run(&mut text).unwrap());
    assert_eq!(read(&text).0["led_clk"].len(), 20_000);

    let error = run(&mut &mut [0; 1000][..]).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::WriteZero);
}
