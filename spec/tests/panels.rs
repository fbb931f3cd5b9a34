//! Wirings, grids and row selection, against coordinates and levels written out independently.

use chainlight_spec::{
    display::{Display, DisplayError, wiring::PRESETS},
    map::{Map, Output},
    plan::Plan,
    protocol::Table,
};

/// One lane of 32 pixels, in two bands of five lines.
const STRIP: &str = r#"version = 1
board.layout = "hub75"
driver.chip = "MBI5025"
panel = { width = 32, height = 10, scan_rows = 5, lanes = 1, colors = "single" }
"#;

/// A 4x2 module on one chip, whose positions run in reading order.
const TILE: &str = r#"version = 1
board.layout = "parallel16"
driver.chip = "MBI5168"
panel = { width = 4, height = 2, lanes = 1, colors = "single" }
"#;

const HUB75: &str = include_str!("../../examples/hub75-64x64.toml");
const HUB12: &str = include_str!("../../examples/hub12-64x32.toml");

fn parse(text: &str, overrides: &str) -> Result<Display, DisplayError> {
    let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
    Display::parse(text, &overrides, &|_| Err("absent".into()))
}

#[track_caller]
fn map(text: &str, overrides: &str) -> Map {
    parse(text, overrides).unwrap().map
}

/// The x, y and colour at each position.
fn lane(map: &Map, lane: usize, row: usize) -> Vec<Option<(u16, u16, char)>> {
    let at = |position| {
        let led = map.leds[map.index(Output {
            lane,
            row,
            position,
        })]?;
        Some((led.x, led.y, led.color.letter()))
    };
    (0..map.positions).map(at).collect()
}

/// Single-colour LEDs from words such as `6:7-0`, which is line 6 from x = 7 to x = 0.
fn runs(text: &str) -> Vec<Option<(u16, u16, char)>> {
    let run = |word: &str| {
        let numbers: Vec<_> = word
            .split([':', '-'])
            .map(|n| n.parse::<u16>().unwrap())
            .collect();
        let (y, from, to) = (numbers[0], numbers[1], numbers[2]);
        let x = move |step| if from < to { from + step } else { from - step };
        (0..=from.abs_diff(to)).map(move |step| Some((x(step), y, 'w')))
    };
    text.split_whitespace().flat_map(run).collect()
}

/// The canvas as lines of hexadecimal: each pixel's lane, and then its position.
fn drawing(map: &Map) -> Vec<String> {
    let mut lines = vec![vec![String::new(); map.width]; map.height];
    for (at, led) in map.wired() {
        lines[usize::from(led.y)][usize::from(led.x)] +=
            &format!("{:x}{:02x}", at.lane, at.position);
    }
    lines.iter().map(|line| line.join(" ")).collect()
}

#[test]
fn every_preset_runs_through_its_lines_as_written_out() {
    // Row 1 lights the lines 1 and 6, and with four bands also 11 and 16.
    let wanted = [
        ("stripe", "6:0-31 1:0-31"),
        ("flipped-stripe", "1:0-31 6:0-31"),
        ("checkered", "6:0-15 1:0-15 6:16-31 1:16-31"),
        ("coreman", "1:0-15 6:0-15 1:16-31 6:16-31"),
        (
            "z-stripe",
            "1:0-7 6:0-7 1:8-15 6:8-15 1:16-23 6:16-23 1:24-31 6:24-31",
        ),
        (
            "spiral panel.width=16",
            "1:3-0 6:0-3 1:7-4 6:4-7 1:11-8 6:8-11 1:15-12 6:12-15",
        ),
        ("p10-a panel.width=16", "1:7-0 6:0-7 1:15-8 6:8-15"),
        ("p10-b panel.width=16", "6:0-7 1:7-0 6:8-15 1:15-8"),
        ("p10-c panel.width=16", "6:7-0 1:7-0 6:15-8 1:15-8"),
        ("p10-d panel.width=16", "1:0-7 6:7-0 1:8-15 6:15-8"),
        (
            "p10-e panel.width=16 panel.height=20",
            "16:0-7 11:7-0 6:0-7 1:7-0 16:8-15 11:15-8 6:8-15 1:15-8",
        ),
        (
            "hub12 panel.width=16 panel.height=20",
            "16:0-7 11:0-7 6:0-7 1:0-7 16:8-15 11:8-15 6:8-15 1:8-15",
        ),
    ];
    let names = wanted.map(|(keys, _)| keys.split(' ').next().unwrap());
    assert_eq!(
        PRESETS.iter().map(|preset| preset.name).collect::<Vec<_>>(),
        names
    );
    for (keys, path) in wanted {
        let map = map(STRIP, &format!("panel.wiring={keys}"));
        assert_eq!(lane(&map, 0, 1), runs(path), "{keys}");
    }
}

#[test]
fn a_block_and_bands_need_no_name_and_may_be_turned() {
    let own = "panel.width=8 panel.block=4 panel.bands=1r,0";
    assert_eq!(
        lane(&map(STRIP, own), 0, 4),
        runs("9:3-0 4:0-3 9:7-4 4:4-7")
    );
    let turned = map(STRIP, &format!("{own} panel.half_turn=true"));
    assert_eq!(lane(&turned, 0, 4), runs("0:4-7 5:7-4 0:0-3 5:3-0"));
}

/// The three multiplexing types of rpi-rgb-led-matrix that one pass of single turns cannot give.
#[test]
fn passes_and_repeated_bands_run_through_their_lines_as_written_out() {
    let module = "panel.height=16 panel.lanes=2";
    for (name, keys, path) in [
        (
            "P10CoremanMapper",
            "panel.scan_rows=2 panel.block=8 panel.bands=3,2|1,0",
            "15:0-7 13:0-7 15:8-15 13:8-15 15:16-23 13:16-23 15:24-31 13:24-31 \
             11:0-7 9:0-7 11:8-15 9:8-15 11:16-23 9:16-23 11:24-31 9:24-31",
        ),
        (
            "Kaler2Scan",
            "panel.scan_rows=2 panel.block=8 panel.bands=2r,3|0r,1",
            "13:7-0 15:0-7 13:15-8 15:8-15 13:23-16 15:16-23 13:31-24 15:24-31 \
             9:7-0 11:0-7 9:15-8 11:8-15 9:23-16 11:16-23 9:31-24 11:24-31",
        ),
        (
            "ZnMirrorZStripe",
            "panel.scan_rows=4 panel.block=4 panel.bands=0,1,1,0",
            "9:0-3 13:0-7 9:4-11 13:8-15 9:12-19 13:16-23 9:20-27 13:24-31 9:28-31",
        ),
    ] {
        let map = map(STRIP, &format!("{module} {keys}"));
        assert_eq!(lane(&map, 1, 1), runs(path), "{name}");
    }
}

#[test]
fn passes_may_differ_in_their_number_of_bands() {
    let keys = "panel.width=16 panel.height=15 panel.block=8 panel.bands=1r|2,0";
    assert_eq!(
        lane(&map(STRIP, keys), 0, 0),
        runs("5:7-0 5:15-8 10:0-7 0:0-7 10:8-15 0:8-15")
    );
}

#[test]
fn repeated_bands_share_the_width_unless_a_block_is_given() {
    assert_eq!(
        lane(&map(STRIP, "panel.bands=1,0,0r,1"), 0, 0),
        runs("5:0-15 0:0-15 0:31-16 5:16-31")
    );
}

#[test]
fn bands_that_make_no_whole_passes_are_refused() {
    let too_long = "0 ".repeat(4097);
    for wrong in [
        "",
        "|",
        "0 |",
        "0 || 1",
        "0 | 0",
        "0 | 2",
        "0 1 1",
        "0 0 2 2",
        "0 1 | 1 0",
        "1 1",
        "18446744073709551615",
        &too_long,
    ] {
        let keys = [format!("panel.bands='{wrong}'")];
        let error = Display::parse(STRIP, &keys, &|_| Err("absent".into())).unwrap_err();
        assert!(error.to_string().contains("`|` between passes"), "{error}");
    }
}

#[test]
fn a_comma_that_groups_bands_is_pointed_to_the_bar() {
    let warnings = |bands| {
        let keys = ["panel.height=20".into(), format!("panel.bands={bands}")];
        let opened = Display::parse_with_warnings(STRIP, &keys, &|_| Err("absent".into()));
        opened.unwrap().1.concat()
    };
    assert!(warnings("3 2, 1 0").contains("write `|` in its place"));
    assert_eq!(warnings("3, 2 | 1, 0") + &warnings("3 2 | 1 0"), "");
}

#[test]
fn two_colours_that_would_use_a_blue_pin_of_hub75_are_pointed_to_the_dash() {
    let warnings = |keys: &str| {
        let file = "version = 1\nboard.layout = 'hub75x2'\ndriver.chip = 'MBI5025'\n\
                    panel = { width = 16, height = 8, scan_rows = 4, colors = 'rg' }";
        let keys: Vec<_> = keys.split_whitespace().map(String::from).collect();
        let opened = Display::parse_with_warnings(file, &keys, &|_| Err("absent".into()));
        opened.unwrap().1.concat()
    };
    assert!(warnings("").contains("write \"rg-\""));
    let listed = warnings("panel.colors=rgb grid.modules=[{x=0,y=0,colors='gr'}]");
    assert!(listed.starts_with("`grid.modules[0].colors`"), "{listed}");
    for keys in [
        "panel.colors=rg-",
        "panel.height=4",
        "panel.height=12 panel.color_wiring=interleaved",
        "board.layout=parallel16 panel.scan_rows=1",
    ] {
        assert_eq!(warnings(keys), "", "{keys}");
    }
}

#[test]
fn a_preset_gives_a_hub75_panel_its_six_lanes() {
    let map = map(include_str!("../../examples/outdoor-32x16.toml"), "");
    assert_eq!((map.lanes, map.positions), (6, 64));
    let leds = lane(&map, 4, 2);
    let wanted = [(7, 10, 'g'), (0, 14, 'g'), (31, 14, 'g')];
    assert_eq!([leds[0], leds[8], leds[63]], wanted.map(Some));
}

#[test]
fn modules_are_chained_turned_and_mirrored_as_drawn() {
    let cases: &[(&str, &[&str])] = &[
        (
            "grid.across=2 grid.down=2",
            &[
                "000 001 002 003 008 009 00a 00b",
                "004 005 006 007 00c 00d 00e 00f",
                "010 011 012 013 018 019 01a 01b",
                "014 015 016 017 01c 01d 01e 01f",
            ],
        ),
        (
            "grid.across=2 grid.down=2 grid.serpentine=true",
            &[
                "00f 00e 00d 00c 007 006 005 004",
                "00b 00a 009 008 003 002 001 000",
                "010 011 012 013 018 019 01a 01b",
                "014 015 016 017 01c 01d 01e 01f",
            ],
        ),
        (
            "grid.across=2 grid.down=2 grid.serpentine=true grid.along=columns grid.entry=top-left grid.rotate=0,0,0,0",
            &[
                "018 019 01a 01b 000 001 002 003",
                "01c 01d 01e 01f 004 005 006 007",
                "010 011 012 013 008 009 00a 00b",
                "014 015 016 017 00c 00d 00e 00f",
            ],
        ),
        (
            "grid.across=2 grid.down=2 grid.chains=2 grid.port_lanes=6 grid.entry=bottom-left",
            &[
                "008 009 00a 00b 000 001 002 003",
                "00c 00d 00e 00f 004 005 006 007",
                "608 609 60a 60b 600 601 602 603",
                "60c 60d 60e 60f 604 605 606 607",
            ],
        ),
        (
            "grid.across=2 grid.down=2 grid.chains=2 grid.along=columns grid.entry=top-right",
            &[
                "008 009 00a 00b 108 109 10a 10b",
                "00c 00d 00e 00f 10c 10d 10e 10f",
                "000 001 002 003 100 101 102 103",
                "004 005 006 007 104 105 106 107",
            ],
        ),
        (
            "grid.across=3 grid.chains=3 grid.rotate=[90,270,90] grid.mirror=false,false,true",
            &[
                "004 000 103 107 207 203",
                "005 001 102 106 206 202",
                "006 002 101 105 205 201",
                "007 003 100 104 204 200",
            ],
        ),
        ("grid.mirror=true", &["003 002 001 000", "007 006 005 004"]),
    ];
    for (keys, wanted) in cases {
        assert_eq!(drawing(&map(TILE, keys)), *wanted, "{keys}");
    }
}

#[test]
fn the_hub12_example_returns_through_its_top_row() {
    let leds = lane(&map(HUB12, ""), 0, 0);
    let wanted = [(63, 3), (31, 3), (0, 28), (0, 24), (63, 16)];
    let found = [0, 128, 256, 264, 511].map(|position| leds[position]);
    assert_eq!(found, wanted.map(|(x, y)| Some((x, y, 'w'))));
}

#[test]
fn each_chain_has_its_own_colour_order() {
    let keys =
        "board.layout=hub75x2 panel.colors=brg grid.across=2 grid.chains=2 grid.colors=gbr,rbg";
    let map = map(HUB75, keys);
    let colors: String = (0..12).map(|n| lane(&map, n, 0)[0].unwrap().2).collect();
    assert_eq!(colors, "gbrgbrrbgrbg");
}

#[test]
fn unused_outputs_are_skipped_on_every_chip() {
    let letters = |keys: &str| {
        let map = map(TILE, &format!("panel.colors=rgb panel.height=1 {keys}"));
        let word = |led: Option<(u16, u16, char)>| {
            led.map_or(".".into(), |(x, _, color)| format!("{color}{x}"))
        };
        lane(&map, 0, 0)
            .into_iter()
            .map(word)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        letters("panel.color_wiring=interleaved panel.width=3 panel.unused_outputs=[1,7]"),
        ". . . . r0 g0 . b0 . r1 g1 b1 r2 g2 . b2"
    );
    assert_eq!(
        letters("driver.chip=MBI5368 driver.units=chained panel.width=2 panel.unused_outputs=0"),
        ". . . . . r0 r1 . . . . . . g0 g1 . . . . . . b0 b1 ."
    );
}

#[test]
fn each_row_select_loads_its_pin_levels() {
    // The final pattern, then the first. A is bit 0, and `hub75` has five pins.
    for (kind, wanted) in [
        ("binary", [0x0000, 0x0101, 0x0202]),
        ("lines", [0x1E1E, 0x1D1D, 0x1B1B]),
        ("shift-ab", [0x0302, 0x0302, 0x0100]),
        ("shift-ac", [0x0005, 0x0001, 0x0401]),
    ] {
        let keys = format!("panel.height=3 panel.scan_rows=3 panel.row_select={kind}");
        let display = parse(STRIP, &keys).unwrap();
        let blocks = Plan::plain(&display).settings(&display);
        let rows = blocks
            .iter()
            .find(|block| block.address == Table::Rows as u16);
        let words = rows.unwrap().words.iter().map(|word| word & 0x1F1F);
        assert_eq!(words.collect::<Vec<_>>(), wanted, "{kind}");
    }
}

#[test]
fn data_is_active_low_on_hub12_unless_the_file_says_otherwise() {
    let is_low = |text, keys| parse(text, keys).unwrap().signals.data_active_low;
    assert!(is_low(HUB12, "") && is_low(HUB75, "panel.data=active-low"));
    assert!(!is_low(HUB75, "") && !is_low(HUB12, "panel.data=active-high"));
}

#[test]
fn a_panel_that_cannot_be_is_told_why() {
    for (text, keys, fix) in [
        (STRIP, "panel.wiring=zstripe", "did you mean `z-stripe`"),
        (STRIP, "panel.wiring=hub12", "4 bands"),
        (STRIP, "panel.wiring=p10-a panel.width=12", "multiple of 8"),
        (STRIP, "panel.wiring=p10-a panel.block=4", "keep either"),
        (STRIP, "panel.block=5", "1, 2, 4, 8, 16 or 32"),
        (STRIP, "panel.bands=0,2", "each band from 0 up once"),
        (STRIP, "panel.bands=0,1|", "`|` between passes"),
        (STRIP, "panel.bands=0|1|2", "3 bands"),
        (STRIP, "panel.bands=0,1,0,1,0,1", "divides the width of 32"),
        (STRIP, "panel.bands=0,1,1,0 panel.block=32", "8 or 16, so"),
        (
            HUB75,
            "panel.row_select=lines",
            "at least 32 `led_row` pins",
        ),
        (HUB12, "panel.row_select=shift-ac", "`hub12` has 2"),
        (TILE, "panel.row_select=shift-ab", "`parallel16` has 0"),
        (
            STRIP,
            "panel.row_select=shift-ab panel.height=65 panel.scan_rows=65",
            "64 or fewer",
        ),
        (HUB12, "driver.chip=MBI5169", "active-low data would light"),
        (TILE, "panel.unused_outputs=8", "outputs 0 to 7"),
        (TILE, "panel.unused_outputs=0,1,2,3,4,5,6,7", "not all"),
        (TILE, "grid.rotate=45", "0, 90, 180 or 270"),
        (TILE, "grid.rotate=[]", "0 values"),
        (TILE, "grid.across=3 grid.mirror=true,false", "3 modules"),
        (TILE, "grid.across=2 grid.rotate=0,90", "square"),
        (TILE, "grid.colors=rgb", "as many colours"),
        (HUB75, "grid.colors=rg", "with `-` for a colour"),
        (HUB75, "panel.colors=rr", "two colours, such as rg"),
        (HUB75, "panel.colors=r--", "two colours, such as rg"),
        (HUB75, "panel.colors=rgb-", "did you mean `rgb`"),
        (HUB75, "grid.port_lanes=3", "6 or more"),
        (HUB75, "grid.across=2 grid.chains=2", "needs 12 lanes"),
        (HUB75, "panel.width=4096 grid.across=17", "69632x64"),
        (HUB75, "grid.across=64 grid.down=65", "16777216 in all"),
        (
            HUB75,
            "panel.width=4096 panel.height=4096 grid.across=256 grid.down=256",
            "65536 pixels a side",
        ),
    ] {
        let message = parse(text, keys).map(drop).unwrap_err().to_string();
        assert!(
            message.starts_with("--set ") && message.contains(fix),
            "{keys}: {message}"
        );
    }
}
