//! Modules at stated places and chains of unequal length, against outputs written out independently.

use chainlight_spec::{
    display::{Display, DisplayError},
    map::Map,
};

/// A 4x2 module on one chip, whose positions run in reading order. It ends on line 4.
const TILE: &str = r#"version = 1
board.layout = "parallel16"
driver.chip = "MBI5168"
panel = { width = 4, height = 2, lanes = 1, colors = "single" }
"#;

/// It ends on line 4.
const HUB75: &str = r#"version = 1
board.layout = "hub75x2"
driver.chip = "MBI5025"
panel = { width = 16, height = 8, scan_rows = 4 }
"#;

fn parse(text: &str, overrides: &[&str]) -> Result<Display, DisplayError> {
    let overrides: Vec<_> = overrides.iter().map(|&text| text.into()).collect();
    Display::parse(text, &overrides, &|_| Err("absent".into()))
}

/// `file` with an inline table for each of `modules`, one a line from line 6.
fn listing(file: &str, modules: &[&str]) -> String {
    let lines: String = modules
        .iter()
        .map(|keys| ["{", keys, "},\n"].concat())
        .collect();
    format!("{file}grid.modules = [\n{lines}]\n")
}

#[track_caller]
fn map(file: &str, modules: &[&str]) -> Map {
    parse(&listing(file, modules), &[]).unwrap().map
}

/// The canvas as lines of hexadecimal: each pixel's lane, and then its position.
fn drawing(map: &Map) -> Vec<String> {
    let mut lines = vec![vec!["...".to_owned(); map.width]; map.height];
    for (at, led) in map.wired() {
        lines[usize::from(led.y)][usize::from(led.x)] = format!("{:x}{:02x}", at.lane, at.position);
    }
    lines.iter().map(|line| line.join(" ")).collect()
}

#[track_caller]
fn assert_refused(text: &str, overrides: &[&str], start: &str, fix: &str) {
    let message = parse(text, overrides).map(drop).unwrap_err().to_string();
    assert!(
        message.starts_with(start) && message.contains(fix),
        "{message}"
    );
}

#[test]
fn modules_are_placed_turned_and_chained_as_drawn() {
    let modules = [
        "x = 1, y = 0",
        "x = 6, y = 0, chain = 1, rotate = 90",
        "x = 0, y = 3, width = 3, height = 1, mirror = true",
        "x = 3, y = 2, width = 2, rotate = 180",
    ];
    let wanted = [
        "... 010 011 012 013 ... 114 110",
        "... 014 015 016 017 ... 115 111",
        "... ... ... 007 006 ... 116 112",
        "00f 00e 00d 005 004 ... 117 113",
    ];
    assert_eq!(drawing(&map(TILE, &modules)), wanted);
}

#[test]
fn every_form_of_the_list_gives_the_map_of_the_same_regular_grid() {
    let regular = format!("{HUB75}grid = {{ across = 2, down = 2, serpentine = true }}");
    let wanted = parse(&regular, &[]).unwrap().map;
    let modules = [
        "x=16,y=8",
        "x=0,y=8",
        "x=0,y=0,rotate=180",
        "x=16,y=0,rotate=180",
    ];
    assert_eq!(map(HUB75, &modules), wanted);

    let headed = modules.map(|keys| format!("[[grid.modules]]\n{}\n", keys.replace(',', "\n")));
    assert_eq!(
        parse(&(HUB75.to_owned() + &headed.concat()), &[])
            .unwrap()
            .map,
        wanted
    );

    let set = format!("grid.modules=[{{{}}}]", modules.join("},{"));
    let other = format!("{HUB75}grid = {{ across = 3, mirror = true }}");
    assert_eq!(parse(&other, &[&set]).unwrap().map, wanted);
}

#[test]
fn a_modules_own_keys_mean_what_they_mean_under_panel() {
    let file = HUB75.replace("height = 8", "height = 16, wiring = 'p10-a'");
    for keys in [
        "wiring='z-stripe'",
        "bands='1|0r'",
        "block=4",
        "half_turn=true",
        "unused_outputs=15",
        "colors='gr-'",
        "color_wiring='interleaved'",
        "lanes=3,wiring='hub12'",
        "width=32,height=8",
    ] {
        let overrides: Vec<_> = keys.split(',').map(|key| format!("panel.{key}")).collect();
        let wanted = parse(
            &file,
            &overrides.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        assert_eq!(
            map(&file, &[&format!("x=0,y=0,{keys}")]),
            wanted.unwrap().map,
            "{keys}"
        );
    }
}

#[test]
fn a_module_with_fewer_scan_rows_has_no_led_at_the_other_addresses() {
    let map = map(HUB75, &["x=0, y=0", "x=16, y=0, height=4, scan_rows=2"]);
    assert_eq!((map.lanes, map.rows, map.positions), (6, 4, 32));
    let small: Vec<_> = map.wired().filter(|(at, _)| at.position < 16).collect();
    assert_eq!(small.len(), 16 * 4 * 3);
    for (at, led) in small {
        assert!(at.row < 2);
        let wanted = [16 + at.position, at.lane / 3 * 2 + at.row];
        assert_eq!([led.x, led.y].map(usize::from), wanted);
    }
}

#[test]
fn a_chain_may_end_in_modules_with_fewer_lanes() {
    let modules = [
        "x=0, y=0",
        "x=16, y=0, colors='rg-'",
        "x=32, y=0, colors='rg-', height=4",
        "x=0, y=8, height=4, chain=1",
    ];
    let map = map(HUB75, &modules);
    let first = |lane| {
        map.wired()
            .find(|(at, _)| at.lane == lane)
            .unwrap()
            .0
            .position
    };
    assert_eq!(
        (0..map.lanes).map(first).collect::<Vec<_>>(),
        [0, 0, 32, 16, 16, 32, 32, 32, 32]
    );
}

#[test]
fn a_regular_grid_may_be_divided_unequally() {
    let keys = ["grid.across=2", "grid.down=2", "grid.chain_lengths=1,3"];
    let wanted = [
        "010 011 012 013 100 101 102 103",
        "014 015 016 017 104 105 106 107",
        "108 109 10a 10b 110 111 112 113",
        "10c 10d 10e 10f 114 115 116 117",
    ];
    assert_eq!(drawing(&parse(TILE, &keys).unwrap().map), wanted);
    for (key, fix) in [
        ("grid.chain_lengths=1,2", "add up to 4"),
        ("grid.chain_lengths=[]", "add up to 4"),
        ("grid.chain_lengths=0,4", "from 1 to"),
        (
            "grid.chain_lengths=1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1",
            "at most 32",
        ),
        ("grid.chains=3", "leave that key out"),
    ] {
        assert_refused(TILE, &[&keys[..], &[key]].concat(), "--set grid.chain", fix);
    }
    assert_refused(TILE, &["grid.chains=3"], "--set ", "`grid.chain_lengths`");
}

#[test]
fn a_wrong_module_gets_its_line_its_key_and_the_fix() {
    for (keys, key, fix) in [
        ("x=16", "", "add `x` and `y`"),
        ("x=-1, y=0", ".x", "from 0 to 65535"),
        ("x=16, y=0, chain=32", ".chain", "from 0 to 31"),
        ("x=16, y=0, chain=2", ".chain", "write 0 or 1, since"),
        ("x=16, y=0, rotate=45", ".rotate", "0, 90, 180 or 270"),
        ("x=16, y=0, widht=8", ".widht", "did you mean `width`"),
        ("x=16, y=0, chains=1", ".chains", "did you mean `chain`"),
        ("x=16, y=0, data='active-low'", ".data", "as `panel.data`"),
        (
            "x=16, y=0, port_lanes=6",
            ".port_lanes",
            "as `grid.port_lanes`",
        ),
        ("x=16, y=0, width.a=1", ".width", "this table"),
        ("x=16, y=0, height=6", ".height", "divisor of 6"),
        ("x=16, y=0, scan_rows=8", ".scan_rows", "share the row pins"),
        (
            "x=16, y=0, colors='single'",
            ".colors",
            "for all or for none",
        ),
        (
            "x=16, y=0, wiring='stripe', block=8",
            ".block",
            "keep either",
        ),
        ("x=16, y=0, height=12", "", "lane 6 after `grid.modules[0]`"),
        (
            "x=15, y=7",
            "",
            "x = 15 to 30, y = 7 to 14, and that one x = 0 to 15",
        ),
        ("x=65535, y=0", "", "65551x8"),
        ("x=5000, y=5000", "", "16777216 in all"),
        ("x=16, y=0, width=4096", "", "4112 driver outputs"),
    ] {
        let start = format!("line 7: grid.modules[1]{key}: ");
        assert_refused(&listing(HUB75, &["x=0, y=0", keys]), &[], &start, fix);
    }
}

#[test]
fn a_key_of_the_panel_that_does_not_suit_a_module_is_named() {
    let text = listing(&HUB75.replace(" }", ", block = 16 }"), &["x=0,y=0,width=8"]);
    assert_refused(&text, &[], "line 6: grid.modules[0].block: ", "width of 8");
}

#[test]
fn a_list_is_not_ignored_beside_a_map_file() {
    let file = TILE.replace("width = 4", "map = 'leds.csv'");
    let text = listing(&file, &["x=0, y=0"]);
    assert_refused(&text, &[], "line 4: panel.map: ", "keep either");
}

#[test]
fn an_error_finds_a_module_under_a_heading_or_in_an_override() {
    let two = format!("{HUB75}[[grid.modules]]\nx = 0\ny = 0\n\n[[grid.modules]]\nx = 0\n");
    let with = |line: &str| two.clone() + line;
    assert_refused(&with("y = 4"), &[], "line 9: grid.modules[1]: ", "overlap");
    assert_refused(
        &with("y = 0.5"),
        &[],
        "line 11: grid.modules[1].y: ",
        "whole",
    );
    let set = "grid.modules=[{x=0,y=0,colors='rg-'},{x=0,y=8}]";
    let start = format!("--set {set}: grid.modules[1]: ");
    assert_refused(&two, &[set], &start, "lane 2 after");
}

#[test]
fn a_wrong_list_is_told_why() {
    let one = listing(HUB75, &["x=0, y=0"]);
    let mixed = one.clone() + "grid.across = 2";
    assert_refused(&mixed, &[], "line 8: grid.across: ", "only one of the two");
    let many = listing(HUB75, &["x=0, y=0"; 4097]);
    assert_refused(&many, &[], "line 5: grid.modules: ", "1 to 4096 tables");
    for (set, fix) in [
        ("grid.serpentine=true", "only one of the two"),
        ("grid.port_lanes=3", "6 or more"),
        ("grid.modules=[]", "1 to 4096 tables"),
        ("grid.modules=[1]", "1 to 4096 tables"),
        ("grid.modules={x=0,y=0}", "double brackets"),
        ("grid.modules=[{x=0,y=0}", "[{ x = 0, y = 0 }"),
        ("grid.modules=[{x=0,y=0,width=4097}]", "4096"),
        (
            "grid.modules=[{x=0,y=0,width=4096,height=4096}]",
            "needs 3072 lanes",
        ),
    ] {
        assert_refused(&one, &[set], &format!("--set {set}: "), fix);
    }
    let sets = ["grid.modules=[{x=0,y=0,width=4096}]", "timing.planes=12"];
    assert_refused(&one, &sets, "--set ", "2 or fewer");
}

#[test]
fn a_comma_that_groups_a_modules_bands_gives_the_warning() {
    let text = listing(HUB75, &["x=0, y=0, height=32, bands='3 2, 1 0'"]);
    let (_, warnings) =
        Display::parse_with_warnings(&text, &[], &|_| Err("absent".into())).unwrap();
    assert!(
        warnings[0].starts_with("`grid.modules[0].bands` is"),
        "{warnings:?}"
    );
}
