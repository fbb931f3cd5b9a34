//! Oddly wired panels, against the LED of each output as it is written out here.

use super::{mismatched, speckle};
use chainlight::testing::{self, Frame, Rig, SMALL_HUB75, SMALL_STATIC};
use chainlight_sim::engine::EngineKind;
use chainlight_spec::{map::Output, plan::Plan};

/// Shows a speckle, in grey if the display has one colour. Each output must be on or wholly dark,
/// as the x, y and colour that `led` gives for it ask.
#[track_caller]
fn assert_wired(rig: &mut Rig, led: impl Fn(Output) -> Option<[usize; 3]>) {
    let map = rig.display.map.clone();
    let mut frame = speckle(rig, 6);
    if map.wired().count() == map.width * map.height {
        frame = Frame::from_fn(map.width, map.height, |x, y| [frame.get(x, y)[0]; 3]);
    }
    let exposure = rig.show(&frame);
    for (index, &light) in exposure.light.iter().enumerate() {
        let output = map.output(index);
        let on = led(output).is_some_and(|[x, y, color]| frame.get(x, y)[color] == 255);
        let is_right = if on {
            (light / rig.plan.white - 1.0).abs() < 0.05
        } else {
            light == 0.0
        };
        assert!(is_right, "{output:?} gives {light}, and should be on: {on}");
    }
    // The first period follows a blanked scan, which may leave another wait for the row.
    let found = rig.show(&frame).length;
    let planned = rig.period();
    assert!(
        found.abs_diff(planned).as_nanos() < 5,
        "{found:?}, not {planned:?}"
    );
    assert_eq!(rig.violations(), []);
}

/// What a panel with the keys `real` shows of a speckle from a file with the keys `believed`.
fn seen(real: &str, believed: &str) -> [Frame; 2] {
    let panel = testing::display(SMALL_HUB75, real);
    let mut rig = mismatched(real, believed);
    let sent = speckle(&rig, 7);
    let rgb = rig.show(&sent).to_rgb(&panel.map, rig.plan.white);
    [
        Frame {
            rgb,
            ..sent.clone()
        },
        sent,
    ]
}

#[test]
fn a_preset_with_three_rows_lights_the_leds_that_are_written_out() {
    let keys = "panel.wiring=p10-a panel.height=12 panel.scan_rows=3";
    let mut rig = Rig::new(testing::display(SMALL_HUB75, keys));
    let columns = [
        [7, 6, 5, 4, 3, 2, 1, 0],
        [0, 1, 2, 3, 4, 5, 6, 7],
        [15, 14, 13, 12, 11, 10, 9, 8],
        [8, 9, 10, 11, 12, 13, 14, 15],
    ];
    assert_wired(&mut rig, |at| {
        let y = [0, 6][at.lane / 3] + [0, 3, 0, 3][at.position / 8] + at.row;
        Some([columns.as_flattened()[at.position], y, at.lane % 3])
    });
}

#[test]
fn placed_modules_in_unequal_chains_light_the_leds_that_are_written_out() {
    let text = r#"version = 1
        board.layout = "hub75"
        driver.chip = "MBI5025"
        timing.planes = 8
        panel = { width = 16, height = 4, scan_rows = 4, colors = "rg-" }
        grid.modules = [
            { x = 0, y = 0, width = 8, height = 16, block = 4, bands = "3 2 | 1 0r" },
            { x = 10, y = 1, chain = 1, colors = "-gb", rotate = 90 },
            { x = 15, y = 3, height = 2, scan_rows = 2, colors = "gr-", mirror = true },
        ]"#;
    let mut rig = Rig::new(testing::display(text, ""));
    let (columns, bands) = (
        [
            0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 0, 1, 2, 3, 3, 2, 1, 0, 4, 5, 6, 7, 7,
            6, 5, 4,
        ],
        [3, 2, 3, 2, 1, 0, 1, 0],
    );
    assert_wired(&mut rig, |at| match (at.lane, at.position) {
        (0 | 1, 0..16) if at.row < 2 => Some([30 - at.position, 3 + at.row, 1 - at.lane]),
        (0 | 1, 16..48) => {
            let pixel = at.position - 16;
            Some([columns[pixel], 4 * bands[pixel / 4] + at.row, at.lane])
        }
        (4 | 5, 32..48) => Some([13 - at.row, at.position - 31, at.lane - 3]),
        _ => None,
    });
}

#[test]
fn two_interleaved_colours_light_the_leds_that_are_written_out() {
    let mut rig = Rig::new(testing::display(SMALL_STATIC, "panel.colors=gr"));
    assert_wired(&mut rig, |at| {
        Some([at.position / 2, at.lane, 1 - at.position % 2])
    });
}

#[test]
fn every_row_select_lights_its_own_row_and_no_other_from_the_first_frame() {
    for (kind, rows) in [
        ("binary", 10),
        ("lines", 4),
        ("shift-ab", 5),
        ("shift-ac", 10),
        ("SM5368", 10),
        ("SM5368", 32),
        ("SM5266P", 5),
        ("SM5266P", 32),
    ] {
        let height = 2 * rows;
        let keys = format!("panel.row_select={kind} panel.scan_rows={rows} panel.height={height}");
        let mut rig = Rig::new(testing::display(SMALL_HUB75, &keys));
        assert_wired(&mut rig, |at| {
            Some([at.position, at.lane / 3 * rows + at.row, at.lane % 3])
        });
    }
}

#[test]
fn red_is_red_on_six_chains_with_six_colour_orders() {
    let keys = "panel.width=5 panel.height=1 panel.lanes=1 panel.unused_outputs=15 grid.down=6 \
                grid.chains=6 grid.colors=rgb,rbg,grb,gbr,brg,bgr";
    let orders = [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];
    assert_wired(&mut Rig::new(testing::display(SMALL_STATIC, keys)), |at| {
        let led = at.position.checked_sub(1)?;
        Some([led / 3, at.lane, orders[at.lane][led % 3]])
    });
}

#[test]
fn hub12_lights_an_led_with_a_low_level() {
    let keys = "panel.width=8 grid.across=1 grid.chains=2 timing.planes=2 timing.row_blank_ns=200";
    let display = testing::example("hub12-64x32", keys);
    // No other test needs this layout, and so few clocks take less time than compiling it.
    let wire = testing::power_on_with(EngineKind::RustHdl, &display);
    let plan = Plan::new(&display).unwrap();
    let mut rig = Rig::connect(wire, display, plan);
    assert_wired(&mut rig, |at| {
        let y = 16 * at.lane + [12, 8, 4, 0][at.position / 8] + at.row;
        Some([at.position % 8, y, 0])
    });

    rig.show(&Frame::from_fn(8, 32, |_, y| [255 * u8::from(y < 16); 3]));
    let pins = rig.pins(rig.period());
    let levels: Vec<_> = pins
        .iter()
        .filter(|pins| pins.clk)
        .map(|pins| pins.sdi & 3)
        .collect();
    assert!(!levels.is_empty() && levels.iter().all(|&sdi| sdi == 0b10));
    assert!(
        pins.iter().all(|pins| pins.lit >> 2 == 0),
        "a spare port is lit"
    );
}

#[test]
fn a_wrong_wiring_scrambles_the_picture_as_the_real_panel_would() {
    let [shown, sent] = seen(
        "panel.scan_rows=2 panel.wiring=z-stripe panel.colors=bgr",
        "panel.scan_rows=2 panel.lanes=6",
    );
    // Each half's upper right quarter and lower left quarter change places.
    let wanted = Frame::from_fn(16, 8, |x, y| {
        let moved = (x >= 8) != (y % 4 >= 2);
        let [r, g, b] = if moved {
            sent.get(x ^ 8, y ^ 2)
        } else {
            sent.get(x, y)
        };
        [b, g, r]
    });
    assert_ne!(shown.rgb, sent.rgb);
    assert_eq!(shown.rgb, wanted.rgb);
}

#[test]
fn a_wrong_row_select_or_polarity_spoils_the_picture() {
    for kind in ["lines", "shift-ab", "shift-ac"] {
        let [shown, sent] = seen(&format!("panel.row_select={kind}"), "");
        assert_ne!(shown.rgb, sent.rgb, "{kind}");
    }
    let [shown, sent] = seen("panel.data=active-low", "");
    assert_eq!(
        shown.rgb,
        sent.rgb.iter().map(|code| !code).collect::<Vec<_>>()
    );
}
